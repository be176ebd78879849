"""Our two schemes beside MPDATA and Lax-Wendroff: the orders in dx and in dt, and Table 1's puts.

Lax-Wendroff is what the monotone scheme would be without its limiter, so it shows what that costs.
MPDATA with a mid-step velocity is the usual remedy, and so the rival of ours.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from mpdata_pricing.arrays import Array
from mpdata_replication.config.sections import Settings, named
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import slope, standard_error
from mpdata_replication.core.points import Point
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.regridding import on_grid
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import american_points, grid_points
from mpdata_replication.core.tables import Table
from mpdata_replication.latex import escape, measured, tabular
from mpdata_replication.studies import time_order
from mpdata_replication.studies.contest.entrants import NAMES
from mpdata_replication.studies.contest.standings import range_of
from mpdata_replication.studies.remedies import MID_STEP, OURS, with_remedy

NAME, TABLE = "second_pass", "tables/second_pass.csv"
SCHEMES = ("mpdata", MID_STEP, "lax-wendroff", *OURS)
ON_THE_PUTS = ("mpdata", *OURS)
SAMPLED, SMOOTHED, SMOOTH, HALVED, PUTS = "sampled", "smoothed", "smooth", "steps-halved", "puts"
# The smooth step's tails reach further than the corridor's, and the edges must not set its error.
WIDENING = 5
ROWS = {  # of the article's table
    "error_sampled": "Corridor's error, coarsest grid",
    "error_smoothed": r"\quad with the payoff smoothed",
    "order_sampled": r"Order in $\Delta x$, corridor",
    "order_smoothed": r"\quad with the payoff smoothed",
    "order_smooth": r"\quad smooth step",
    "order_in_time": r"Order in $\Delta t$, as in Fig.~\ref{fig:order}a",
    "order_on_fixed_cells": r"\quad on fixed cells",
    "put_error_coarse": "Puts' error, coarse grid",
    "put_error_fine": r"\quad fine grid",
}


def _cases(settings: Settings) -> Iterator[Point]:
    """The corridor and a smooth step on finer grids; shorter steps on one grid; and the puts."""
    section, mpdata = settings["checks"][NAME], named(settings, "mpdata")
    grids = list(grid_points(NAME, settings["european"], section, mpdata))
    for point in grids:
        yield replace(point, variant=SAMPLED, name=f"C{point.courant:g}")
        yield replace(point, variant=SMOOTHED, name=f"C{point.courant:g}", smoothed=True)
        domain = [point.domain[0] / WIDENING, point.domain[1] * WIDENING]
        step = replace(point, payoff="smooth-step", strikes=[time_order.STRIKE], domain=domain)
        yield replace(step, variant=SMOOTH, name=f"C{point.courant:g}")
    grid = grids[1].make_grid()
    for halving in range(section["halvings"] + 1):
        point = on_grid(grids[1], grid.dx, grid.steps * 2**halving)
        yield replace(point, variant=HALVED, name=f"{halving}", smoothed=True, rounding="keep-dx")
    puts = {"schemes": ["mpdata"], "courant": section["put_courant"], "lambda2": section["lambda2"]}
    for point in american_points(NAME, settings, settings["table1"] | puts):
        yield replace(point, variant=PUTS, name=point.name.removeprefix("mpdata_"))


def points(settings: Settings) -> Iterator[Point]:
    """Each scheme on each case."""
    for case, scheme in itertools.product(list(_cases(settings)), SCHEMES):
        name = f"{scheme}_{case.variant}_{case.name}"
        if case.variant != PUTS or scheme in ON_THE_PUTS:
            yield replace(with_remedy(case, scheme, settings), name=name)


def value(point: Point, spots: Array) -> Array:
    """The reference: the smooth step's exact value, or else the usual closed form."""
    return (time_order.value if point.variant == SMOOTH else closed_form)(point, spots)


def _order(name: str, sizes: pd.Series, errors: pd.Series) -> dict[str, float]:
    return {name: slope(sizes, errors), f"{name}_standard_error": standard_error(sizes, errors)}


def _changes_on_halving(evidence: Evidence, scheme: str) -> tuple[pd.Series, pd.Series]:
    """Each dt, and the RMS change on halving it. The error in space cancels in that change."""
    runs = [run for run in evidence.runs(NAME) if run.point.scheme == scheme]
    runs = [run for run in runs if run.point.variant == HALVED]
    changes = np.diff([run.values for run in runs], axis=0)
    return pd.Series([run.dt for run in runs[:-1]]), pd.Series(np.sqrt(np.mean(changes**2, axis=1)))


