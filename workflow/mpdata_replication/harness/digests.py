"""Digests of the code that the jobs run, and of the versions of the libraries under it.

Snakemake does not look at what Python imports. So each rule has one of these digests among its
params, and its jobs run again when that changes. Python counts by its syntax, so that no comment
reruns a job.
"""

import ast
import hashlib
import platform
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

import mpdata_replication
from mpdata_pricing import _started
from mpdata_replication.config.scheme_files import shipped, sources_of
from mpdata_replication.config.sections import PUBLISHED, Settings
from mpdata_replication.config.settings import digest
from mpdata_replication.files import PACKAGE, PIPELINE

LIBRARY = Path(_started.__file__).resolve().parent
# None of our code was loaded before this moment.
_START = min(_started.NANOSECONDS, mpdata_replication.STARTED_NANOSECONDS)


@dataclass(frozen=True)
class Code:
    """Files, folders of Python files, and installed libraries."""

    paths: tuple[Path, ...] = ()
    libraries: tuple[str, ...] = ()

    def plus(self, *paths: Path, libraries: str = "") -> "Code":
        """This code, and also the given paths and the space-separated `libraries`."""
        return Code((*self.paths, *paths), (*self.libraries, *libraries.split()))


def files_in(folder: Path, pattern: str = "*") -> list[Path]:
    """The files that match `pattern`, leaving out caches and hidden ones such as an editor's."""
    found = (path for path in folder.glob(pattern) if path.parent.name != "__pycache__")
    return sorted(path for path in found if path.is_file() and not path.name.startswith("."))


def _all_but(folder: Path, left_out: str) -> list[Path]:
    """The Python files under `folder`, except in the modules and packages that are `left_out`."""
    return [
        file
        for file in files_in(folder, "**/*.py")
        if file.relative_to(folder).parts[0].removesuffix(".py") not in left_out.split()
    ]


_AFTER_THE_RUNS = "drawing errors evidence orders study style thresholds variations words"
RUNS = Code().plus(
    *_all_but(LIBRARY, "cli"),
    *_all_but(PACKAGE / "core", _AFTER_THE_RUNS),
    *(PACKAGE / name for name in ("runners", "schemes", "payoffs.py", "config/scheme_files.py")),
    libraries="numpy scipy numba llvmlite quantlib",
)
_STUDIES = _all_but(PACKAGE, "harness documents pipeline viewing player results claims")
# For the errors of the runs, and the tables that take long: no claim or plot has a part in those.
MEASURING = RUNS.plus(
    *(file for file in _STUDIES if not file.stem.endswith(("plot", "drawing", "style"))),
    *files_in(PIPELINE / "workflow/rules", "*.smk"),
    PUBLISHED,
    libraries="pandas pyyaml",
)
ANALYSIS = MEASURING.plus(*_STUDIES, PACKAGE / "claims")
_PLOTTERS = "matplotlib contourpy fonttools kiwisolver pillow"
DRAWING = ANALYSIS.plus(libraries=_PLOTTERS)
DOCUMENTS = ANALYSIS.plus(PACKAGE / "documents", libraries="jinja2 mistune")
PAGES = DOCUMENTS.plus(*files_in(PIPELINE / "workflow/report"))
NOTEBOOKS = PAGES.plus(
    *files_in(PACKAGE, "*.py"),
    PACKAGE / "viewing",
    PACKAGE / "harness/notebooks.py",
    libraries=f"{_PLOTTERS} ipython ipywidgets matplotlib-inline nbconvert pygments",
)

_FILES: dict[str, list[Path]] = {}  # those behind each digest that was taken


@cache
def of_runs(scheme_file: str | None = None) -> str:
    """A digest of the code that makes a run, with a user's `scheme_file` and its helpers."""
    if not scheme_file or scheme_file in shipped():
        return digest_of(RUNS)
    return digest_of(RUNS.plus(*sources_of(Path(scheme_file))))


def own_schemes(settings: Settings) -> list[Path]:
    """The files of the user's schemes, whose names and looks any table or figure may show."""
    return [Path(keys["file"]) for keys in settings["schemes"].values() if "file" in keys]


@cache
def digest_of(code: Code) -> str:
    """A short digest of the contents of `code`, which is the same wherever it is installed."""
    names = {
        file: file.relative_to(path.parent).as_posix()
        for path in code.paths
        for file in (files_in(path, "**/*.py") if path.is_dir() else [path])
    }
    contents = [(name, _checksum(file)) for file, name in names.items()]
    machine = [sys.version_info[:2], platform.system(), platform.machine()]
    found = digest([machine, list(map(_version, code.libraries)), contents])[:16]
    _FILES[found] = list(names)
    return found


def edited_meanwhile(params: Iterable[object]) -> bool:
    """Whether a file behind a digest among the `params` has changed since this process began.

    The digest may then describe other code than was loaded. This goes by the time of the file's
    last change of any kind, which a program that restores old dates cannot set back. A date in the
    future comes from a file server's clock, and says nothing of an edit.
    """
    digests = {param for param in params if isinstance(param, str)}
    files = {file for each in digests for file in _FILES.get(each, [])}
    try:
        return any(_START <= file.stat().st_ctime_ns <= time.time_ns() for file in files)
    except OSError:
        return True


@cache  # most files are in several digests
def _checksum(file: Path) -> str:
    content = file.read_bytes()
    return hashlib.sha256(_syntax(content) if file.suffix == ".py" else content).hexdigest()


def _syntax(source: bytes) -> bytes:
    """Python's `source` without its comments, docstrings and layout."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # the job that loads the file reports the fault
        return source
    documented = ast.Module | ast.ClassDef | ast.FunctionDef
    for node in ast.walk(tree):
        if isinstance(node, documented) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
    return ast.dump(tree).encode()


@cache
def _version(library: str) -> str:
    """A library's installed version, or "" if this installation does without it."""
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""
