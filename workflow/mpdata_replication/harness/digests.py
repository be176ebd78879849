"""Digests of the code that the jobs run, and of the versions of the libraries under it.

Snakemake does not look at what Python imports. So each rule has one of these digests among its
params, and its jobs run again when that changes. A solver run, its errors and a figure count only
the files that they import, by their syntax. The later stages are quick and may call any study, so
they count whole folders, byte for byte.
"""

import ast
import hashlib
import inspect
import platform
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import metadata
from pathlib import Path

import mpdata_replication
from mpdata_pricing import _started
from mpdata_replication import runners
from mpdata_replication.config.published import PUBLISHED
from mpdata_replication.config.settings import digest
from mpdata_replication.core.points import Point
from mpdata_replication.core.scheme_files import path_of
from mpdata_replication.files import PACKAGE, PIPELINE
from mpdata_replication.harness.rule_text import DECLARED, written_rules
from mpdata_replication.harness.sources import LIBRARY, checksum_of_syntax, imported_by, tree_of

# None of our code was loaded before this moment.
_START = min(_started.NANOSECONDS, mpdata_replication.STARTED_NANOSECONDS)


@dataclass(frozen=True)
class Code:
    """Files and folders that count by their bytes, `modules` by their syntax, and libraries."""

    paths: tuple[Path, ...] = ()
    libraries: tuple[str, ...] = ()
    modules: frozenset[Path] = frozenset()

    def plus(self, *paths: Path, libraries: str = "") -> "Code":
        """This code, and also the given paths and the space-separated `libraries`."""
        return Code((*self.paths, *paths), (*self.libraries, *libraries.split()), self.modules)

    def behind(self, *sources: Path | Callable[..., object]) -> "Code":
        """This code, and also the files of these functions or paths, with all that they import."""
        files = {source if isinstance(source, Path) else _file_of(source) for source in sources}
        imported = (imported_by(tree_of(file).body, file) for file in files)
        return replace(self, modules=self.modules.union(files, *imported))


def files_in(folder: Path, pattern: str = "*") -> list[Path]:
    """The files that match `pattern`, leaving out hidden ones such as an editor's."""
    found = folder.glob(pattern)
    return sorted(path for path in found if path.is_file() and not path.name.startswith("."))


_LATER_STAGES = ("harness", "documents", "pipeline", "viewing", "player.py", "results.py")
_PLOTTERS = "matplotlib contourpy fonttools kiwisolver pillow"

# These three hold no code of ours. A rule adds its own, with `behind`.
SOLVING = Code().plus(libraries="numpy scipy numba llvmlite quantlib")
TABULATING = SOLVING.plus(PUBLISHED, libraries="pandas pyyaml")
DRAWING = TABULATING.plus(PACKAGE / "schemes", libraries=_PLOTTERS)  # a scheme names its own look

ANALYSIS = TABULATING.plus(
    *(path for path in LIBRARY.glob("[a-z]*") if path.name != "cli"),
    LIBRARY / "__init__.py",
    *(path for path in PACKAGE.glob("[a-z]*") if path.name not in _LATER_STAGES),
)
DOCUMENTS = ANALYSIS.plus(PACKAGE / "documents")
_TEMPLATES = files_in(PIPELINE / "workflow/report")
PAGES = DOCUMENTS.plus(*_TEMPLATES, PIPELINE / "paper/findings.md", libraries="jinja2 mistune")
NOTEBOOKS = ANALYSIS.plus(
    *_TEMPLATES,
    *files_in(PACKAGE, "*.py"),
    PACKAGE / "viewing",
    PACKAGE / "documents" / "pages",
    PACKAGE / "harness" / "notebooks.py",
    libraries=f"{_PLOTTERS} ipython ipywidgets matplotlib-inline nbconvert jinja2 mistune pygments",
)

_FILES: dict[str, list[Path]] = {}  # those behind each digest that was taken


def of_run(point: Point) -> str:
    """A digest of the code that makes the run of `point`, and of no other code."""
    return _of_run(runners.loaders_of(point), path_of(point))


@cache
def _of_run(loaders: tuple[Callable[[], object], ...], scheme_file: Path | None) -> str:
    """The digest of `runners.py`, of what its `loaders` import, and of a scheme's own file."""
    file, names = _file_of(runners.solve_point), {loader.__name__ for loader in loaders}
    needed = [
        node
        for node in tree_of(file).body
        if not isinstance(node, ast.FunctionDef) or node.name in names
    ]
    code = replace(SOLVING, modules=frozenset({file, *imported_by(needed, file)}))
    code = code.behind(file.with_name("__init__.py"))
    return digest_of(code.behind(scheme_file) if scheme_file else code)


@cache
def of_rule(name: str) -> str:
    """A digest of the code under a rule's own `run:`."""
    rule = written_rules().get(name) or written_rules()[DECLARED]
    found = digest([name, rule.syntax])[:16]
    _FILES[found] = [rule.file]
    return found


def of_drawing(draw: Callable[..., None]) -> str:
    """A digest of the code that draws a figure with `draw`."""
    return digest_of(DRAWING.behind(draw, PACKAGE / "core/drawing.py"))


@cache
def digest_of(code: Code) -> str:
    """A short digest of the contents of `code`, which is the same wherever it is installed."""
    whole = {file: checksum for path in code.paths for file, checksum in _checksums(path).items()}
    contents = whole | {file: checksum_of_syntax(file) for file in code.modules - set(whole)}
    named = sorted((_name(file), checksum) for file, checksum in contents.items())
    machine = [sys.version_info[:2], platform.system(), platform.machine()]
    found = digest([machine, list(map(_version, code.libraries)), named])[:16]
    _FILES[found] = list(contents)
    return found


def edited_meanwhile(params: Iterable[object]) -> bool:
    """Whether a file behind a digest among a job's `params` has changed since this process began.

    The digest may then describe other code than was loaded. This goes by the time of the file's
    last change of any kind, which a program that restores old dates cannot set back.
    """
    files = (file for param in params if isinstance(param, str) for file in _FILES.get(param, []))
    try:
        return any(_changed_while_running(file) for file in files)
    except OSError:
        return True


def _changed_while_running(file: Path) -> bool:
    """A date in the future comes from a file server's clock, and says nothing of an edit."""
    return _START <= file.stat().st_ctime_ns <= time.time_ns()


def _file_of(function: Callable[..., object]) -> Path:
    while isinstance(function, partial):
        function = function.func
    return Path(inspect.getfile(function)).resolve()


def _name(file: Path) -> str:
    """A module's path within its package, or the bare name of any other file."""
    homes = (home for home in (LIBRARY, PACKAGE) if file.is_relative_to(home))
    if file.suffix != ".py":  # a wheel has the workflow's data inside the package
        return file.name
    return file.relative_to(next(homes, file).parent).as_posix()


@cache  # most folders are in several digests
def _checksums(path: Path) -> dict[Path, str]:
    """The SHA-256 of a file, or of each Python file under a folder."""
    files = files_in(path, "**/*.py") if path.is_dir() else [path]
    return {file: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}


@cache
def _version(library: str) -> str:
    """A library's installed version, or "" if this installation does without it."""
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""
