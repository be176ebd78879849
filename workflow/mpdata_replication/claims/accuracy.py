"""The claims about Figs. 1-3 and the choice of options."""

from itertools import pairwise

import numpy as np

from mpdata_replication.analysis.errors import norms
from mpdata_replication.analysis.orders import slope
from mpdata_replication.analysis.table1 import published
from mpdata_replication.claims.evidence import Evidence, Finding, order_facts, within

ORDERS = (
    "RMS order: MPDATA {mpdata_rms}, upwind {upwind_rms}. "
    "Slope of E: MPDATA {mpdata_error}, upwind {upwind_error}."
)


def figure_1(evidence: Evidence) -> Finding:
    """The size of the grid, the bounds of the solution, and where its error lies."""
    (run,), theirs = evidence.runs["fig1"], published()["fig1"]
    error, ends = np.abs(run.values - run.reference), max(1, run.cells // 10)
    at_edges = max(error[:ends].max(), error[-ends:].max())
    sizes = (run.steps / theirs["steps"], run.cells / theirs["cells"])
    return Finding(
        key="figure",
        claim="1. Fig. 1's run is small, bounded, and most accurate at the edges",
        where="Results, Fig. 1",
        published=f"About {theirs['steps']} steps and {theirs['cells']} cells; no new extrema",
        measured="{steps} steps, {cells} cells; values from {low} to {high}, payoff up to {cap}; "
        "error {edges} at the edges, {worst} at most.",
        checks={
            "both counts within a factor of 1.5": within(sizes, 1 / 1.5, 1.5),
            "between 0 and the payoff's maximum": within(run.values, 0, run.payoff.max()),
            "error in each outer tenth under 1% of the largest": at_edges < error.max() / 100,
        },
        facts={
            "steps": f"{run.steps}",
            "cells": f"{run.cells}",
            "low": f"{run.values.min():.3g}",
            "high": f"{run.values.max():.3g}",
            "cap": f"{run.payoff.max():.3g}",
            "edges": f"{at_edges:.1e}",
            "worst": f"{error.max():.2f}",
        },
    )


def order_in_space(evidence: Evidence) -> Finding:
    """The slopes of Fig. 2."""
    mpdata, upwind = (evidence.orders("fig2", name)["order_rms"] for name in ("mpdata", "upwind"))
    return Finding(
        key="space",
        claim="2. MPDATA is second order in space; upwind is near first",
        where="Results, Fig. 2",
        published="2, and close to 1",
        measured=ORDERS,
        checks={
            "MPDATA's RMS order ≥ 1.8": within(mpdata, 1.8),
            "upwind's 0.8 to 1.1": within(upwind, 0.8, 1.1),
        },
        facts=order_facts(evidence, "fig2"),
    )


def _order_on_a_fixed_grid(evidence: Evidence, scheme: str, measure: str) -> float:
    """From the change at each halving of dt, in which the grid's own error cancels."""
    runs = [run for run in evidence.runs["time_only"] if run.point.scheme == scheme]
    changes = [norms(a.values - b.values, a.steps)[measure] for a, b in pairwise(runs)]
    return slope([run.dt for run in runs[:-1]], changes)


def order_in_time(evidence: Evidence) -> Finding:
    """The slopes of Fig. 3, and the order when only the time step is refined."""
    mpdata, upwind = (evidence.orders("fig3", name)["order_rms"] for name in ("mpdata", "upwind"))
    alone = {
        f"alone_{scheme}_{measure}": _order_on_a_fixed_grid(evidence, scheme, measure)
        for scheme in ("mpdata", "upwind")
        for measure in ("rms", "error")
    }
    return Finding(
        key="time",
        claim="3. MPDATA is second order in time; upwind is below first",
        where="Results, Fig. 3",
        published="2, and below 1",
        measured=ORDERS + " With Δt alone refined: MPDATA {alone_mpdata_rms}, upwind "
        "{alone_upwind_rms} (E: {alone_mpdata_error}, {alone_upwind_error}).",
        checks={
            "in Fig. 3, MPDATA's RMS order ≥ 1.65": within(mpdata, 1.65),
            "upwind's ≤ 1": within(upwind, high=1),
            "on a fixed grid too, MPDATA's ≥ 1.65": alone["alone_mpdata_rms"] >= 1.65,
        },
        facts=order_facts(evidence, "fig3")
        | order_facts(evidence, "time_only", "total_")
        | {key: f"{order:.2f}" for key, order in alone.items()},
    )


def best_options(evidence: Evidence) -> Finding:
    """Every valid mix of options along one curve of Fig. 3."""
    fitted = evidence.orders("options").set_index("scheme")
    orders, mixes = fitted["order_rms"], evidence.rows("options")["scheme"].nunique()
    theirs = orders.get("mpdata", 0.0)
    rivals = orders[orders.index.str.startswith("2-passes") | (orders.index == "mpdata")]
    plain = rivals[~rivals.index.str.contains("third")]
    return Finding(
        key="options",
        claim="6. The chosen options converge fastest in time",
        where="Results",
        published="Highest rate observed",
        measured="RMS order {theirs} (E: {theirs_error}), rank {rank} of {mixes} mixes, of which "
        "{unstable} blow up. Best: {best} (E: {best_error}), {best_name}. With two passes: "
        "{best_two}. Among two passes without third-order terms, the paper's has rank "
        "{plain_rank}.",
        checks={"within 0.01 of the best mix's RMS order": theirs >= orders.max() - 0.01},
        facts={
            "theirs": f"{theirs:.2f}",
            "theirs_error": f"{fitted['order_error'].get('mpdata', 0.0):.2f}",
            "rank": f"{(orders > theirs).sum() + 1}",
            "plain_rank": f"{(plain > theirs).sum() + 1}",
            "mixes": f"{mixes}",
            "unstable": f"{mixes - len(orders)}",
            "best": f"{orders.max():.2f}",
            "best_error": f"{fitted['order_error'][orders.idxmax()]:.2f}",
            "best_name": _in_words(orders.idxmax()),
            "best_two": f"{rivals.max():.2f}",
            "best_two_name": _in_words(rivals.idxmax()),
        },
    )


def _in_words(mix: str) -> str:
    words = {
        "nonoscillatory": "non-oscillatory",
        "infinite": "infinite gauge",
        "divergent": "divergent flow",
        "third": "third-order terms",
    }
    if mix == "mpdata":
        return "the paper's"
    passes, _, *options = mix.split("-")
    return ", ".join([f"{passes} passes", *(words[option] for option in options)])
