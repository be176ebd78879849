"""Oscillation, negative values and blow-up over the plane of C and lambda^2.

In the corridor's own market a large C leaves a single step. So here every run takes the same
number of steps, and a dividend yield sets the drift, in the paper's direction, that gives its C.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from mpdata_pricing.pricing.grid import STABLE_COURANT, STABLE_LAMBDA2
from mpdata_replication.analysis.evidence import Evidence
from mpdata_replication.analysis.findings import ROUND_OFF, VISIBLE, Finding
from mpdata_replication.config.sweeps import Settings, grid_points, named, values
from mpdata_replication.runs.one_factor import effective_courant
from mpdata_replication.runs.points import Point
from mpdata_replication.studies.study import Plot, Study


def points(settings: Settings) -> Iterator[Point]:
    """The paper's scheme at each point of the plane."""
    section, case = settings["checks"]["monotonicity"], settings["european"]
    market, schemes = case["market"], named(settings, "mpdata")
    dt, variance = case["contract"]["maturity"] / section["steps"], market["volatility"] ** 2
    for courant, lambda2 in itertools.product(
        values(section["courant"]), values(section["lambda2"])
    ):
        dx = math.sqrt(lambda2 * variance * dt)
        dividend = market["rate"] - variance / 2 + courant * dx / dt
        reach = math.exp(dx * (section["steps"] + 0.5))  # as far as a value can spread
        low, high = min(case["contract"]["strikes"]) / reach, market["spot"] * reach
        fields: Settings = {"market": market | {"dividend": dividend}, "domain": [low, high]}
        grid = {"courant": courant, "lambda2": lambda2}
        yield from grid_points("monotonicity", case, grid, schemes, **fields)


def _sides(evidence: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The runs on which eq. 15 holds whatever the field, since |A| <= 1; and the rest."""
    rows = evidence.rows("monotonicity")
    inside = rows["courant"] + 1 / rows["lambda2"] <= STABLE_COURANT + 1e-9
    return rows[inside], rows[~inside]


def _count(flags: pd.Series) -> str:
    return f"{flags.sum()} of {len(flags)}"


def positive_and_monotone(evidence: Evidence) -> Finding:
    """Where eq. 15 holds, and in the runs behind the paper's three figures."""
    own = pd.concat(evidence.rows(study, "mpdata") for study in ("fig1", "fig2", "fig3"))
    inside, outside = _sides(evidence)
    sets = {"inside": inside, "own": own, "beyond": outside.query(f"lambda2 >= {STABLE_LAMBDA2}")}
    negative = {name: rows["lowest"] < -ROUND_OFF for name, rows in sets.items()}
    wavy = {name: rows["oscillation"] > VISIBLE for name, rows in sets.items()}
    return Finding(
        key="monotone",
        number=11,
        claim="Solutions are non-negative and free of oscillation",
        where="Introduction; Summary",
        published="Positive definite by design; no spurious oscillations",
        measured="With C + 1/λ² ≤ 1/2, {inside_negative} runs go negative and {inside_wavy} "
        "oscillate (the largest wiggle is {inside_most}). In Figs. 1–3: {own_negative} and "
        "{own_wavy}. Past the line but with λ² ≥ 2: {beyond_negative} and {beyond_wavy}.",
        checks={
            "within the line, none negative": not negative["inside"].any(),
            "none oscillates by a millionth of the payoff": not wavy["inside"].any(),
            "in Figs. 1–3, none negative": not negative["own"].any(),
            "none oscillates there": not wavy["own"].any(),
        },
        facts={f"{name}_negative": _count(flags) for name, flags in negative.items()}
        | {f"{name}_wavy": _count(flags) for name, flags in wavy.items()}
        | {f"{name}_most": f"{rows['oscillation'].max():.2g}" for name, rows in sets.items()},
    )


def equation_15(evidence: Evidence) -> Finding:
    """Whether the bound is enough, and whether the paper's own run keeps to it."""
    (run,), (inside, outside) = evidence.runs("fig1"), _sides(evidence)
    reached = np.abs(effective_courant(run, run.terminal)).max()
    return Finding(
        key="bound",
        number=12,
        claim="An effective Courant number under 1/2 bounds the grids",
        where="Eq. 15",
        published="The scheme's stability constraint",
        measured="With C + 1/λ² ≤ 1/2, {inside} runs blow up, and past that line {outside}. "
        "Fig. 1's run starts at an effective Courant number of {reached}.",
        checks={
            "no blow-up within the bound": not inside["blew_up"].any(),
            "Fig. 1's run keeps to it": reached < STABLE_COURANT,
        },
        facts={
            "inside": _count(inside["blew_up"]),
            "outside": _count(outside["blew_up"]),
            "reached": f"{reached:.2f}",
        },
    )


STUDY = Study(
    name="monotonicity",
    section="checks.monotonicity",
    keys={
        "steps": {"type": "integer", "minimum": 1, "maximum": 200},
        "courant": "sweep",
        "lambda2": "sweep",
    },
    points=points,
    may_blow_up=True,
    plots=[
        Plot(
            name="monotonicity",
            caption="Where in the plane of C and λ² the solution oscillates or blows up.",
            inputs=("errors/monotonicity.csv",),
            module="figures.monotonicity",
        )
    ],
    claims=[positive_and_monotone, equation_15],
)
