"""What a cell-step of each scheme of the contest costs, beside one of MPDATA's.

A row's ratio is MPDATA's cost over the scheme's. MPDATA reaches a given error sooner where that is
below the break-even ratio in `results/tables/break_even.csv`; see docs/comparison.md.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.timing import Row, timed
from mpdata_pricing.solver.edges import edge_pair
from mpdata_pricing.transport.line import Line, Stepper
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication import cases
from mpdata_replication.config.sections import ours
from mpdata_replication.core.points import Point
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import stand_in_for
from mpdata_replication.studies.contest.entrants import NAMES, OURS

COURANTS = (0.01, 0.00125)  # about 130 and 1,000 cells, between which most best grids lie
CELL_STEPS = 2_000_000  # in one timing: enough to hide the call, and the moving frame's reading


def _stepper(point: Point) -> Stepper:
    """What steps this point in the pipeline, with the payoff as its field."""
    grid = point.make_grid()
    edges = edge_pair(point.edges, grid.dx)
    line = Line(
        point.make_payoff()(grid.spots),
        courant=-grid.courant,
        diffusion=0.25 / grid.lambda2,  # half the paper's, so that long runs stay stable
        scheme=Scheme(**point.options or {}),
        edges=edges,
    )
    stand_in = stand_in_for(point)
    return stand_in(point, edges, line) if stand_in else line


def rivals() -> Iterator[Row]:
    """Every entrant on the paper's corridor, on a short line and on a long one."""
    settings = make_plan().settings
    for courant in COURANTS:
        case = cases.european(settings, courant=courant, lambda2=2)
        cells = case.make_grid().cells
        steps = CELL_STEPS // cells
        steppers = (_stepper(replace(case, **scheme)) for scheme in ours(settings, *NAMES))
        times = timed(*(partial(stepper.advance, steps) for stepper in steppers), repeats=50)
        costs = {name: time / (cells * steps) for name, time in zip(NAMES, times, strict=True)}
        for name, label in NAMES.items():
            if name != OURS:
                work = f"Cell-step of {label}, {cells:,} cells"
                yield Row(work, costs[name], NAMES[OURS], costs[OURS])
