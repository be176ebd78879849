"""`mpdata-pricing notebooks RESULTS`: open copies of the notebooks in JupyterLab."""

import os
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from mpdata_replication.files import PIPELINE, PipelineError, copy
from mpdata_replication.harness.places import can_write

FIRST = "one_run.ipynb"


def open_notebooks(results: str | None, arguments: list[str]) -> NoReturn:
    """Become JupyterLab, with its own `arguments`, on copies that read the folder `results`."""
    folder = Path(results or os.environ.get("MPDATA_RESULTS") or "results").expanduser().resolve()
    if not any((folder / name).is_file() for name in ("errors.csv", "extensions/errors.csv")):
        raise PipelineError(
            f"there are no results in {folder}: build them first, or name their folder, as in "
            "`mpdata-pricing notebooks results-mine`"
        )
    if not find_spec("jupyterlab"):
        raise PipelineError(
            f"JupyterLab is missing: run {sys.executable} -m pip install jupyterlab"
        )
    copies = copy_notebooks(folder)
    print(f"Your copies of the notebooks are in {copies}", flush=True)
    os.environ |= {"MPDATA_RESULTS": str(folder), "PWD": str(Path.cwd())}  # for `Results`
    os.chdir(copies)
    start_at = f"--LabApp.default_url=/lab/tree/{FIRST}"
    os.execv(sys.executable, [sys.executable, "-P", "-m", "jupyterlab", start_at, *arguments])


def copy_notebooks(results: Path) -> Path:
    """Copy each notebook that the user has no copy of yet, and return the folder of the copies."""
    copies = results / "notebooks"
    if not can_write(copies):
        copies = Path(tempfile.mkdtemp(prefix="mpdata-notebooks-"))
    for source in PIPELINE.glob("notebooks/*.ipynb"):
        if not (copies / source.name).exists():
            copy(source, copies / source.name)
    return copies
