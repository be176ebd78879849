"""The points of Figs. 2 and 3 and of the authors' figures, in words, each with its run.

A table of points has a row for each: the `title` of its figure, its `curve`, where on the curve it
is `at`, its `x` and `y` with the `x_label` and `y_label`, and a sentence `about` it.
"""

import numpy as np
import pandas as pd

from mpdata_replication.core.style import scheme_label
from mpdata_replication.replication import authors

COMPARISON = authors.TABLE
# For each figure of log₂ E: the column along its curves, and the one that a curve holds fixed.
FIGURES = {"fig2": ("courant", "lambda2"), "fig3": ("lambda2", "courant")}
_AXES = {"courant": "log₂ C", "lambda2": "log₂ λ²"}
_HELD = {"courant": ", C ≈ {:.4g}", "lambda2": ", λ² = {:.4g}"}


def points(study: str, errors: pd.DataFrame) -> pd.DataFrame:
    """The points of Fig. 2 or 3, from its study's `errors`. A run that blew up has no `y`."""
    asked = errors.assign(courant=errors["courant_requested"], lambda2=errors["lambda2_requested"])
    y = np.log2(errors["error"].clip(lower=np.finfo(float).tiny)).mask(errors["blew_up"])
    rows = _placed(asked.assign(y=y, title=f"Fig. {study[-1]}"), study)
    values = ("log₂ E is " + rows["y"].map(_signed)).mask(rows["blew_up"], "the run blew up")
    return rows.assign(about=rows["curve"] + ", at " + rows["at"] + ": " + values + ".")


def authors_points(comparison: pd.DataFrame) -> pd.DataFrame:
    """The points that were read from the authors' figures, with our value of each as `y`."""
    number = comparison["figure"].astype(str).str[-1]
    titles = "The " + comparison["source"] + "'s Fig. " + number
    named = comparison.assign(study="authors", y=comparison["ours"], title=titles)
    figures = named.groupby("title", sort=False)
    rows = pd.concat([_placed(each, f"fig{title[-1]}") for title, each in figures])
    rows["curve"] = rows["title"] + ", " + rows["curve"]
    sentence = "{0.curve}, at {0.at}: theirs is {0.published:.4g}, and ours {0.ours:.4g}."
    return rows.assign(about=list(map(sentence.format, rows.itertuples())))


def _placed(rows: pd.DataFrame, figure: str) -> pd.DataFrame:
    """The `rows` of one figure curve by curve, with the place of each."""
    rows = rows.assign(curve=rows["scheme"].map(scheme_label), rank=rows["scheme"].factorize()[0])
    if figure in FIGURES:
        along, held = FIGURES[figure]
        rows["curve"] += rows[held].map(_HELD[held].format)
        rows = rows.assign(x=np.log2(rows[along]), x_label=_AXES[along], y_label="log₂ E")
    else:
        held = "courant"
        rows = rows.assign(x=np.log(rows["spot"].astype(float)), x_label="ln S", y_label="error")
    # The abscissae get as many decimals as it takes to tell the points of a curve apart.
    spellings = (rows["x"].map(lambda x, n=n: _signed(x, n)) for n in range(2, 18))
    words = next(each for each in spellings if each.nunique() == rows["x"].nunique())
    return rows.assign(at=rows["x_label"] + " = " + words).sort_values(["rank", held, "x"])


def _signed(number: float, decimals: int = 2) -> str:
    """A number with a true minus sign, as on the figures' axes."""
    return f"{number:.{decimals}f}".replace("-", "−")
