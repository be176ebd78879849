"""Fig. 1: the European contract on one coarse grid."""

from collections.abc import Iterator

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.sweeps import grid_points
from mpdata_replication.core.variations import (
    DX_KEPT,
    EVERY_STEP,
    HALF_CELL,
    NARROWER,
    ROUNDED_DOWN,
    WIDER,
    moved_nodes,
)
from mpdata_replication.replication import fig1_plot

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
    section, case = settings["fig1"], cases.european(settings)
    return grid_points("fig1", [case], section, named(settings, section["scheme"]))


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
    numbers=numbers,
    record=lambda evidence: evidence.errors_by_point("fig1"),
)
