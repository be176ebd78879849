"""Where the wiggles within eq. 15 come from, and which second pass is free of them.

The limiter keeps each cell within the range of its neighbours, which does not keep it in order with
them. The paper takes that range from the field both before the step and after the first pass, so
the second pass may go back to values that diffusion has just removed. `narrow_bounds` takes it from
the first pass alone. Our two passes reverse no difference at all. But a narrow peak splits in the
first pass, which all these schemes share.

Every run is looked at after every step. The experiments are told apart by `variant`: payoffs on
random grids, three named runs of the corridor and one of the butterfly, the corridor's accuracy,
and the first pass alone on either side of Harten's condition.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from mpdata_pricing.transport.scheme import UPWIND
from mpdata_replication.claims.findings import count, extent
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.tables import Table
from mpdata_replication.core.thresholds import WIGGLE
from mpdata_replication.latex import measured
from mpdata_replication.studies import limiter_plot, seeded
from mpdata_replication.studies.monotonicity import (
    BUTTERFLY,
    HEIGHT,
    PEAK,
    butterfly,
    value,
)
from mpdata_replication.studies.remedies import WIND_ONLY, with_remedy
from mpdata_replication.studies.seeded import Shape, seeded_points
from mpdata_replication.studies.staircases import STAIRCASE
from mpdata_replication.studies.wiggles import with_wiggles

SHAPES = (
    # A step has no width, so its `prices` and `cells` only set the cell size.
    Shape(name="step", payoff="digital", strikes=(100,), prices=(90, 110), cells=(1, 4)),
    Shape(name="ramp", payoff="corridor", strikes=(75, 125), prices=(75, 125), cells=(1, 6)),
    Shape(
        name=BUTTERFLY,
        payoff="butterfly",
        strikes=(PEAK,),
        prices=(PEAK - HEIGHT, PEAK + HEIGHT),
        cells=(2, 6),
    ),
)
SEEDED = tuple(shape.name for shape in (*SHAPES, STAIRCASE))

# The corridor at Fig. 1's Courant number, as (spot, lambda^2): a run within eq. 15, the same just
# beyond it, and Fig. 1 itself.
CASE_COURANT = 0.04
CASES = {"within": (120.0, 2.2), "beyond": (120.0, 2.0), "fig1": (125.0, 2.0)}
# The grid on which the study `monotonicity` finds the butterfly's largest oscillation.
PEAKED, PEAKED_GRID = "peaked", {"courant": 0.02, "lambda2": 2.2}
ACCURACY_GRIDS: Settings = {"courant": [0.02, 0.01, 0.005], "lambda2": [2, 2.5, 4]}
# The first pass alone is tried at these lambda^2, at these multiples of the largest C that Harten's
# condition, C + 2/lambda^2 <= 1, allows.
HARTEN_LAMBDA2 = (2.2, 2.5, 3.0)
HARTEN_SIDES = {"harten-within": 0.95, "harten-beyond": 1.05}

SCHEMES = {**seeded.BOUNDS, "upwind": UPWIND}
REMEDIES = (*seeded.REMEDIES, WIND_ONLY)  # the named runs are made by these too
# Each scheme's name in the article's numbers.
KEYS = {"mpdata": "paper", "narrow-bounds": "narrow", "upwind": "first"}
KEYS |= {name: name for name in REMEDIES}
TABLE = "tables/limiter.csv"


def points(settings: Settings) -> Iterator[Point]:
    """The runs of the experiments, but for the staircases."""
    case = settings["european"]
    for shape in SHAPES:
        yield from seeded_points("limiter", settings, shape)
    for name, (spot, lambda2) in CASES.items():
        grid = {"courant": CASE_COURANT, "lambda2": lambda2}
        yield from _named_runs(settings, name, grid, market=case["market"] | {"spot": spot})
    yield from _named_runs(settings, PEAKED, PEAKED_GRID, payoff=BUTTERFLY, strikes=[PEAK])
    yield from grid_points("limiter", case, ACCURACY_GRIDS, seeded.BOUNDS, variant="accuracy")
    yield from _harten_points(case)


def _named_runs(settings: Settings, name: str, grid: Settings, **fields: Any) -> Iterator[Point]:
    """One case on one `grid`, by each scheme and each remedy."""
    case = settings["european"]
    runs = list(grid_points("limiter", case, grid, SCHEMES, f"_{name}", variant=name, **fields))
    yield from runs
    for remedy in REMEDIES:
        point = with_remedy(runs[0], remedy, settings)
        yield replace(point, name=point.name.replace("mpdata", remedy))


def _harten_points(case: Settings) -> Iterator[Point]:
    """The first pass alone on a digital, with the wind blowing from the paying side.

    That is the hardest case: both the wind and the pseudo-velocity fill the first empty cell.
    """
    maturity, variance = case["contract"]["maturity"], case["market"]["volatility"] ** 2
    dt = maturity / seeded.STEPS
    for lambda2, (side, multiple) in itertools.product(HARTEN_LAMBDA2, HARTEN_SIDES.items()):
        courant, dx = multiple * (1 - 2 / lambda2), math.sqrt(lambda2 * variance * dt)
        dividend = case["market"]["rate"] - variance / 2 - courant * dx / dt
        fields: Settings = {
            "market": case["market"] | {"dividend": dividend},
            "payoff": "digital",
            "strikes": [case["market"]["spot"] * math.exp(dx / 2)],
            "variant": side,
        }
        grid = {"courant": courant, "lambda2": lambda2}
        yield from grid_points("limiter", case, grid, {"upwind": UPWIND}, **fields)


def tabulate(evidence: Evidence) -> list[pd.DataFrame]:
    """A row for each run of this study and of `staircases`, with its worst oscillation."""
    rows = pd.concat(with_wiggles(evidence, study) for study in ("limiter", "staircases"))
    columns = ["variant", "scheme", "point", "courant", "lambda2", "dx", "steps", "rms"]
    return [rows[[*columns, "max_error", "final_oscillation", "worst_oscillation", "worst_share"]]]


def numbers(evidence: Evidence) -> dict[str, str]:
    """The article's numbers, under keys that start with `limiter.`."""
    table = evidence.table(TABLE)
    table = table.assign(oscillates=table["worst_share"] > WIGGLE)
    facts = {
        "grids": f"{STAIRCASE.grids}",
        "steps": f"{seeded.STEPS}",
        "lambda2": "{:g} to {:g}".format(*SHAPES[0].lambda2),
        "staircase.lambda2": "{:g} to {:g}".format(*STAIRCASE.lambda2),
        "within.courant": f"{CASE_COURANT:g}",
        "within.spot": f"{CASES['within'][0]:g}",
        "within.lambda2": f"{CASES['within'][1]:g}",
    }
    facts |= _counts(table) | _cases(table) | _accuracy(table)
    return {f"limiter.{key}": measured(text) for key, text in facts.items()}


