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
from typing import Any

from mpdata_replication.harness import lean_jsonschema  # noqa: F401

# isort: split
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter

from mpdata_replication.documents.pages.markup import part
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
        _drop_widgets(notebook)
        notebook.cells = [c for c in notebook.cells if "live" not in c.metadata.get("tags", [])]
        # Left to itself, the cell would get a random id, and the page other bytes in each build.
        links = part("navigation", f"notebooks/{Path(html).name}")._repr_html_()
        notebook.cells.insert(0, nbformat.v4.new_markdown_cell(links, id="links"))
        exporter = HTMLExporter(
            mathjax_url="",
            require_js_url="",
            mermaid_js_url="",
            exclude_input=True,
            exclude_input_prompt=True,
            exclude_output_prompt=True,
        )
        page = exporter.from_notebook_node(notebook, {"metadata": {"name": Path(source).stem}})[0]
    write_text(html, page)


def _run_cells(notebook: Any) -> None:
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


def _drop_widgets(notebook: Any) -> None:
    """A widget needs a kernel and scripts from the network, so the page shows its other forms."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)


if __name__ == "__main__":
    execute(*sys.argv[1:])
