"""Oscillation, negative values and blow-up over the plane of C and lambda^2.

In the corridor's own market a large C leaves a single step. So here every run takes the same
number of steps, and a dividend yield sets the drift, in the paper's direction, that gives its C.
The corridor and a narrow butterfly also run on coarse grids in the corridor's own market.

Wiggles come and go, and depend on where the strike lies between two nodes. So every step of a run
is looked at, each grid runs with several placements of its nodes, and the worst counts.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_pricing.arrays import Array
from mpdata_pricing.solver.grid import STABLE_LAMBDA2
from mpdata_replication.claims.findings import PAPERS, Claim, Finding, count
from mpdata_replication.config.sections import Settings, named, values
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.tables import Table
from mpdata_replication.core.thresholds import ROUND_OFF, WIGGLE
from mpdata_replication.core.variations import (
    LAST_STEP,
    OTHER_GRIDS,
    OTHER_THRESHOLDS,
    Variation,
    with_nodes_moved,
)
from mpdata_replication.studies import monotonicity_plot
from mpdata_replication.studies.wiggles import worst_placements

PEAK, HEIGHT = 125.0, 10.0  # of the butterfly
COARSE, BUTTERFLY = "coarse", "butterfly"  # the variants that run in the corridor's own market
SHIFTS = (0.25, 0.5, 0.75)  # of a cell: the placements of the nodes besides that on the strike
MOVED = "_nodes"  # in the name of a point, before its shift

NODE_ON_THE_STRIKE = Variation(
    name="node-on-strike",
    choice="nodes",
    words="only the grids that have a node on the strike",
    where=f"not point.str.contains('{MOVED}')",
)
SMALL_COURANT = Variation(
    name="small-courant",
    choice="range",
    words="no C above the paper's largest",
    where="courant_requested <= 0.04",
)


def butterfly(prices: Array) -> Array:
    """A tent that is only a cell or two wide on coarse grids."""
    return np.maximum(0.0, HEIGHT - np.abs(prices - PEAK))


def value(point: Point, spots: Array) -> Array:
    """The formula's value; a butterfly's is that of three calls."""
    if point.payoff != BUTTERFLY:
        return closed_form(point, spots)
    low, middle, high = (
        closed_form(replace(point, payoff="call", strikes=[strike]), spots)
        for strike in (PEAK - HEIGHT, PEAK, PEAK + HEIGHT)
    )
    return low - 2 * middle + high


def _grids(settings: Settings) -> Iterator[Point]:
    """The paper's scheme at each point of the plane, and on the coarse grids."""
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
    coarse = section["butterfly"]
    peaked: Settings = {"payoff": "butterfly", "strikes": [PEAK], "variant": BUTTERFLY}
    yield from grid_points("monotonicity", case, coarse, schemes, "_butterfly", **peaked)
    yield from grid_points("monotonicity", case, coarse, schemes, "_coarse", variant=COARSE)


def points(settings: Settings) -> Iterator[Point]:
    """Each grid with a node on the strike and, unless eq. 16 rules it out, with its nodes moved."""
    for point in _grids(settings):
        yield point
        for shift in SHIFTS if point.lambda2 >= STABLE_LAMBDA2 else ():
            moved = replace(with_nodes_moved(point, shift), name=f"{point.name}{MOVED}{shift:g}")
            # On the coarsest grid the butterfly can fall between two nodes, and leave no field.
            if moved.make_payoff(butterfly)(moved.make_grid().spots).any():
                yield moved


def worst_steps(evidence: Evidence) -> list[pd.DataFrame]:
    """This study's rows, with the `oscillation` and the `lowest` value of each run's worst step."""
    histories = [run.history for run in evidence.runs("monotonicity")]
    worst = evidence.rows("monotonicity").assign(
        study="monotonicity_worst",
        oscillation=[history[:, 0].max(initial=0.0) for history in histories],
        lowest=[history[:, 1].min(initial=0.0) for history in histories],
    )
    return [worst]


def _judged_grids(evidence: Evidence) -> pd.DataFrame:
    every_step = evidence.looks_at_every_step(usually=True)
    return worst_placements(evidence.rows("monotonicity_worst" if every_step else "monotonicity"))


