"""Which code makes the run of a point.

Each piece of code has a small function here that imports and returns it. So planning a build loads
no solver, a run loads only what it needs, and the imports in those functions tell the harness which
edits must make the run again.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.core.scheme_files import path_of
from mpdata_replication.files import FilePath

if TYPE_CHECKING:
    from mpdata_replication.core.one_factor import StandIn

Runner = Callable[..., StoredRun]


def _one_factor() -> Runner:
    from mpdata_replication.core.one_factor import run

    return run


def _best_grid() -> Runner:
    from mpdata_replication.runners.best_grid import run

    return run


def _plain_asian() -> Runner:
    from mpdata_replication.runners.plain_asian import run

    return run


def _two_factor() -> Runner:
    from mpdata_replication.runners.two_factor import run

    return run


# The runner of each value of `Point.model`.
RUNNERS = {
    "black-scholes": _one_factor,
    "best-grid": _best_grid,
    "plain-asian": _plain_asian,
    "asian": _two_factor,
    "heston": _two_factor,
    "two-assets": _two_factor,
}


def _lagged_exercise() -> StandIn:
    from mpdata_replication.runners.lagged_exercise import stand_in

    return stand_in


def _scheme_file() -> StandIn:
    from mpdata_replication.core.file_stepper import stand_in

    return stand_in


def _stand_in_loader(point: Point) -> Callable[[], StandIn] | None:
    """The function that loads the stand-in of a point, if the solver's own line will not do."""
    if RUNNERS[point.model] not in (_one_factor, _best_grid):
        return None
    if path_of(point):
        return _scheme_file
    return None if point.constraint == "after-step" else _lagged_exercise


def loaders_of(point: Point) -> tuple[Callable[[], object], ...]:
    """The functions above whose imports are all the code that the run of `point` needs."""
    stand_in = _stand_in_loader(point)
    return (RUNNERS[point.model], stand_in) if stand_in else (RUNNERS[point.model],)


def stand_in_for(point: Point) -> StandIn | None:
    """What steps the field of `point` in place of the solver's own line, if anything does."""
    load = _stand_in_loader(point)
    return load() if load else None


def run(point: Point, **terms: Any) -> StoredRun:
    """Run `point`. The `terms` are what its study adds, such as that it may blow up."""
    if stand_in := stand_in_for(point):
        terms["stand_in"] = stand_in
    return RUNNERS[point.model]()(point, **terms)


def solve_point(point: Point, terms: dict[str, Any], solver: str, path: FilePath) -> None:
    """Run `point`, and store it at `path` with `solver`, the digest of the code that made it."""
    replace(run(point, **terms), solver=solver).save(path)
