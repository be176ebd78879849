"""The order in time, by a test that a second-order scheme passes.

Halving dt on one grid changes a second-order MPDATA solution by a term in dx dt, which looks like
first order. So that change is taken on several grids at one Courant number, where dx shrinks with
dt: the grid's own error cancels in it, and its slope against dt is the order in time. The payoff is
smooth, since a kink would spoil the order for a constant wind.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.claims.findings import (
    PAPERS,
    Claim,
    Finding,
    order_facts,
    span,
    verdict_on,
)
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.errors import row
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.tables import Table
from mpdata_replication.core.thresholds import all_of, standard_errors, surely_within
from mpdata_replication.core.variations import (
    HALF_CELL,
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_THRESHOLDS,
)
from mpdata_replication.latex import yes_or_no
from mpdata_replication.studies import time_order_plot
from mpdata_replication.studies.passes import LAMBDA2_DOUBLED

HEIGHT, STRIKE, WIDTH = 50.0, 100.0, 0.3  # of the smooth step; the width is in ln S
CASES = (  # the scheme and its velocity
    ("mpdata", "start-of-step"),
    ("mpdata", "mid-step"),
    ("mpdata", "constant"),
    ("basic", "start-of-step"),
    ("basic", "constant"),
    ("lax-wendroff", "start-of-step"),
    ("monotone", "start-of-step"),
    ("fourth-order", "start-of-step"),
)
VARIATIONS = (*OTHER_GRIDS, *OTHER_RANGES, *OTHER_THRESHOLDS)


def smooth_step(prices: Array, width: float = WIDTH) -> Array:
    """Falls from `HEIGHT` to zero around `STRIKE`, much as the corridor does."""
    return np.asarray(HEIGHT * ndtr(np.log(STRIKE / prices) / width))


def value(point: Point, spots: Array) -> Array:
    """The exact value: the step is moved by the drift and, unless the wind is constant, widened."""
    market = BlackScholes(**point.market)
    variance = 0.0 if point.velocity == "constant" else market.volatility**2 * point.maturity
    moved = spots * math.exp(log_drift(market) * point.maturity)
    return math.exp(-market.rate * point.maturity) * smooth_step(
        moved, math.sqrt(WIDTH**2 + variance)
    )


def points(settings: Settings) -> Iterator[Point]:
    """For each case and grid: a run, then the same with twice the steps."""
    section = settings["checks"]["time_order"]
    schemes = named(settings, "mpdata", "lax-wendroff", "monotone", "fourth-order")
    contract = {"payoff": "smooth-step", "strikes": [STRIKE], "maturity": section["maturity"]}
    case = settings["european"] | {"contract": contract, "domain": section["domain"]}
    schemes["basic"] = Scheme()
    for name, velocity in CASES:
        one, fields = {name: schemes[name]}, {"velocity": velocity, "variant": velocity}
        for point in grid_points("time_order", case, section, one, f"_{velocity}", **fields):
            courant, lambda2 = abs(point.make_grid().courant) / 2, 2 * point.lambda2
            yield point
            yield replace(point, name=f"{point.name}_halved", courant=courant, lambda2=lambda2)


def changes(evidence: Evidence) -> list[pd.DataFrame]:
    """Rows whose errors are the change on halving dt."""
    runs = evidence.runs("time_order")
    pairs = zip(runs[::2], runs[1::2], strict=True)
    rows = [row(replace(whole, reference=halved.values)) for whole, halved in pairs]
    return [pd.DataFrame(rows).assign(study="time_order_changes")]


def _fits(evidence: Evidence, scheme: str, velocity: str) -> pd.DataFrame:
    """The order in time of one of the `CASES`."""
    fits = evidence.orders("time_order_changes", scheme)
    return fits[fits["setting"] == f"variant={velocity}"]


def order_in_time(evidence: Evidence) -> Finding:
    """Claim 3, which joins two things: the slopes of Fig. 3, and the order in dt itself."""
    mpdata, upwind = (evidence.orders("fig3", name) for name in ("mpdata", "upwind"))
    theirs, mid_step = (_fits(evidence, "mpdata", name) for name in ("start-of-step", "mid-step"))
    thresholds = evidence.thresholds
    slopes = {
        "in Fig. 3, MPDATA of second order": thresholds.second_order(mpdata),
        "in Fig. 3, upwind below first order": surely_within(
            upwind["order_rms"], standard_errors(upwind), high=1
        ),
    }
    in_time = thresholds.second_order(theirs)
    changes = evidence.rows("time_order_changes", "mpdata").sort_values("dt")
    finest = changes.groupby("variant")["rms"].first()
    return Finding(
        key="time",
        number=3,
        claim="MPDATA is second order in time; upwind is below first",
        kind=PAPERS,
        where="Results, Fig. 3",
        published="The orders are 2, and below 1",
        measured="Along Fig. 3's curves the RMS order is {mpdata_rms} for MPDATA and {upwind_rms} "
        "for upwind. But that figure refines Δx too. In Δt itself the order is {own}, against "
        "{constant} for a constant wind.",
        checks=slopes | {"MPDATA of second order in Δt itself": in_time},
        facts=order_facts(evidence, "fig3")
        | {
            "slopes": verdict_on(all_of(*slopes.values())),
            "in_time": verdict_on(in_time),
            "first_order": yes_or_no(thresholds.first_order(theirs)),
            "own": span(theirs),
            "constant": span(_fits(evidence, "mpdata", "constant")),
            "mid_step_cures": yes_or_no(thresholds.second_order(mid_step)),
            "mid_step": span(mid_step),
            "gain": f"{finest['start-of-step'] / finest['mid-step']:.0f}",
        },
    )


def basic_scheme(evidence: Evidence) -> Finding:
    """Claim 14: two passes with no switch on, in space on the corridor and in time here.

    The paper says this of a given wind. That the pseudo-velocity costs an order in time, and so
    lowers the slopes along Fig. 3, is reported here but counts against claim 3 alone.
    """
    space, coarse = (evidence.orders(study, "2-passes") for study in ("passes", "options"))
    constant, priced = (_fits(evidence, "basic", name) for name in ("constant", "start-of-step"))
    return Finding(
        key="basic",
        number=14,
        claim="Basic MPDATA, with no switch on, is second order",
        kind=PAPERS,
        where="MPDATA in a nutshell; Summary",
        published="Second order in time and space",
        measured="The order is {space} in space on the corridor, and {constant} in Δt for a "
        "constant wind. For the pricing equation it is {priced} in Δt, and {coarse} along Fig. 3's "
        "curves, but that fault counts under claim 3.",
        checks={
            "second order in space": evidence.thresholds.second_order(space),
            "in time, for a constant wind": evidence.thresholds.second_order(constant),
        },
        facts={
            "space": span(space),
            "coarse": span(coarse),
            "constant": span(constant),
            "priced": span(priced),
        },
    )


STUDY = Study(
    name="time_order",
    section="checks.time_order",
    keys={
        "maturity": "positive",
        "domain": "domain",
        "courant": "positive",
        "lambda2": "fitted_sweep",
    },
    points=points,
    payoff=smooth_step,
    reference=value,
    sweeps=[Sweep("dt", ("variant",), rows="time_order_changes")],
    tables=[
        Table(
            rule="time_order_changes",
            caption="The change in each solution when its time step is halved on the same grid.",
            make=changes,
            inputs=("errors/time_order.csv", "runs/time_order"),
            outputs=("errors/time_order_changes.csv",),
        )
    ],
    plots=[
        Plot(
            name="time_order",
            caption="The error that the time step causes, in the paper's scheme and in three "
            "others; and the whole error along Fig. 3.",
            inputs=("errors/time_order_changes.csv", "errors/fig3.csv"),
            draw=time_order_plot.draw,
        )
    ],
    # Rounding the steps down would put the two runs of a pair on different grids.
    reruns=[HALF_CELL],
    is_rerun=lambda point: point.scheme in ("mpdata", "basic"),
    claims=[Claim(order_in_time, VARIATIONS), Claim(basic_scheme, (*VARIATIONS, LAMBDA2_DOUBLED))],
)
