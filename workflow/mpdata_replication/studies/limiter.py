"""Where the wiggles within eq. 15 come from, and which changes to the scheme remove them.

The small ones come from the second pass, and the studies `limiter` and `staircases` try other
second passes on them. The study `gauge` turns off one of the paper's switches at a time. But a
narrow peak splits in the first pass, which all these schemes share.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.transport.scheme import MPDATA, UPWIND
from mpdata_replication import cases
from mpdata_replication.checks.oscillation import with_wiggles
from mpdata_replication.config.sections import Settings, as_shipped, switched
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import BY_CASE, cross, grid_points
from mpdata_replication.core.words import count, extent
from mpdata_replication.latex import measured
from mpdata_replication.studies import limiter_plot

TABLE = "tables/limiter.csv"
FIRST_PASS = switched("upwind", UPWIND)
# The limiter takes its range from before the step too. Narrow bounds take it from the first pass.
BOUNDS = [
    switched("mpdata", MPDATA),
    switched("narrow-bounds", replace(MPDATA, narrow_bounds=True)),
]
REMEDIES = [as_shipped(name) for name in ("mid-step", "monotone", "fourth-order")]
SWITCHES = [
    switched("mpdata", MPDATA),
    switched("no-gauge", replace(MPDATA, infinite_gauge=False)),
    switched("no-limiter", replace(MPDATA, nonoscillatory=False)),
]

# The corridor at Fig. 1's Courant number, as (spot, lambda^2): a run within eq. 15, the same just
# beyond it, and Fig. 1 itself.
CORRIDORS = {"within": (120.0, 2.2), "beyond": (120.0, 2.0), "fig1": (125.0, 2.0)}
ACCURACY_GRIDS: Settings = {"courant": [0.02, 0.01, 0.005], "lambda2": [2, 2.5, 4]}
# The first pass alone is tried at these lambda^2, at these multiples of the largest C that Harten's
# condition, C + 2/lambda^2 <= 1, allows.
HARTEN_LAMBDA2 = (2.2, 2.5, 3.0)
HARTEN_SIDES = {"harten-within": 0.95, "harten-beyond": 1.05}
# A second pass can carry a value one cell further in each step, so this keeps the edges out of it.
WIDER = 2 * cases.SEEDED_STEPS + 1


def points(settings: Settings) -> Iterator[Point]:
    """Random grids, a few named runs, the corridor's accuracy, and Harten's condition."""
    for shape in (cases.STEP, cases.RAMP, cases.TENT):
        yield from cross("limiter", cases.seeded(settings, shape), BOUNDS + REMEDIES, BY_CASE)
    everyone = [*BOUNDS, FIRST_PASS, *REMEDIES, as_shipped("monotone-wind")]
    yield from cross("limiter", _named_cases(settings), everyone)
    accuracy = cases.european(settings, variant="accuracy")
    yield from grid_points("limiter", [accuracy], ACCURACY_GRIDS, BOUNDS)
    yield from cross("limiter", _harten_cases(settings), [FIRST_PASS])


def _named_cases(settings: Settings) -> Iterator[Point]:
    """The `CORRIDORS`, and the butterfly on the grid where `monotonicity` finds it worst."""
    case = cases.european(settings, courant=0.04)
    for name, (spot, lambda2) in CORRIDORS.items():
        market = case.market | {"spot": spot}
        yield replace(case, case=name, variant=name, market=market, lambda2=lambda2)
    peaked = replace(case, case="peaked", variant="peaked", **cases.BUTTERFLY)
    yield replace(peaked, courant=0.02, lambda2=2.2)


def _harten_cases(settings: Settings) -> Iterator[Point]:
    """A digital with the wind blowing from the paying side.

    That is the hardest case: both the wind and the pseudo-velocity fill the first empty cell.
    """
    for lambda2, (side, multiple) in itertools.product(HARTEN_LAMBDA2, HARTEN_SIDES.items()):
        digital = cases.european(settings, payoff="digital", variant=side)
        case = cases.with_wind(digital, multiple * (1 - 2 / lambda2), lambda2, cases.SEEDED_STEPS)
        yield replace(case, strikes=[case.market["spot"] * math.exp(case.make_grid().dx / 2)])


def staircase_points(settings: Settings) -> Iterator[Point]:
    """The staircase on each random grid, by each second pass."""
    return cross("staircases", cases.seeded(settings, cases.STAIRCASE), BOUNDS + REMEDIES, BY_CASE)


def gauge_points(settings: Settings) -> Iterator[Point]:
    """The monotone payoffs on wider domains, with and without two of the paper's switches."""
    for shape in cases.MONOTONE_SHAPES:
        yield from cross("gauge", cases.seeded(settings, shape, WIDER), SWITCHES, BY_CASE)


