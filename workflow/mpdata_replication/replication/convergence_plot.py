"""Figs. 2 and 3, log2 E against log2 of one parameter, drawn as the paper's captions describe them.

Each held value has a colour. Upwind's lines are thin and MPDATA's thick. A dotted and a solid black
guide have the slopes of first and second order.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from mpdata_replication.core import style
from mpdata_replication.core.orders import Sweep, fit
from mpdata_replication.core.words import extent
from mpdata_replication.csv_files import read_csv

SYMBOLS = {"courant": "C", "lambda2": "λ²"}
MOST_CURVES = 18  # in one panel, which is six schemes at three held values; more get a panel each
LINES = {"upwind": {"linewidth": style.THIN}, "mpdata": {"linewidth": style.THICK}}
DASHES = ("--", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)))  # for schemes other than the paper's


@dataclass(frozen=True)
class Layout:
    """The column `along` the abscissa, and the one that is `held` on each curve, with its `key`.

    E divides by the root of the number of steps, which adds a `bonus` to the slope of any order.
    """

    along: str
    held: str
    key: str
    bonus: float

    @property
    def sweep(self) -> Sweep:
        """How the orders of these curves are fitted."""
        return Sweep(self.along, (self.held,))


# At a fixed lambda^2 the steps go as 1 / C^2, and at a fixed C as 1 / lambda^2.
LAYOUTS = {
    2: Layout("courant", "lambda2_requested", "λ² = {:.4g}", bonus=1),
    3: Layout("lambda2", "courant_requested", "C ≈ {:.4g}", bonus=0.5),
}


def draw_fig2(figure: style.Figure, errors: str) -> None:
    """Draw the errors against the Courant number."""
    _draw(figure, read_csv(errors), LAYOUTS[2])


def draw_fig3(figure: style.Figure, errors: str) -> None:
    """Draw the errors against lambda^2."""
    _draw(figure, read_csv(errors), LAYOUTS[3])


def _draw(figure: style.Figure, errors: pd.DataFrame, layout: Layout) -> None:
    """One square panel or, if the curves would be too many to read, one for each scheme."""
    schemes = errors.groupby("scheme", sort=False)
    crowded = len(schemes) > 1 and len(schemes) * errors[layout.held].nunique() > MOST_CURVES
    groups = [runs for _, runs in schemes] if crowded else [errors]
    rows, columns = math.ceil(len(groups) / 2), min(2, len(groups))
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    lines, held = _scheme_lines(list(schemes.groups)), sorted(errors[layout.held].unique())
    for axes, runs in zip(panels, groups, strict=False):
        draw_curves(axes, runs, layout, held, lines)
        axes.set_title(style.scheme_label(str(runs["scheme"].iloc[0])) * crowded, size=9)
        axes.tick_params(labelbottom=True)
    for axes in panels[len(groups) :]:
        axes.remove()

    keys = [
        style.legend_key(
            fill(_with_order(str(name), runs, layout), 42), color="0.55", **lines[name]
        )
        for name, runs in schemes
    ]
    keys += guide_keys(layout) + held_keys(layout, held)
    legend_height = 0.2 * max(len(schemes) + 2, math.ceil(len(keys) / 2))
    figure.set_size_inches((6.4, 3 * rows + legend_height) if crowded else (5, 4.8 + legend_height))
    blanks = [style.legend_key("", linestyle="")] * max(0, len(schemes) + 2 - len(held))
    style.legend(figure, keys + blanks, "outside lower center", ncols=2, handlelength=3)


def _scheme_lines(schemes: list[Any]) -> dict[Any, dict[str, Any]]:
    """Plain lines for the paper's two schemes, and dashes and a marker for each further one."""
    others = zip(itertools.cycle(DASHES), itertools.cycle(style.MARKERS))
    return LINES | {
        name: {"linewidth": 1.2, "linestyle": dashes, "marker": marker, "markerfacecolor": "white"}
        for name, (dashes, marker) in zip(
            (x for x in schemes if x not in LINES), others, strict=False
        )
    }


def _with_order(scheme: str, runs: pd.DataFrame, layout: Layout) -> str:
    """A scheme's name, the orders of its RMS error, and how many of its runs blew up."""
    sound = runs[~runs["blew_up"]]
    orders = fit(sound, dict.fromkeys(sound["study"], layout.sweep))["order_rms"]
    remarks = [f"order {extent(orders)}"] * (len(orders) > 0)
    remarks += [f"{len(runs) - len(sound)} of {len(runs)} runs blew up"] * (len(sound) < len(runs))
    return ", ".join([style.scheme_label(scheme), *remarks])


def colour_of(value: float, held: list[float]) -> str:
    """The colour of one of the `held` values."""
    return style.COLOURS[held.index(value) % len(style.COLOURS)]


def draw_curves(
    axes: style.Axes, runs: pd.DataFrame, layout: Layout, held: list[float], lines: dict[Any, Any]
) -> None:
    """Draw each scheme's curves with its `lines`, and the guides. A blow-up is left out."""
    sound = runs[~runs["blew_up"]].sort_values(layout.along)
    sound = sound.assign(x=np.log2(sound[layout.along]), y=np.log2(sound["error"].clip(1e-300)))
    for (scheme, value), curve in sound.groupby(["scheme", layout.held]):
        dot = {"marker": "o"} if curve["x"].nunique() == 1 else {}  # one point makes no line
        axes.plot(curve["x"], curve["y"], color=colour_of(value, held), **dot | lines[scheme])
    axes.set(xlabel=f"log₂ {SYMBOLS[layout.along]}", ylabel="log₂ E (E in currency units)")
    if sound["x"].nunique() > 1:
        ends = np.array([sound["x"].min(), sound["x"].max()])
        # First order passes just above all the curves, and second order just below.
        for order, dashes, side in ((1, ":", 1), (2, "-", -1)):
            slope = order + layout.bonus
            offset = side * (np.max(side * (sound["y"] - slope * sound["x"])) + 0.4)
            axes.plot(ends, offset + slope * ends, dashes, color="k", linewidth=1.2)


def guide_keys(layout: Layout) -> list[style.Artist]:
    """The guides' entries in a legend."""
    return [
        style.legend_key(f"{name} order: slope {order + layout.bonus:g}", color="k", linestyle=line)
        for order, name, line in ((1, "first", ":"), (2, "second", "-"))
    ]


def held_keys(layout: Layout, held: list[float]) -> list[style.Artist]:
    """The `held` values' entries in a legend."""
    return [style.legend_key(layout.key.format(x), color=colour_of(x, held), lw=5) for x in held]