def _changes_at_a_fixed_courant(evidence: Evidence, scheme: str) -> pd.DataFrame:
    """The scheme's rows in the study `time_order`, which tells the mid-step one by its variant."""
    name, variant = ("mpdata", MID_STEP) if scheme == MID_STEP else (scheme, "start-of-step")
    rows = evidence.rows("time_order_changes", name)
    return rows[rows["variant"] == variant]


def _put_errors(puts: pd.DataFrame | None, converged: pd.DataFrame) -> dict[str, float | str]:
    """The largest distance from the `converged` prices, on the coarsest and the finest grid."""
    if puts is None:
        return {"put_error_coarse": "", "put_error_fine": ""}
    puts = puts.merge(converged)
    gaps = (puts["price"] - puts["converged"]).abs().groupby(puts["courant_requested"]).max()
    return {"put_error_coarse": gaps.iloc[-1], "put_error_fine": gaps.iloc[0]}


def table(evidence: Evidence) -> list[pd.DataFrame]:
    """A row for each scheme: its orders, its errors on the coarsest grid, and those on the puts."""
    converged, rows = evidence.table("reference/converged.csv"), []
    for scheme in SCHEMES:
        runs = dict(list(evidence.rows(NAME, scheme).groupby("variant")))
        steps, changes = _changes_on_halving(evidence, scheme)
        in_time = _changes_at_a_fixed_courant(evidence, scheme)
        rows.append(
            {"scheme": scheme}
            | _order("order_sampled", runs[SAMPLED]["dx"], runs[SAMPLED]["rms"])
            | _order("order_smoothed", runs[SMOOTHED]["dx"], runs[SMOOTHED]["rms"])
            | _order("order_smooth", runs[SMOOTH]["dx"], runs[SMOOTH]["rms"])
            | _order("order_in_time", in_time["dt"], in_time["rms"])
            | _order("order_on_fixed_cells", steps, changes)
            | {
                "first_change": changes.iloc[0],
                "error_sampled": runs[SAMPLED]["max_error"].iloc[0],
                "error_smoothed": runs[SMOOTHED]["max_error"].iloc[0],
                "oscillation_smoothed": runs[SMOOTHED]["oscillation"].max(),
            }
            | _put_errors(runs.get(PUTS), converged)
        )
    return [pd.DataFrame(rows)]


def numbers(evidence: Evidence) -> dict[str, str]:
    """Each cell of the table, the table itself, and each scheme's errors as a share of MPDATA's."""
    found: dict[str, str] = {}
    ours = evidence.rows(NAME, "mpdata").query("variant == @SAMPLED")
    for row in evidence.table(TABLE).to_dict("records"):
        scheme, cells = row.pop("scheme"), {}
        for column, value in row.items():
            if (spread := row.get(f"{column}_standard_error")) is not None:
                cells[column] = measured(f"{value:.2f} ± {max(spread, 0.01):.2f}")
            elif value == "":
                cells[column] = "--"
            elif not column.endswith("standard_error"):
                size = float(value)
                cells[column] = measured(f"{size:#.2g}" if size > 1e-4 else f"{size:.0e}")
        errors = evidence.rows(NAME, scheme).query("variant == @SAMPLED")["max_error"]
        cells["share"] = range_of(errors / ours["max_error"].to_numpy())
        found |= {f"{scheme}.{column}": text for column, text in cells.items()}
    body = [[words, *(found[f"{name}.{key}"] for name in SCHEMES)] for key, words in ROWS.items()]
    found["table"] = tabular("lccccc", ["", *(escape(NAMES.get(x, x)) for x in SCHEMES)], body)
    found |= {size: f"{ours[size].iloc[0]}" for size in ("cells", "steps")}
    return {f"{NAME}.{key}": text for key, text in found.items()}


STUDY = Study(
    name=NAME,
    section=f"checks.{NAME}",
    keys={
        "courant": {
            "type": "array",
            "minItems": 3,
            "items": {"type": "number", "exclusiveMinimum": 0},
        },
        "lambda2": "positive",
        "halvings": {"type": "integer", "minimum": 3, "maximum": 20},
        "put_courant": "positives",
    },
    points=points,
    payoff=time_order.smooth_step,
    reference=value,
    tables=[
        Table(
            rule=NAME,
            caption="The orders and errors of our two schemes, beside MPDATA's and Lax–Wendroff's.",
            make=table,
            inputs=(
                f"errors/{NAME}.csv",
                f"runs/{NAME}",
                "errors/time_order_changes.csv",
                "reference/converged.csv",
            ),
            outputs=(TABLE,),
        )
    ],
    numbers=numbers,
)
