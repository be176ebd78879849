"""Draw runs in the words of Fig. 1: the solution, the reference and the error of each."""

import textwrap
from itertools import cycle
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mpdata_replication.core import style
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.documents.pages import run_words

RUN_ALT = "The run's values and its reference against the price of the asset, and below, its error."
ALERT = "#B42300"  # a red that is dark enough for small text
_RUNS_ON: WeakKeyDictionary[Figure, list[StoredRun]] = WeakKeyDictionary()


def draw_run(figure: Figure, run: StoredRun) -> None:
    """Draw a run's values beside its reference, and its error below. Call again to overlay runs.

    A run that did not reach today has neither, since today's reference says nothing about it.
    """
    runs = _RUNS_ON[figure] = [*_RUNS_ON.get(figure, []), run] if figure.axes else [run]
    figure.clear()  # the panels, the title and the legend all depend on the whole set of runs
    panels = figure.subplots(
        1 + any(map(run_words.reached_today, runs)), squeeze=False, sharex=True
    )
    top, bottom = panels[0, 0], panels[-1, 0]
    if len(runs) == 1 and not run_words.is_on_a_plane(run):
        american = run.point.exercise == "american"
        payoff = run.payoff if american else run.terminal
        label = "payoff" if american else "discounted payoff, at maturity"
        top.plot(run.spots, payoff, color=style.PURPLE, linewidth=1, label=label)
    for each, colour in zip(runs, cycle(style.COLOURS)):
        solved = run_words.reached_today(each)
        name = style.scheme_label(each.point.scheme) if len(runs) == 1 else run_words.name(each)
        line = ".-" if len(each.spots) <= 150 else "-"  # more dots would merge into a thick line
        label = f"{name}, {'today' if solved else 'where the run ends'}"
        top.plot(each.spots, each.values, line, color=colour, label=label)
        if solved:
            label = f"{run_words.reference(each)}, today"
            top.plot(each.spots, each.reference, "k--", linewidth=0.8, label=label)
            bottom.plot(each.spots, each.values - each.reference, line, color=colour)
            bottom.set_ylabel("numerical − reference\n(currency units)")
    top.set_ylabel("value (currency units)")
    figure.suptitle(run_words.title(*runs), size="medium")
    keys = {line.get_label(): line for line in top.lines}
    style.legend(figure, list(keys.values()), "outside lower center", ncols=1 if runs[1:] else 3)
    label_spots(bottom, runs[0])
    warn(top, " ".join(filter(None, map(run_words.mishap, runs))))


def label_spots(axes: Axes, run: StoredRun) -> None:
    """Make the horizontal axis that of the asset's price, logarithmic if the run spans decades."""
    axes.set_xlabel("price of the asset S (currency units)")
    if (span := run.spots[-1] / run.spots[0]) > 10:
        axes.set_xscale("log")
        style.plain_log_ticks(axes.xaxis, at=(1, 2, 5) if span < 1e4 else (1,))


def warn(axes: Axes, text: str) -> None:
    """Put a warning above a panel, where it hides no data. An empty `text` puts none."""
    if text:
        axes.set_title(textwrap.fill(text, 90), color=ALERT, weight="bold", size="medium")