def _counts(table: pd.DataFrame) -> dict[str, str]:
    """How many runs oscillate, and the largest oscillation in per cent of the payoff's height."""
    groups = {shape: [shape] for shape in SEEDED} | {"steps-and-ramps": ["step", "ramp"]}
    groups["one-way"] = ["step", "ramp", STAIRCASE.name]  # the monotone payoffs
    facts, schemes = {}, (*seeded.BOUNDS, *seeded.REMEDIES)
    for (group, shapes), scheme in itertools.product(groups.items(), schemes):
        runs = table[table["variant"].isin(shapes) & (table["scheme"] == scheme)]
        facts[f"{group}.{KEYS[scheme]}"] = count(runs["oscillates"])
        facts[f"{group}.{KEYS[scheme]}_percent"] = f"{100 * runs['worst_share'].max():.2g}"
    for side in HARTEN_SIDES:
        facts[side.replace("-", ".")] = count(table[table["variant"] == side]["oscillates"])
    return facts


def _cases(table: pd.DataFrame) -> dict[str, str]:
    """The oscillation of each named run, at its worst step and at its last; and its error."""
    facts = {}
    for run in table[table["variant"].isin([*CASES, PEAKED])].to_dict("records"):
        for step in ("worst", "final"):
            key = f"{run['variant']}.{KEYS[run['scheme']]}_{step}"
            facts[key] = f"{run[f'{step}_oscillation']:.2g}"
        facts[f"{run['variant']}.{KEYS[run['scheme']]}_error"] = f"{run['max_error']:.2f}"
    return facts


def _accuracy(table: pd.DataFrame) -> dict[str, str]:
    """The error with narrow bounds over that with the paper's, on the same grids."""
    facts = {}
    for variant in ("accuracy", *SEEDED):
        runs = table[table["variant"] == variant]
        errors = runs.pivot(index=["lambda2", "dx"], columns="scheme", values="rms")
        facts[f"{variant}.rms_ratio"] = extent(errors["narrow-bounds"] / errors["mpdata"])
        if variant == "accuracy":
            facts["accuracy.grids"] = f"{len(errors)}"
    return facts


STUDY = Study(
    name="limiter",
    section="checks",
    keys={},
    points=points,
    payoff=butterfly,
    reference=value,
    watches_every_step=True,
    tables=[
        Table(
            rule="limiter_table",
            caption="The worst oscillation of each run, by each second pass.",
            make=tabulate,
            inputs=("errors/limiter.csv", "errors/staircases.csv"),
            outputs=(TABLE,),
        )
    ],
    plots=[
        Plot(
            name="limiter",
            caption="How each pass can make a wiggle, and which second passes make none.",
            inputs=(
                TABLE,
                "runs/limiter/mpdata_within_C0.04_L2.2.npz",
                "runs/limiter/mpdata_peaked_C0.02_L2.2.npz",
            ),
            draw=limiter_plot.draw,
        )
    ],
    numbers=numbers,
)