def positive_and_monotone(evidence: Evidence) -> Finding:
    """Claim 11: on grids where eq. 15 holds for any field, and in the solutions of Figs. 1 to 3."""
    inside = _judged_grids(evidence).query("inside")
    sets = {
        "corridor": inside[inside["variant"] != BUTTERFLY],
        "butterfly": inside[inside["variant"] == BUTTERFLY],
        "figures": pd.concat(evidence.rows(study, "mpdata") for study in ("fig1", "fig2", "fig3")),
    }
    corridor_height = evidence.runs("fig1")[0].payoff.max()
    heights = {"corridor": corridor_height, "butterfly": HEIGHT, "figures": corridor_height}
    wavy = {
        name: rows["oscillation"] > evidence.thresholds.wiggle * heights[name]
        for name, rows in sets.items()
    }
    negative = {"inside": inside["lowest"] < -ROUND_OFF}
    negative["figures"] = sets["figures"]["lowest"] < -ROUND_OFF
    return Finding(
        key="monotone",
        number=11,
        claim="Solutions are non-negative and free of oscillation",
        kind=PAPERS,
        where="Introduction; Summary",
        published="Positive definite by design; no spurious oscillations",
        measured="At the worst step and placement of the nodes, {inside_negative} grids "
        "within eq. 15 go negative. The corridor oscillates on {corridor_wavy}, and a narrow "
        "butterfly on {butterfly_wavy}. Of the final solutions of Figs. 1–3, {figures_negative} "
        "are negative and {figures_wavy} oscillate.",
        checks={
            "within eq. 15, no value is negative": not negative["inside"].any(),
            "the corridor does not oscillate there": not wavy["corridor"].any(),
            "nor does the butterfly": not wavy["butterfly"].any(),
            "in Figs. 1–3, no value is negative": not negative["figures"].any(),
            "no solution oscillates there": not wavy["figures"].any(),
        },
        facts={f"{name}_negative": count(flags) for name, flags in negative.items()}
        | {f"{name}_wavy": count(flags) for name, flags in wavy.items()}
        | {
            f"{name}_most": f"{max(rows['oscillation'], default=0):.2g}"
            for name, rows in sets.items()
        },
    )


def equation_15(evidence: Evidence) -> Finding:
    """Claim 12: no run blows up on a grid where eq. 15 holds for any field."""
    grids = _judged_grids(evidence)
    inside, outside = grids["blew_up"][grids["inside"]], grids["blew_up"][~grids["inside"]]
    return Finding(
        key="bound",
        number=12,
        claim="No run blows up if it keeps to the paper's stability condition",
        kind=PAPERS,
        where="Eq. 15",
        published="The Courant number of the wind and the pseudo-velocity must stay under 1/2",
        measured="C + 1/λ² ≤ ½ ensures the condition. Runs blow up on {inside} such grids, and "
        "on {outside} others.",
        checks={"no blow-up within eq. 15": not inside.any()},
        facts={"inside": count(inside), "outside": count(outside)},
    )


def numbers(evidence: Evidence) -> dict[str, str]:
    """What happens between eq. 15 and its approximation, eq. 16, where Fig. 1's own run lies."""
    from mpdata_replication.core.one_factor import effective_courant  # Numba is slow to load

    between = _judged_grids(evidence).query(f"not inside and lambda2_requested >= {STABLE_LAMBDA2}")
    blown, lasting = between[between["blew_up"]], between[~between["blew_up"]]
    (run,) = evidence.runs("fig1")
    found = {
        "between.grids": f"{len(between)}",
        "between.blown": f"{len(blown)}",
        "between.blown_from": f"{min(blown['courant_requested'], default=0):g}",
        "between.wavy": count(lasting["oscillation"] > WIGGLE * run.payoff.max()),
        "between.most": f"{max(lasting['oscillation'], default=0):.2g}",
        "fig1_reaches": f"{np.abs(effective_courant(run, run.terminal)).max():.2f}",
        "placements": f"{len(SHIFTS) + 1}",
        "peak": f"{PEAK:g}",
        "height": f"{HEIGHT:g}",
    }
    return {f"monotone.{key}": text for key, text in found.items()}


STUDY = Study(
    name="monotonicity",
    section="checks.monotonicity",
    keys={
        "steps": {"type": "integer", "minimum": 1, "maximum": 200},
        "courant": "sweep",
        "lambda2": "sweep",
        "butterfly": {"courant": "sweep", "lambda2": "sweep"},
    },
    points=points,
    payoff=butterfly,
    reference=value,
    may_blow_up=True,
    watches_every_step=True,
    tables=[
        Table(
            rule="monotonicity",
            caption="The largest oscillation and the lowest value over all the steps of each run.",
            make=worst_steps,
            inputs=("errors/monotonicity.csv", "runs/monotonicity"),
            outputs=("errors/monotonicity_worst.csv",),
        )
    ],
    plots=[
        Plot(
            name="monotonicity",
            caption="Where in the plane of C and λ² the solution oscillates or blows up.",
            inputs=("errors/monotonicity_worst.csv", "runs/fig1"),
            draw=monotonicity_plot.draw,
        )
    ],
    claims=[
        Claim(
            positive_and_monotone,
            (NODE_ON_THE_STRIKE, *OTHER_GRIDS, SMALL_COURANT, LAST_STEP, *OTHER_THRESHOLDS),
        ),
        Claim(equation_15, (NODE_ON_THE_STRIKE, SMALL_COURANT)),
    ],
    numbers=numbers,
)