def tabulate(evidence: Evidence) -> list[pd.DataFrame]:
    """A row for each run of `limiter` and of `staircases`, with its worst oscillation."""
    rows = pd.concat(with_wiggles(evidence, study) for study in ("limiter", "staircases"))
    columns = ["variant", "scheme", "point", "courant", "lambda2", "dx", "steps", "rms"]
    sizes = ["max_error", "final_oscillation", "worst_oscillation", "worst_share", "final_share"]
    return [rows[columns + sizes]]


def numbers(evidence: Evidence) -> dict[str, str]:
    """How often and by how much each scheme oscillates on monotone payoffs, and at a peak."""
    table, found = evidence.table(TABLE), {}
    one_way = table[table["variant"].isin([shape.name for shape in cases.MONOTONE_SHAPES])]
    for (scheme, runs), step in itertools.product(one_way.groupby("scheme"), ("worst", "final")):
        found[f"{scheme}.{step}"] = count(runs[f"{step}_share"] > 0)
        found[f"{scheme}.{step}_share"] = f"{runs[f'{step}_share'].max():.0e}"
    for run in table[table["variant"] == "peaked"].itertuples():
        found[f"peaked.{run.scheme}"] = f"{100 * run.worst_share:.0f}%"
        found[f"peaked.{run.scheme}.final"] = f"{100 * run.final_share:.2g}%"
    return {f"limiter.{key}": measured(text) for key, text in found.items()}


def gauge_numbers(evidence: Evidence) -> dict[str, str]:
    """How many runs oscillate with each of the `SWITCHES`, and what the gauge does for accuracy."""
    rows = with_wiggles(evidence, "gauge").eval("wavy = blew_up or worst_share > 0")
    shape = rows["variant"].where(rows["variant"] == cases.STAIRCASE.name, "simple")
    found = {".".join(key): count(wavy) for key, wavy in rows.groupby([shape, "scheme"])["wavy"]}
    errors = rows.pivot(index="case", columns="scheme", values="rms")
    found["cost"] = extent(errors["no-gauge"] / errors["mpdata"], 1)
    return {f"gauge.{key}": text for key, text in found.items()}


STUDIES = [
    Study(
        name="limiter",
        points=points,
        watches_every_step=True,
        tables=[
            Table(
                rule="limiter_table",
                make=tabulate,
                inputs=("errors/limiter.csv", "errors/staircases.csv"),
                outputs=(TABLE,),
            )
        ],
        plots=[
            Plot(
                name="limiter",
                caption="How each pass can make a wiggle, and the worst wiggle at any step.",
                inputs=(
                    TABLE,
                    "runs/limiter/mpdata_within_C0.04_L2.2.npz",
                    "runs/limiter/mpdata_peaked_C0.02_L2.2.npz",
                ),
                draw=limiter_plot.draw,
            )
        ],
        numbers=numbers,
    ),
    Study(name="staircases", points=staircase_points, watches_every_step=True),
    Study(
        name="gauge",
        points=gauge_points,
        may_blow_up=True,
        watches_every_step=True,
        numbers=gauge_numbers,
    ),
]
