"""The error for the work: a scheme gets a budget of cell-steps, and spends it as suits it best.

`runners/best_grid.py` has the search. A cell-step is one cell in one step, whatever it costs.
"""

from collections.abc import Sequence
from dataclasses import replace

from mpdata_replication import cases
from mpdata_replication.checks import Check, Score
from mpdata_replication.config.sections import Settings, values
from mpdata_replication.core.errors import row
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import resolved, spending, widest_cell
from mpdata_replication.core.run_file import StoredRun

# The grid of the paper's Fig. 1, from which the contest's search starts too: its cells to a
# standard deviation of ln S, and its lambda^2. Unlike a Courant number, these suit any drift.
START = (2.55, 2.0)


def with_budget(point: Point, cell_steps: float) -> Point:
    """`point`, to be run on the best grid that it can find for this many `cell_steps`.

    The search starts from the point's own grid, refined as the paper refines: with dt as dx^2.
    """
    grid = point.make_grid()
    dx = grid.dx * (grid.cells * grid.steps / cell_steps) ** (1 / 3)
    return replace(spending(point, min(dx, widest_cell(point)), cell_steps), model="best-grid")


def compared_at(settings: Settings) -> tuple[float, float]:
    """The middle one of the contest's budgets, and the next larger one."""
    budgets = sorted(values(settings["checks"]["work_precision"]["cell_steps"]))
    middle = (len(budgets) - 1) // 2
    return budgets[middle], budgets[middle + 1]


def _cases(settings: Settings) -> list[Point]:
    start = resolved(cases.european(settings, case="european"), *START)
    return [with_budget(start, compared_at(settings)[0])]


def _score(runs: Sequence[StoredRun]) -> list[Score]:
    return [row(run)["max_error"] for run in runs]


CHECK = Check(name="work", cases=_cases, columns=["error_for_work"], score=_score)
