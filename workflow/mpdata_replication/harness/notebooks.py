"""Execute a notebook against a results folder, and export it as a page that needs no network.

    python -m mpdata_replication.harness.notebooks NOTEBOOK RESULTS HTML

None of the user's kernels, start-up files or matplotlib settings has a say in the page. Cells
with the tag "live" tell the user of a running notebook what to do, so the page leaves them out,
as it does the code.
"""

import os
import re
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from mpdata_replication.harness import lean_jsonschema  # noqa: F401

# isort: split
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter

from mpdata_replication.documents.pages.markup import TEMPLATES, Html
from mpdata_replication.files import write_text

CELL_SECONDS = 600
_COLOURS = re.compile(r"\x1b\[[\d;]*m")


def execute(source: str, results: str, html: str) -> None:
    """Run every cell of the notebook `source`, and write the page. A cell's fault ends the job."""
    notebook = nbformat.read(source, as_version=4)
    os.environ["MPDATA_RESULTS"] = str(Path(results).resolve())
    with tempfile.TemporaryDirectory(prefix="mpdata-notebook-") as scratch, chdir(scratch):
        for variable in ("JUPYTER_PATH", "PYTHONSTARTUP"):
            os.environ.pop(variable, None)
        os.environ |= dict.fromkeys(("IPYTHONDIR", "JUPYTER_DATA_DIR"), scratch)
        Path("matplotlibrc").touch()  # matplotlib prefers this empty one to the user's
        try:
            _run_cells(notebook)
        except CellExecutionError as error:
            sys.exit(f"{source}: {_COLOURS.sub('', str(error))}")
        notebook.cells = [c for c in notebook.cells if "live" not in c.metadata.get("tags", [])]
        exporter = HTMLExporter(
            template_name="basic", exclude_input=True, exclude_anchor_links=True
        )
        exporter.exclude_input_prompt = exporter.exclude_output_prompt = True
        body = Html(exporter.from_notebook_node(notebook)[0])
    write_text(html, TEMPLATES.get_template("base.html").render(title=Path(html).stem, body=body))


def _run_cells(notebook: nbformat.NotebookNode) -> None:
    """Run the cells in this Python's own kernel, over sockets in the current folder."""
    only_ours = KernelSpecManager(kernel_dirs=[])
    # The sockets' paths are relative, because the length of a socket's path is limited.
    kernel = AsyncKernelManager(kernel_spec_manager=only_ours, transport="ipc", ip="kernel")
    NotebookClient(
        notebook,
        km=kernel,
        timeout=CELL_SECONDS,
        startup_timeout=CELL_SECONDS,
        coalesce_streams=True,
        record_timing=False,
        store_widget_state=False,
        shutdown_kernel="immediate",
    ).execute(cleanup_kc=True)


if __name__ == "__main__":
    execute(*sys.argv[1:])
