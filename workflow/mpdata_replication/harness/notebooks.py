"""`python -m mpdata_replication.harness.notebooks NOTEBOOK RESULTS HTML`: execute and export."""

import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbconvert import HTMLExporter

from mpdata_replication.harness.files import write_text


def execute(source: str, results: str, html: str) -> None:
    """Run every cell against `results`, in this Python whatever kernels the user has."""
    notebook = nbformat.read(source, as_version=4)
    os.environ["MPDATA_RESULTS"] = str(Path(results).resolve())
    os.environ.pop("MPLBACKEND", None)
    with tempfile.TemporaryDirectory(prefix="mpdata-kernel-") as scratch:
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            transport="ipc",
            ip=f"{scratch}/socket",
        )
        client = NotebookClient(notebook, km=manager, timeout=600, record_timing=False)
        client.execute(cleanup_kc=True, cwd=scratch)
    exporter = HTMLExporter(mathjax_url="", require_js_url="", mermaid_js_url="")
    name = {"metadata": {"name": Path(source).stem}}
    write_text(html, exporter.from_notebook_node(notebook, name)[0])


if __name__ == "__main__":
    try:
        execute(*sys.argv[1:])
    except CellExecutionError as error:
        sys.exit(f"{sys.argv[1]}: {error}")
