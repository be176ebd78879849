"""Fig. 1: the European contract on one coarse grid."""

from collections.abc import Iterator

import numpy as np

from mpdata_replication.claims.findings import PAPERS, Claim, Finding
from mpdata_replication.config.published import published
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.thresholds import ROUND_OFF, within
from mpdata_replication.core.variations import (
    DX_KEPT,
    EVERY_STEP,
    HALF_CELL,
    NARROWER,
    OTHER_THRESHOLDS,
    ROUNDED_DOWN,
    WIDER,
    moved_nodes,
)
from mpdata_replication.replication import fig1_plot

SIZE_TOLERANCE = 0.5  # the paper says "about": a count may be this share above or below its own
EDGE_SHARE = 0.01  # of the largest error: the most that we still call small at an edge
RERUNS = (
    moved_nodes(0.25, "a quarter of a cell"),
    HALF_CELL,
    moved_nodes(0.75, "three quarters of a cell"),
    ROUNDED_DOWN,
    DX_KEPT,
    WIDER,
    NARROWER,
    EVERY_STEP,
)


def points(settings: Settings) -> Iterator[Point]:
    """The one run that the figure shows."""
    section = settings["fig1"]
    return grid_points("fig1", settings["european"], section, named(settings, section["scheme"]))


def figure_1(evidence: Evidence) -> Finding:
    """Claim 1: the size of the grid, the solution's bounds, and where its error lies.

    These are what the paper's text says of the figure. An oscillation is reported here, but counts
    against claim 11 alone.
    """
    (run,), theirs, thresholds = evidence.runs("fig1"), published()["fig1"], evidence.thresholds
    factor = 1 + SIZE_TOLERANCE * thresholds.leeway
    sizes = (run.steps / theirs["steps"], run.cells / theirs["cells"])

    error, tenth = np.abs(run.values - run.reference), max(1, run.cells // 10)
    at_edges = max(error[:tenth].max(), error[-tenth:].max())
    edge_share = EDGE_SHARE * thresholds.leeway

    # The corridor's value should only fall as the price rises, so any rise is an oscillation.
    rises = np.diff(run.values)
    rise, lowest = max(0.0, rises.max()), run.values.min()
    if evidence.looks_at_every_step(usually=False):
        rise, lowest = run.history[:, 0].max(), run.history[:, 1].min()
    least = thresholds.wiggle * run.payoff.max()
    cap = run.terminal.max()
    return Finding(
        key="figure",
        number=1,
        claim="Fig. 1's run is small, bounded, and most accurate at the edges",
        kind=PAPERS,
        where="Results, Fig. 1",
        published=f"About {theirs['steps']} steps and {theirs['cells']} cells; no overshoot",
        measured="Judged by the paper's text, as we never saw its figures. {steps} steps on "
        "{cells} cells. The values stay between 0 and {cap}. The error is {edges} at the edges and "
        "at most {worst}. A rise of up to {rise} counts under claim 11.",
        checks={
            f"both counts within a factor of {factor:g}": within(sizes, 1 / factor, factor),
            "values between 0 and the largest discounted payoff": within(
                [lowest, run.values.max()], 0, cap + ROUND_OFF
            ),
            f"error in each outer tenth under {edge_share:.0%} of the largest": (
                at_edges < edge_share * error.max()
            ),
        },
        facts={
            "steps": f"{run.steps}",
            "cells": f"{run.cells}",
            "cap": f"{cap:.2f}",
            "rises": f"{(rises > least).sum()}",
            "rise": f"{rise:.3f}",
            "rise_share": f"{rise / run.payoff.max():.2%}",
            "edges": f"{at_edges:.1e}",
            "worst": f"{error.max():.2f}",
        },
    )


def numbers(evidence: Evidence) -> dict[str, str]:
    """The size of the grid, for the caption of any experiment's figure."""
    return {f"fig1.{size}": f"{evidence.rows('fig1')[size].iloc[0]}" for size in ("steps", "cells")}


STUDY = Study(
    name="fig1",
    section="fig1",
    keys={"scheme": "scheme", "courant": "positive", "lambda2": "positive"},
    points=points,
    needs_the_paper=False,
    plots=[
        Plot(
            name="fig1",
            caption="One run: the terminal condition, the numerical and analytical solutions, "
            "and their difference.",
            inputs=("runs/fig1", "errors/fig1.csv"),
            draw=fig1_plot.draw,
            in_the_original=True,
            in_the_readme=True,
        )
    ],
    reruns=RERUNS,
    claims=[Claim(figure_1, (*RERUNS, *OTHER_THRESHOLDS))],
    numbers=numbers,
    record=lambda evidence: evidence.errors_by_point("fig1"),
)
