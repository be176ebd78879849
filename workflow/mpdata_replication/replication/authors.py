"""The authors' own Figs. 1-3, from their poster and a slide: a run for each point, set beside it.

`config/published.yaml` has their values, and says where they are from and how they were read.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_pricing.transport.scheme import MPDATA, UPWIND
from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, as_shipped, published, switched
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import slope
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.sweeps import cross, on_grids
from mpdata_replication.core.words import count, extent
from mpdata_replication.latex import measured
from mpdata_replication.replication import authors_plot, convergence

NAME, TABLE = "authors", "tables/figures_comparison.csv"
SCHEMES = {"upwind": switched("upwind", UPWIND), "mpdata": switched("mpdata", MPDATA)}
FULLY_THIRD_ORDER = "mpdata-fully-third-order"
COLUMNS = ["source", "figure", "scheme", "courant", "lambda2", "spot", "published", "ours"]
COLUMNS += ["gap", "tolerance", "agrees", "point"]
# Besides the paper's switches and the fully third-order scheme, this many were tried on the slide:
# other guards, limiters, coefficients and terms in time. Each try weakens what a match proves.
FURTHER_CANDIDATES = 10


def plotted() -> pd.DataFrame:
    """The points of the poster's Figs. 2 and 3."""
    sweeps = published()["poster"]["sweeps"]
    return pd.DataFrame(sweeps["rows"], columns=sweeps["columns"])


def grids(figure: int, scheme: str = "mpdata") -> list[Point]:
    """The poster's corridor on each grid of one of its figures."""
    rows = plotted().query("figure == @figure and scheme == @scheme").itertuples()
    case = cases.poster(case=f"poster{figure}", variant=f"poster{figure}")
    return [replace(case, courant=row.courant, lambda2=row.lambda2) for row in rows]


def points(settings: Settings) -> Iterator[Point]:
    """The poster's Figs. 2 and 3 in the order of their points, its Fig. 1, and the slide's."""
    for figure in (2, 3):
        for name, scheme in SCHEMES.items():
            yield from cross(NAME, grids(figure, name), [scheme])
    poster = on_grids(
        cases.poster(case="poster1", variant="poster1"), published()["poster"]["fig1"]
    )
    yield from cross(NAME, poster, [SCHEMES["mpdata"]])
    slide = cases.european(settings, case="slide1", variant="slide1")
    both = [SCHEMES["mpdata"], as_shipped(FULLY_THIRD_ORDER)]
    yield from cross(NAME, on_grids(slide, published()["slide"]["fig1"]), both)


def _sweeps(evidence: Evidence) -> pd.DataFrame:
    """The poster's Figs. 2 and 3 beside ours.

    A point agrees if the gap is no more than the plot can be read to, plus what one node more or
    less does to the mean in E: the poster does not say where its domain ends.
    """
    theirs = plotted().sort_values(["figure", "scheme"], ascending=[True, False], kind="stable")
    ours = evidence.rows(NAME).iloc[: len(theirs)]
    one_node = np.log2(ours["cells"] / (ours["cells"] - 1)) / 2
    return theirs.reset_index(drop=True).assign(
        source="poster",
        spot=ours["spot"],
        published=lambda rows: rows["log2_error"],
        ours=np.log2(ours["error"]),
        tolerance=published()["poster"]["sweeps"]["read_to"] + one_node,
        point=ours["point"],
    )


def _first_figures(evidence: Evidence) -> Iterator[pd.DataFrame]:
    """The errors in the poster's and the slide's Fig. 1, beside ours at the same nodes."""
    for run in (run for run in evidence.runs(NAME) if run.point.case in ("poster1", "slide1")):
        source = run.point.case.removesuffix("1")
        theirs = published()[source]["fig1"]
        rows = pd.DataFrame(theirs["errors"], columns=["spot", "published"])
        nodes = [np.abs(np.log(run.spots / spot)).argmin() for spot in rows["spot"]]
        grid = {"courant": run.point.courant, "lambda2": run.point.lambda2}
        yield rows.assign(source=source, figure=1, scheme=run.point.scheme, **grid).assign(
            ours=(run.values - run.reference)[nodes],
            tolerance=theirs["read_to"],
            point=run.point.name,
        )


def comparison(evidence: Evidence) -> list[pd.DataFrame]:
    """A row for each value that was read from the authors' figures."""
    rows = pd.concat([_sweeps(evidence), *_first_figures(evidence)], ignore_index=True)
    return [rows.eval("gap = ours - published").eval("agrees = abs(gap) <= tolerance")[COLUMNS]]


def agreement(table: pd.DataFrame) -> str:
    """How many points of the poster's Figs. 2 and 3 agree with ours, as "119 of 124"."""
    return count(table.query("figure > 1")["agrees"])


def numbers(evidence: Evidence) -> dict[str, str]:
    """The sizes of the gaps, and the slopes of the authors' own curves."""
    table = evidence.table(TABLE).eval("size = abs(gap)")
    sweeps, poster = table.query("figure > 1"), table.query("figure == 1 and source == 'poster'")
    slide, misses = table.query("source == 'slide'"), sweeps.query("not agrees")
    curves_missed = {f"{x.figure} {x.scheme} {x.lambda2:g}" for x in misses.itertuples()}
    above = poster["spot"] > cases.poster().strikes[1]
    shares = poster["size"] / poster["published"].abs().max()
    found = {
        "agree": agreement(table),
        "median_gap": f"{sweeps['size'].median():.3f}",
        "tolerance": extent(sweeps["tolerance"], 3),
        "misses": f"{len(misses)}",
        "missing_curves": " ".join(sorted(curves_missed)),
        "worst_gap": f"{sweeps['size'].max():.2f}",
        "next_gap": f"{sweeps['size'].nlargest(2).iloc[1]:.2f}",
        "poster1.above": f"{shares[above].max():.1%}",
        "poster1.below": f"{shares[~above].max():.0%}",
        "slide.worst": f"{slide['published'].abs().max():.2f}",
        "slide.candidates": f"{FURTHER_CANDIDATES}",
    }
    for scheme, rows in slide.groupby("scheme"):
        found[f"slide.{scheme}.worst"] = f"{rows['ours'].abs().max():.2f}"
        found[f"slide.{scheme}.gap"] = f"{rows['size'].max():#.2g}"
    for scheme, rows in plotted().query("figure == 3").groupby("scheme"):
        curves = (curve for _, curve in rows.groupby("courant"))
        slopes = [slope(curve["lambda2"], 2 ** curve["log2_error"]) for curve in curves]
        found[f"fig3.{scheme}"] = extent(pd.Series(slopes))
    return {f"{NAME}.{key}": measured(text) for key, text in found.items()}


def record(evidence: Evidence) -> dict[str, float]:
    """Each run's error, and how many points agree."""
    agreeing = evidence.table(TABLE).query("figure > 1")["agrees"].sum()
    return evidence.errors_by_point(NAME) | {"authors points that agree": agreeing}


COMPARISON = Table(
    rule="compare_figures",
    make=comparison,
    inputs=(f"errors/{NAME}.csv",),
    outputs=(TABLE,),
)
STUDY = Study(
    name=NAME,
    points=points,
    reruns=convergence.FIG_2.reruns,
    is_rerun=lambda point: point.case == "poster2",
    tables=[COMPARISON],
    plots=[
        Plot(
            name=NAME,
            caption="The authors' Figs. 1–3, as points and bars, over our runs of their set-ups.",
            inputs=(TABLE, f"errors/{NAME}.csv"),
            draw=authors_plot.draw,
            in_the_readme=True,
        )
    ],
    numbers=numbers,
    record=record,
)
