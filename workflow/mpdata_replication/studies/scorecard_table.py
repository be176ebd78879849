"""The scorecard as people read it: in a terminal, in the article, and as a picture."""

from __future__ import annotations

from textwrap import fill

import pandas as pd

from mpdata_replication.checks.stability import SCAN
from mpdata_replication.core import style
from mpdata_replication.core.thresholds import MARGIN
from mpdata_replication.csv_files import read_csv
from mpdata_replication.latex import escape, measured, tabular

HEADINGS = {  # each is broken into two lines at its first space
    "order_in_space": "order in space",
    "order_in_time": "order in time",
    "order_together": "order together",
    "lowest": "lowest value",
    "oscillation": "wiggle, any step",
    "final_oscillation": "wiggle, today",
    "nonlinearity": "non- linearity",
    "stable_from": "stable from λ²",
    "error_for_work": "error for work",
}
REMARK = (
    "The order in time is on fixed cells; the order together lets Δx and Δt shrink in proportion. "
    "The lowest value, the wiggles and the nonlinearity are shares of the payoff. The error is for "
    "equal cell-steps (cells × steps), but a cell-step's cost differs between schemes."
)
ROUND_OFF = 1e-12  # a share of the payoff that is smaller than this prints as 0
GOOD, POOR = "#D6EAF8", "#FDEBD0"  # the picture's shades, blue and orange


def _number(cell: object) -> float | None:
    """A cell's value, or None if it holds words. A column with any words is read back as text."""
    number = pd.to_numeric(cell, errors="coerce")
    return None if pd.isna(number) else float(number)


def _text(column: str, cell: object) -> str:
    if (number := _number(cell)) is None:
        return str(cell)
    if column.startswith("order"):
        return f"{number:.2f}"
    if column == "stable_from":
        return f"≤ {number:g}" if number == min(SCAN) else f"{number:g}"
    return "0" if abs(number) < ROUND_OFF else f"{number:.1e}"


def printed(table: pd.DataFrame) -> pd.DataFrame:
    """The scorecard as text, under headings in words."""
    columns = {
        heading.replace("- ", ""): [_text(column, cell) for cell in table[column]]
        for column, heading in HEADINGS.items()
    }
    return pd.DataFrame({"scheme": table["scheme"], **columns})


def _two_lines(heading: str) -> list[str]:
    return heading.split(" ", 1)


def to_text(table: pd.DataFrame) -> str:
    """The scorecard for a terminal, with what any scheme's code raised."""
    texts = printed(table).set_index("scheme").rename_axis(None)
    texts.columns = pd.MultiIndex.from_tuples(map(_two_lines, HEADINGS.values()))
    with pd.option_context("display.multi_sparse", False):
        lines = [texts.to_string(), fill(REMARK, 100)]
    faults = (f"{row.scheme} raised: {row.fault}" for row in table.itertuples() if row.fault)
    return "\n".join([*lines, *faults])


def to_latex(table: pd.DataFrame) -> str:
    """The scorecard for the article."""
    stacked = (r"\\".join(map(escape, _two_lines(heading))) for heading in HEADINGS.values())
    header = ["", *(rf"\shortstack[r]{{\strut {lines}\strut}}" for lines in stacked)]
    rows = ([escape(name), *map(measured, cells)] for name, *cells in printed(table).to_numpy())
    return tabular("l" + "r" * len(HEADINGS), header, rows)


def _shade(column: str, cell: object) -> str:
    """Blue for second order or no fault at all, orange for less, and white where no bar is set."""
    if (number := _number(cell)) is None:
        return POOR
    if column in ("stable_from", "error_for_work"):
        return "white"
    is_good = number >= 2 - MARGIN if column.startswith("order") else abs(number) < ROUND_OFF
    return GOOD if is_good else POOR


def draw(figure: style.Figure, path: str) -> None:
    """Draw the scorecard as a shaded table."""
    table = read_csv(path)
    texts = printed(table).drop(columns="scheme")
    figure.set_size_inches(8.2, 1.2 + 0.26 * len(table))
    axes = figure.subplots()
    for across, column in enumerate(HEADINGS):
        for down, cell in enumerate(table[column]):
            axes.bar(across, 1, 1, down - 0.5, color=_shade(column, cell), edgecolor="0.8")
            words = fill(texts.iloc[down, across].replace("-", "−"), 10)
            axes.text(across, down, words, ha="center", va="center", size=8, linespacing=0.9)
    axes.set_xticks(range(len(HEADINGS)), ["\n".join(_two_lines(x)) for x in HEADINGS.values()])
    axes.set_yticks(range(len(table)), table["scheme"])
    axes.set(xlim=(-0.5, len(HEADINGS) - 0.5), ylim=(len(table) - 0.5, -0.5))
    axes.xaxis.tick_top()
    axes.tick_params(length=0)
    axes.grid(visible=False)
    key = f"Blue: an order of {2 - MARGIN:g} or more, or none of the fault. "
    figure.supxlabel(fill(key + REMARK, 135), size=8)
