"""Which code makes the run of a point. It is imported late, so that planning loads no solver."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from mpdata_replication.core.points import Point, path_of
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.files import PACKAGE, FilePath

if TYPE_CHECKING:
    from mpdata_replication.core.one_factor import StandIn

# For each value of `Point.model`, the module whose `run` makes the run.
ON_A_LINE = {"black-scholes": "core.one_factor", "best-grid": "runners.best_grid"}
RUNNERS = ON_A_LINE | {
    "plain-asian": "runners.plain_asian",
    "asian": "runners.two_factor",
    "heston": "runners.two_factor",
    "two-assets": "runners.two_factor",
}


def stand_in_for(point: Point) -> StandIn | None:
    """What steps the field of `point` in place of the solver's own line, if anything does."""
    from mpdata_replication.core import file_stepper
    from mpdata_replication.runners import lagged_exercise

    if point.model not in ON_A_LINE:
        return None
    if path_of(point):
        return file_stepper.stand_in
    return None if point.constraint == "after-step" else lagged_exercise.stand_in


def run(point: Point, **terms: Any) -> StoredRun:
    """Run `point`. The `terms` are what its study adds, such as that it may blow up."""
    if stand_in := stand_in_for(point):
        terms["stand_in"] = stand_in
    made: StoredRun = import_module(f"{PACKAGE.name}.{RUNNERS[point.model]}").run(point, **terms)
    return made


def solve_point(point: Point, terms: dict[str, Any], solver: str, path: FilePath) -> None:
    """Run `point`, and store it at `path` with `solver`, the digest of the code that made it."""
    replace(run(point, **terms), solver=solver).save(path)
