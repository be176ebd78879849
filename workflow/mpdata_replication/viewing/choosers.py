"""Menus that lead from a point of a figure, or from a cell of Table 1, to its run."""

from collections.abc import Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import pandas as pd
from matplotlib.figure import Figure

from mpdata_replication.core import drawing, style
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.documents.pages import run_words, sweeps, table1
from mpdata_replication.documents.pages.markup import Html, part
from mpdata_replication.files import PipelineError
from mpdata_replication.results import NotBuiltError, Results
from mpdata_replication.viewing.pictures import as_html
from mpdata_replication.viewing.run_plot import RUN_ALT, draw_run


class Chooser:
    """Menus that together pick one of some `rows`, each of which names a `study` and a `point`.

    `first` gives each menu's column of the rows, and its first choice. A menu offers only what the
    menus before it leave. `controls` are widgets that show the run in place of still pictures.
    Without a kernel, as in an exported page, the still view of the first choice shows.
    """

    def __init__(
        self,
        results: Results,
        rows: pd.DataFrame,
        first: Mapping[str, str],
        controls: Sequence[widgets.Widget] = (),
    ) -> None:
        self._results, self._rows = results, rows
        look = {"style": {"description_width": "initial"}, "layout": {"width": "max-content"}}
        self.menus = {
            name: widgets.Dropdown(options=[words], description=name, **look)
            for name, words in first.items()
        }
        self.view, self._controls = widgets.HTML(), widgets.VBox(controls)
        menus = widgets.HBox(list(self.menus.values()), layout={"flex_flow": "row wrap"})
        self._box = widgets.VBox([menus, self.view, self._controls])
        self._choose()

    @property
    def run(self) -> StoredRun:
        """The run that the menus name."""
        return self._results.run(self._row["study"], self._row["point"])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """The forms in which Jupyter can show the chooser: as widgets, or as its present view."""
        still = {"text/html": self._still._repr_html_(), "text/plain": self._row["point"]}
        return dict(self._box._repr_mimebundle_()) | still

    def _choose(self, change: object = None) -> None:
        """Refill the menus, and show the run that they name, or why it cannot be shown."""
        rows = self._rows
        for name, menu in self.menus.items():
            if change:
                menu.unobserve(self._choose, "value")  # or refilling would count as a choice
            options, chosen = tuple(rows[name].unique()), menu.value
            menu.options, menu.value = options, chosen if chosen in options else options[0]
            menu.observe(self._choose, "value")
            rows = rows[rows[name] == menu.value]
        self._row, self._controls.layout.display = rows.iloc[0], None
        try:
            with drawing.style():
                words, pictures = self._describe(self._row)
        except PipelineError as error:
            if not change:
                raise
            # Jupyter hides an error that a menu causes, so it takes the place of the last run.
            self._controls.layout.display = "none"
            words, pictures = Html("<p role='alert'>{}</p>").format(error), Html()
        self._still = words + pictures
        self.view.value = (words if self._controls.children else self._still)._repr_html_()

    def _describe(self, row: pd.Series) -> tuple[Html, Html]:
        """Words and pictures for the chosen `row`, whose `about` says what it is."""
        draw_run(figure := Figure(figsize=(7.5, 4.2)), run := self.run)
        return part("chosen", row["about"], run, run_words.mishap(run)), as_html(figure, RUN_ALT)


class FigurePoint(Chooser):
    """Choose a point of "fig2" or "fig3", or of the figures of the "authors", and see its run."""

    def __init__(self, results: Results, study: str) -> None:
        if study == "authors":
            rows = sweeps.authors_points(results.table(sweeps.COMPARISON))
        elif study in sweeps.FIGURES:
            rows = sweeps.points(study, results.rows(study))
        else:
            raise NotBuiltError(f"{study} has no figure of points: choose fig2, fig3 or authors")
        super().__init__(results, rows, rows.iloc[len(rows) * 3 // 4][["curve", "at"]])

    def _describe(self, row: pd.Series) -> tuple[Html, Html]:
        """Add a picture of the point's figure, with its curve in colour and a ring around it."""
        words, run = super()._describe(row)
        figure = Figure(figsize=(7.5, 3.3))
        axes = figure.add_subplot(xlabel=row["x_label"], ylabel=row["y_label"], title=row["title"])
        points = self._rows[self._rows["title"] == row["title"]].dropna(subset="y")
        for _, curve in points.groupby("curve"):
            axes.plot(curve["x"], curve["y"], ".-", color="0.8")
        curve = points[points["curve"] == row["curve"]]
        keys = axes.plot(curve["x"], curve["y"], "o-", color=style.BLUE, label=row["curve"])
        if "published" in curve:
            keys += axes.plot(curve["x"], curve["published"], "kx", label="the authors' points")
        axes.plot(row["x"], row["y"], "ko", markersize=14, fillstyle="none")
        style.legend(figure, keys, "outside lower center", ncols=2)
        return words, as_html(figure, f"{row['title']}. A ring marks {row['about']}") + run


class TableCell(Chooser):
    """Choose a cell of Table 1, and see its run. It starts at the first that is not the paper's."""

    def __init__(self, results: Results) -> None:
        results.table("errors.csv")  # so that a missing table is reported as usual
        cells = pd.concat(table1.versions(results.folder))
        rows = cells.assign(
            T=cells["maturity"].map("{:.12g}".format),
            spot=cells["spot"].map("{:.12g}".format),
            column=cells["heading"],
        )
        first = rows.iloc[rows["agrees"].argmin() if "agrees" in rows else 0]
        super().__init__(results, rows, first[["procedure", "T", "spot", "column"]])
