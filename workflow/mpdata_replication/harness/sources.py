"""Which source files a job depends on. Snakemake does not look at what Python imports."""

import hashlib
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

import mpdata_pricing
from mpdata_replication.harness.files import PACKAGE, write_text

_IMPORT = re.compile(r"^\s*from (mpdata_\w+)\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
_ROOTS = {"mpdata_pricing": Path(mpdata_pricing.__file__).parent, "mpdata_replication": PACKAGE}
_SOLVER = ("transport", "finance", "pricing")


@cache
def _imports(path: Path) -> list[Path]:
    """The package's modules that the file at `path` imports."""
    found = []
    for root, module, names in _IMPORT.findall(path.read_text(encoding="utf-8")):
        base = _ROOTS[root].joinpath(*module.split("."))
        found += [
            base.with_suffix(".py"),
            base / "__init__.py",
            *(base / f"{name}.py" for name in re.findall(r"\w+", names)),
        ]
    return [file for file in found if file.is_file()]


def code(*modules: str) -> list[str]:
    """The files of these modules of `replication`, and of all that they import."""
    pending = [PACKAGE.joinpath(*name.split(".")).with_suffix(".py") for name in modules]
    seen = set()
    while pending:
        if (path := pending.pop()) not in seen:
            seen.add(path)
            pending += _imports(path)
    return sorted(map(str, seen))


def _solver_code() -> list[str]:
    """Every file that can change what a run file holds."""
    solver = (
        str(path)
        for folder in _SOLVER
        for path in (_ROOTS["mpdata_pricing"] / folder).rglob("*.py")
    )
    return sorted({*solver, *code("runs.run")})


def solver_digest() -> str:
    """A digest of the solver's code and of the versions of the libraries that it computes with."""
    digest = hashlib.sha256(" ".join(map(version, ("numba", "numpy", "scipy"))).encode())
    for path in _solver_code():
        digest.update(Path(path).read_bytes())
    return digest.hexdigest()[:16]


def stamp_solver(digest: str) -> str:
    """A file that changes when `digest` does, for every run to depend on.

    It lives with Snakemake's record of what made each result. If that record is lost, the stamp
    is new too, and nothing that can no longer be vouched for is kept.
    """
    stamp = Path(".snakemake", "solver.txt")
    if not stamp.is_file() or stamp.read_bytes() != digest.encode():
        write_text(stamp, digest)
    return str(stamp)
