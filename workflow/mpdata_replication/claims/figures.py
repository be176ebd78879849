"""The claims that the paper reads from its Figs. 1-3."""

import math

import numpy as np
import pandas as pd

from mpdata_replication.claims.findings import PAPERS, Claim, Finding
from mpdata_replication.config.sections import published
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.thresholds import (
    ROUND_OFF,
    Outcome,
    all_of,
    standard_errors,
    surely_within,
    within,
)
from mpdata_replication.core.variations import (
    HALF_CELL,
    OTHER_GRIDS,
    OTHER_RANGES,
    OTHER_THRESHOLDS,
)
from mpdata_replication.core.words import span
from mpdata_replication.latex import yes_or_no
from mpdata_replication.replication import convergence, fig1
from mpdata_replication.studies.options import NAMED
from mpdata_replication.studies.time_order import order_of

SIZE_TOLERANCE = 0.5  # the paper says "about": a count may be this share above or below its own
EDGE_SHARE = 0.01  # of the largest error: the most that we still call small at an edge


def figure_1(evidence: Evidence) -> Finding:
    """Claim 1: what the paper's text says of the figure. An oscillation counts under claim 11."""
    (run,), theirs, thresholds = evidence.runs("fig1"), published()["fig1"], evidence.thresholds
    factor, edge_share = 1 + SIZE_TOLERANCE * thresholds.leeway, EDGE_SHARE * thresholds.leeway
    sizes = (run.steps / theirs["steps"], run.cells / theirs["cells"])
    error, tenth = np.abs(run.values - run.reference), max(1, run.cells // 10)
    at_edges, cap = max(error[:tenth].max(), error[-tenth:].max()), run.terminal.max()
    # The corridor's value should only fall as the price rises, so any rise is an oscillation.
    rise, lowest = max(0.0, np.diff(run.values).max()), run.values.min()
    if evidence.looks_at_every_step(usually=False):
        rise, lowest = run.history[:, 0].max(), run.history[:, 1].min()
    return Finding(
        key="figure",
        number=1,
        claim="Fig. 1's run is small, bounded, and most accurate at the edges",
        kind=PAPERS,
        where="Results, Fig. 1",
        published=f"About {theirs['steps']} steps and {theirs['cells']} cells; no overshoot",
        measured="{steps} steps on {cells} cells. The values stay between 0 and {cap}. With the "
        "switches as stated, the error is {edges} at the edges and at most {worst}, and there is a "
        "rise of up to {rise}, which counts under claim 11.",
        checks={
            "values between 0 and the largest discounted payoff, and an error in each outer tenth "
            f"under {edge_share:.1%} of the largest": all_of(
                within([lowest, run.values.max()], 0, cap + ROUND_OFF),
                at_edges < edge_share * error.max(),
            )
        },
        notes={f"both counts within a factor of {factor:g}": within(sizes, 1 / factor, factor)},
        facts={
            "steps": f"{run.steps}",
            "cells": f"{run.cells}",
            "cap": f"{cap:.2f}",
            "rise": f"{rise:.3f}",
            "edges": f"{at_edges:.1e}",
            "worst": f"{error.max():.2f}",
        },
        evidence=["figures/fig1.png", "errors/fig1.csv"],
    )


def order_in_space(evidence: Evidence) -> Finding:
    """Claim 2, on the poster's set-up. It is the authors' own, and its curves are the longer."""
    poster = evidence.rows("authors").query("case == 'poster2'")
    fits = evidence.fit(poster, Sweep("courant", ("lambda2_requested",)))
    mpdata, upwind = (fits[fits["scheme"] == name] for name in ("mpdata", "upwind"))
    ours, our_upwind = (evidence.orders("fig2", name) for name in ("mpdata", "upwind"))
    thresholds = evidence.thresholds
    return Finding(
        key="space",
        number=2,
        claim="MPDATA is second order in space; upwind is near first",
        kind=PAPERS,
        where="Results, Fig. 2",
        published="The orders are 2, and close to 1",
        measured="On the poster's corridor and grids, the RMS order is {poster} for MPDATA and "
        "{poster_upwind} for upwind. In our Fig. 2 it is {mpdata} and {upwind}.",
        checks={"MPDATA of second order on the poster's set-up": thresholds.second_order(mpdata)},
        notes={
            "upwind of first order there": thresholds.first_order(upwind),
            "in our Fig. 2, MPDATA of second order": thresholds.second_order(ours),
            "and upwind of first": thresholds.first_order(our_upwind),
        },
        facts={
            "poster": span(mpdata),
            "poster_upwind": span(upwind),
            "mpdata": span(ours),
            "upwind": span(our_upwind),
        },
        evidence=["figures/authors.png", "errors/authors.csv", "figures/fig2.png"],
    )


def order_in_time(evidence: Evidence) -> Finding:
    """Claim 3, on a smooth payoff. Fig. 3 cannot decide it, since that figure refines dx too."""
    mpdata, upwind = (evidence.orders("fig3", name) for name in ("mpdata", "upwind"))
    own, mid_step = (order_of(evidence, "mpdata", name) for name in ("start-of-step", "mid-step"))
    thresholds = evidence.thresholds
    return Finding(
        key="time",
        number=3,
        claim="MPDATA is second order in time; upwind is below first",
        kind=PAPERS,
        where="Results, Fig. 3",
        published="The orders are 2, and below 1",
        measured="The error that the time step causes has the order {own}, against {constant} for "
        "a constant wind and {mid_step} with a mid-step velocity. That is harmless while Δt goes "
        "as Δx². Fig. 3 refines Δx too; along ours the RMS order is {mpdata} for MPDATA and "
        "{upwind} for upwind.",
        checks={"the error from the time step is of second order": thresholds.second_order(own)},
        notes={
            "in our Fig. 3, MPDATA of second order": thresholds.second_order(mpdata),
            "and upwind below first": surely_within(
                upwind["order_rms"], standard_errors(upwind), high=1
            ),
        },
        facts={
            "mpdata": span(mpdata),
            "upwind": span(upwind),
            "own": span(own),
            "first_order": yes_or_no(thresholds.first_order(own)),
            "constant": span(order_of(evidence, "mpdata", "constant")),
            "mid_step": span(mid_step),
        },
        evidence=["figures/time_order.png", "errors/time_order_changes.csv", "figures/fig3.png"],
    )


def _leads_the_others(fits: pd.DataFrame) -> Outcome:
    """Whether the paper's mix has a higher mean order than each other mix, over these curves."""
    by_mix = fits.assign(variance=standard_errors(fits) ** 2).groupby("scheme")
    orders, errors = by_mix["order_rms"].mean(), np.sqrt(by_mix["variance"].sum()) / by_mix.size()
    others = orders.index != "mpdata"
    leads = orders.get("mpdata", -math.inf) - orders[others]  # a mix that blew up has no order
    return surely_within(leads, np.hypot(errors[others], errors.get("mpdata", 0.0)), low=0)


def best_switches(evidence: Evidence) -> Finding:
    """Claim 6, on the poster's Fig. 3, where the authors observed it."""
    poster, ours = evidence.orders("poster_options"), evidence.orders("options")
    ours = ours[ours["scheme"].isin(NAMED)]
    means = [fits.groupby("scheme")["order_rms"].mean() for fits in (poster, ours)]
    return Finding(
        key="options",
        number=6,
        claim="The paper's choice of switches converges fastest in Fig. 3",
        kind=PAPERS,
        where="Results",
        published="The highest rate observed; the mixes tried are not listed",
        measured="Over the curves of the poster's Fig. 3 its mean RMS order is {poster}, and that "
        "of the best other two-pass mix of the three switches {poster_other}. In our Fig. 3 they "
        "are {ours} and {ours_other}. A lead of less than its standard error decides nothing.",
        checks={"ahead of every other mix on the poster's set-up": _leads_the_others(poster)},
        notes={
            f"ahead in our Fig. 3 at C = {setting.partition('=')[2]}": _leads_the_others(curve)
            for setting, curve in ours.groupby("setting")
        },
        facts={
            name + ending: f"{order:.2f}"
            for name, mean in zip(("poster", "ours"), means, strict=True)
            for ending, order in {"": mean["mpdata"], "_other": mean.drop("mpdata").max()}.items()
        },
        evidence=["tables/orders.csv", "errors/poster_options.csv", "errors/options.csv"],
    )


CLAIMS = [
    Claim(figure_1, (*fig1.RERUNS, *OTHER_THRESHOLDS)),
    Claim(order_in_space, (*convergence.FIG_2.reruns, *OTHER_RANGES, *OTHER_THRESHOLDS)),
    Claim(order_in_time, (*OTHER_GRIDS, *OTHER_RANGES, *OTHER_THRESHOLDS)),
    Claim(best_switches, (HALF_CELL, *OTHER_RANGES)),
]
