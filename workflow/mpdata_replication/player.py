"""Watch a stored run go from maturity to today, in a notebook."""

import ipywidgets as widgets
import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mpdata_replication.core import drawing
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


def draw_states(figure: Figure, run: StoredRun, frames: int = 4) -> list[tuple[Line2D, ...]]:
    """Draw a run at maturity and at `frames` later steps, and return the curves of each state.

    The upper panel is for the value. A scheme that writes diffusion as a velocity, as the paper's
    does, has a lower one too, for the effective Courant number at the faces between the nodes.
    """
    if figure.axes:
        raise PipelineError("draw_states needs an empty figure: to overlay runs, use draw_run")
    try:
        states, warning = list(replay(run, frames)), run_words.mishap(run)
    except PipelineError as error:  # such as a run on a plane, or a scheme whose file has moved
        states = [(run.point.maturity - run.steps * run.dt if run.blew_up else 0.0, run.values)]
        warning = f"{error}. Only its last state is shown. {run_words.mishap(run)}"
    is_1d_mpdata = run.point.options is not None and not run_words.is_on_a_plane(run)
    has_pseudo_velocity = is_1d_mpdata and run.point.velocity in ("start-of-step", "mid-step")
    panels = figure.subplots(1 + has_pseudo_velocity, sharex=True, squeeze=False)[:, 0]
    colours = mpl.colormaps["viridis_r"](np.linspace(0.15, 1, len(states)))
    for (time, psi), colour in zip(states, colours, strict=True):
        panels[0].plot(run.spots, psi, ".-", color=colour, label=f"t = {time:.3g} years")
        if has_pseudo_velocity:
            faces = np.sqrt(run.spots[1:] * run.spots[:-1])
            panels[1].plot(faces, effective_courant(run, psi), ".-", color=colour)
    curves = list(zip(*(panel.lines for panel in panels), strict=True))
    if has_pseudo_velocity:
        panels[1].set_ylabel("effective Courant number\n(dotted: the drift alone)")
        panels[1].axhline(-run.courant, color="k", linestyle=":")
    panels[0].set_ylabel("discounted value ψ\n(currency units)")
    label_spots(panels[-1], run)
    warn(panels[0], warning)
    figure.suptitle(run_words.title(run), size="medium")
    figure.legend(loc="outside lower center", ncols=5)
    return curves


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
        self.figure = Figure(INCHES)
        states = draw_states(self.figure, self.run, FRAMES)
        self._frames = [[(it.get_label(), it.get_ydata()) for it in state] for state in states]
        # The state at maturity stays in view, and the curves of the last state show each frame.
        self.curves = states[-1]
        for curve in (curve for state in states[1:-1] for curve in state):
            curve.remove()
        self.play.max = self.slider.max = len(self._frames) - 1
        self.play.disabled = self.slider.disabled = len(self._frames) == 1
        self._show_frame()
        self.figure.set_layout_engine("none")  # the panels now stay put, and frames come faster
        return Html(), as_html(self.figure, "The first frame of the player.")

    def _show_frame(self, _: object = None) -> None:
        """Draw the frame that the slider is at."""
        for curve, (label, y) in zip(self.curves, self._frames[self.slider.value], strict=True):
            curve.set(label=label, ydata=y)
        with drawing.style():
            self.figure.legends[0].remove()
            self.figure.legend(loc="outside lower center", ncols=2)
            self.picture.value = png_of(self.figure)
