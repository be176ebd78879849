"""Watch a stored run go from maturity to today, in a notebook."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mpdata_pricing.arrays import Array
from mpdata_replication.core import drawing, style
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.documents.pages import run_words
from mpdata_replication.documents.pages.markup import Html
from mpdata_replication.files import PipelineError
from mpdata_replication.results import Results, effective_courant, replay
from mpdata_replication.viewing.choosers import Chooser
from mpdata_replication.viewing.pictures import as_html, png_of
from mpdata_replication.viewing.run_plot import label_spots, warn

FRAMES = 40
MILLISECONDS_A_FRAME = 200  # about as fast as matplotlib draws them
INCHES = (7.5, 5)

States = Sequence[tuple[float, Array]]  # the time, and the discounted value at each node


def draw_states(figure: Figure, run: StoredRun, frames: int = 4) -> None:
    """Draw a run's value and effective Courant number at maturity, and at `frames` later steps."""
    if figure.axes:
        raise PipelineError("draw_states needs an empty figure: to overlay runs, use draw_run")
    states, warning = _states(run, frames)
    add_curves = _panels(figure, run, states, warning)
    colours = mpl.colormaps["viridis_r"](np.linspace(0.15, 1, len(states)))
    for (time, psi), colour in zip(states, colours, strict=True):
        add_curves(psi, f"t = {time:.3g} years", colour)
    figure.legend(loc="outside right center")


class Player(Chooser):
    """Menus of the runs in `results`, a play button, a slider, and the picture that they control.

    It starts at the given `study` and `point`.
    """

    def __init__(self, results: Results, study: str, point: str) -> None:
        results.run(study, point)  # a wrong name is reported here, with the nearest right ones
        rows = pd.concat([results.table("errors.csv"), results.rows(study)])
        self.play = widgets.Play(interval=MILLISECONDS_A_FRAME)
        self.slider = widgets.IntSlider(description="frame")
        self.picture = widgets.Image(layout={"object_fit": "contain", "object_position": "left"})
        widgets.jslink((self.play, "value"), (self.slider, "value"))
        controls = [widgets.HBox([self.play, self.slider]), self.picture]
        super().__init__(results, rows, {"study": study, "point": point}, controls)
        self.studies, self.points = self.menus.values()
        self.slider.observe(self._show_frame, "value")

    def _describe(self, row: pd.Series) -> tuple[Html, Html]:
        """Make the chosen run again, and go back to its maturity."""
        self.play.playing, self.play.value, self.slider.value = False, 0, 0
        self._run = self.run
        self._states, warning = _states(self._run, FRAMES)
        self.figure = Figure(INCHES)
        add_curves = _panels(self.figure, self._run, self._states, warning)
        if len(self._states) > 1:
            add_curves(self._run.terminal, "at maturity", "0.8")
        self.curves = add_curves(self._states[0][1], "at t", style.BLUE)
        self.figure.legend(loc="outside lower center", ncols=3)
        self.play.max = self.slider.max = len(self._states) - 1
        self.play.disabled = self.slider.disabled = len(self._states) == 1
        self._show_frame()
        self.figure.set_layout_engine("none")  # the panels now stay put, and frames come faster
        return Html(), as_html(self.figure, "The first frame of the player.")

    def _show_frame(self, _: object = None) -> None:
        """Draw the frame that the slider is at."""
        time, psi = self._states[self.slider.value]
        for curve, heights in zip(self.curves, _heights(self._run, psi), strict=True):
            curve.set_ydata(heights)
        with drawing.style():
            self.figure.suptitle(f"{run_words.title(self._run)}, t = {time:.3f}", size="medium")
            self.picture.value = png_of(self.figure)


def _states(run: StoredRun, frames: int) -> tuple[States, str]:
    """The states of a run, and a warning if they do not go all the way from maturity to today."""
    try:
        return list(replay(run, frames)), run_words.mishap(run)
    except PipelineError as error:  # such as a run on a plane, or a scheme whose file has moved
        end = run.point.maturity - run.steps * run.dt if run.blew_up else 0.0
        warning = f"{error}. Only its last state is shown. {run_words.mishap(run)}"
        return [(end, run.values)], warning


def _has_pseudo_velocity(run: StoredRun) -> bool:
    """Whether the run's scheme writes diffusion as a velocity, as the paper's does."""
    is_mpdata_on_a_line = run.point.options is not None and not run_words.is_on_a_plane(run)
    return is_mpdata_on_a_line and run.point.velocity in ("start-of-step", "mid-step")


def _heights(run: StoredRun, psi: Array) -> list[Array]:
    """What each panel shows of the state `psi`."""
    return [psi, effective_courant(run, psi)] if _has_pseudo_velocity(run) else [psi]


def _panels(
    figure: Figure, run: StoredRun, states: States, warning: str
) -> Callable[[Array, str, Any], list[Line2D]]:
    """Make panels that fit all `states`. Returns a function that draws one state on them.

    The upper panel is for the value. A scheme with a pseudo-velocity has a lower one too, for the
    effective Courant number at the faces between the nodes.
    """
    figure.suptitle(run_words.title(run), size="medium")
    panels = figure.subplots(1 + _has_pseudo_velocity(run), sharex=True, squeeze=False)[:, 0]
    places = [run.spots, np.sqrt(run.spots[1:] * run.spots[:-1])][: len(panels)]
    panels[0].set_ylabel("discounted value ψ\n(currency units)")
    for lower in panels[1:]:
        lower.set_ylabel("effective Courant number")
        lower.axhline(-run.courant, color="k", linestyle=":", label="the drift alone")
    label_spots(panels[-1], run)
    warn(panels[0], warning)
    for _, psi in states:
        for axes, x, y in zip(panels, places, _heights(run, psi), strict=True):
            axes.update_datalim(np.column_stack([x, y]))

    def add_curves(psi: Array, label: str, colour: Any) -> list[Line2D]:
        drawn = zip(panels, places, _heights(run, psi), strict=True)
        curves = [axes.plot(x, y, ".-", color=colour)[0] for axes, x, y in drawn]
        curves[0].set_label(label)
        return curves

    return add_curves
