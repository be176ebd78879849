"""Claims against choices: each claim's verdict, and a mark for what each trial does to it."""

from __future__ import annotations

from textwrap import fill
from typing import Any

from mpdata_replication.claims.ledger import Entry, Trial, read_ledger
from mpdata_replication.core import style
from mpdata_replication.core.study import Plot, Study
from mpdata_replication.core.variations import CHOICES

UNCHANGED, NOTE_TURNS, VERDICT_TURNS = "nothing changes", "a note changes", "the verdict changes"
TRIALS: dict[str, dict[str, Any]] = {
    UNCHANGED: {"marker": "o", "color": style.BLUE, "markersize": 3.5},
    NOTE_TURNS: {"marker": "^", "color": style.YELLOW, "markersize": 5.5},
    VERDICT_TURNS: {"marker": "s", "color": style.RED, "markersize": 5},
}
SPACING = 0.28  # between the marks of one column, in columns, unless they need to be closer
FIRST_EDGE = -1.4  # the column of verdicts is wider than the others, which are centred on 1, 2, ...


def draw(figure: style.Figure, findings: str) -> None:
    """Draw a row for each claim: its verdict, then a column of trials for each kind of choice."""
    entries = read_ledger(findings)
    figure.set_size_inches(6.4, 0.9 + 0.255 * len(entries))
    axes, first = figure.subplots(), (FIRST_EDGE + 0.5) / 2
    for row, entry in enumerate(entries):
        axes.text(first, row, entry.finding.verdict, ha="center", va="center", size=7.5)
        for column, choice in enumerate(CHOICES, start=1):
            effects = [_effect(entry, trial) for trial in entry.trials if trial.choice == choice]
            _mark(axes, column, row, effects)

    headings = [fill(text, 9, break_long_words=False) for text in CHOICES.values()]
    axes.set_xticks([first, *range(1, len(CHOICES) + 1)], ["verdict", *headings], size=6.5)
    axes.set_yticks(
        range(len(entries)), [fill(each.row()["claim"], 44) for each in entries], size=7
    )
    axes.set_xticks([column + 0.5 for column in range(len(CHOICES))], minor=True)
    axes.set_yticks([row + 0.5 for row in range(len(entries))], minor=True)
    axes.set(xlim=(FIRST_EDGE, len(CHOICES) + 0.5), ylim=(len(entries) - 0.5, -0.5))
    axes.xaxis.tick_top()
    axes.tick_params(which="both", length=0)
    axes.grid(visible=False)
    axes.grid(visible=True, which="minor")
    axes.axvline(0.5, color="k", linewidth=0.8)
    lines = [style.legend_key(label, linestyle="", **mark) for label, mark in TRIALS.items()]
    spacing = {"handletextpad": 0.0, "columnspacing": 0.8}
    style.legend(figure, lines, "outside lower center", ncols=len(lines), fontsize=7, **spacing)


def _effect(entry: Entry, trial: Trial) -> str:
    """What a trial does to the finding."""
    if trial.verdict != entry.finding.verdict:
        return VERDICT_TURNS
    return NOTE_TURNS if entry.turns(trial) else UNCHANGED


def _mark(axes: style.Axes, column: int, row: int, effects: list[str]) -> None:
    """Mark the `effects` side by side in one cell."""
    for i, effect in enumerate(effects):
        spacing = min(SPACING, 0.9 / len(effects))
        axes.plot(column + spacing * (i - (len(effects) - 1) / 2), row, **TRIALS[effect])


CAPTION = "Each claim's verdict, and what other choices, one at a time, do to it."
PLOT = Plot(name="variations", caption=CAPTION, inputs=("tables/findings.json",), draw=draw)
STUDY = Study(name="robustness", plots=[PLOT])  # it has no runs of its own
