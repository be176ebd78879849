"""What a scheme's file says of itself, read without running it. docs/schemes.md has the form."""

import ast
import json
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.files import PACKAGE, PipelineError

# How far a scheme takes part in the contest. Each level includes those before it.
CONTEST = ("absent", "entered", "varied", "drawn")


@dataclass(frozen=True, kw_only=True)
class SchemeFile:
    """A file at `path`. It may set each other field, by a constant of that name in capitals."""

    path: Path
    name: str = ""  # in legends and tables, if not its name in the config
    operations: int = 53  # for a cell-step, as `core/work.py` counts them; by default, MPDATA's
    look: dict[str, Any] = field(default_factory=dict)  # keyword arguments of matplotlib's `plot`
    early_exercise: bool = True  # whether its field may be raised to the payoff between steps
    symmetric: bool = False  # whether the other sign of the drift only mirrors its errors
    contest: str = "drawn"
    switches: dict[str, Any] = field(default_factory=dict)  # of a `Scheme`, in place of any code


def describe(path: Path) -> SchemeFile:
    """Read the constants of the scheme's file at `path`."""
    return _described(path, source_of(path))


def source_of(path: Path) -> bytes:
    """The contents of a scheme's file."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise PipelineError(f"cannot read the scheme's file {path}: {error.strerror}") from None


def helper_of(path: Path, name: str) -> Path | None:
    """The file beside the scheme at `path` that `import NAME` means, if there is one."""
    place = path.parent.joinpath(*name.split("."))
    files = (place / "__init__.py", place.with_suffix(".py"))
    return next((file for file in files if file != path and file.is_file()), None)


def sources_of(path: Path) -> list[Path]:
    """A scheme's file, and the helpers beside it that it imports, directly or through others."""
    files = [path]
    for file in files:  # the list grows as it is read
        helpers = (helper_of(path, name) for name in _imported(file, path.parent))
        files += dict.fromkeys(each for each in helpers if each and each not in files)
    return files


def _imported(file: Path, folder: Path) -> Iterator[str]:
    """Each dotted name that the imports of a `file` under `folder` could load."""
    for node in ast.walk(_parsed(file, source_of(file))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None) or ""
            package = file.relative_to(folder).parts[:-level] if level else ()
            for alias in node.names:
                parts = [*package, *filter(None, module.split(".")), *alias.name.split(".")]
                yield from accumulate(parts, lambda outer, inner: f"{outer}.{inner}")


@cache
def _parsed(path: Path, source: bytes) -> ast.Module:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError) as error:
        line, reason = getattr(error, "lineno", None) or 1, getattr(error, "msg", error)
        raise PipelineError(f"{path}, line {line}: {reason}") from None


@cache
def _described(path: Path, source: bytes) -> SchemeFile:
    defaults = SchemeFile(path=path)
    known = {each.name.upper() for each in fields(SchemeFile)} - {"PATH"}
    constants = {}
    for statement in _parsed(path, source).body:
        where = f"{path}, line {statement.lineno}"
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value) if (
                name in known and value
            ):
                example = getattr(defaults, name.lower())
                constants[name.lower()] = _constant(value, example, f"{where}: {name}")
                _try_out(name, constants[name.lower()], path, where)
            case _ if hidden := known.intersection(_bound_by(statement)):
                raise PipelineError(
                    f"{where}: {min(hidden)} is read without running the file, so give it a line "
                    f"of its own, `{min(hidden)} = ...`, that is not indented"
                )
    described = SchemeFile(path=path, **constants)
    if described.contest not in CONTEST or described.operations < 1:
        raise PipelineError(f"{path}: OPERATIONS must be positive, and CONTEST one of {CONTEST}")
    return described


def _bound_by(node: ast.AST) -> Iterator[str]:
    """The names of the module that a statement sets, changes or imports."""
    match node:
        case ast.FunctionDef() | ast.ClassDef() | ast.AnnAssign(value=None):
            return
        case ast.Name(name, ast.Store()) | ast.Subscript(ast.Name(name), _, ast.Store()):
            yield name
        case ast.alias(name, other_name):
            yield other_name or name
    for child in ast.iter_child_nodes(node):
        yield from _bound_by(child)


def _try_out(name: str, constant: Any, path: Path, where: str) -> None:
    """Refuse keyword arguments now, with their place, that would fail in the middle of a build."""
    try:
        if name == "SWITCHES":
            Scheme(**constant)
        elif name == "LOOK" and not path.is_relative_to(PACKAGE):  # matplotlib is slow to load
            from matplotlib.lines import Line2D

            Line2D([], [], **json.loads(json.dumps(constant)))  # as it comes back from a table
    except (AttributeError, TypeError, ValueError) as error:
        raise PipelineError(f"{where}: {name}: {error}") from None


def _constant(value: ast.expr, example: object, where: str) -> Any:
    """A `value` that is written out, and is of the same type as the `example`."""
    try:
        constant = ast.literal_eval(value)
    except (TypeError, ValueError):
        constant = None
    if type(constant) is not type(example):
        raise PipelineError(f"{where} must be written out as a plain {type(example).__name__}")
    return constant


@cache
def shipped() -> dict[str, SchemeFile]:
    """The schemes in the folder `schemes`, under their names: `van_leer.py` is "van-leer"."""
    paths = sorted((PACKAGE / "schemes").glob("[a-z]*.py"))
    return {path.stem.replace("_", "-"): describe(path) for path in paths}
