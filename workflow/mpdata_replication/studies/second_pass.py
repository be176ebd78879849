"""Our two schemes beside MPDATA and Lax-Wendroff: the orders in dx and in dt, and Table 1's puts.

Lax-Wendroff is what the monotone scheme would be without its limiter, so it shows what that costs.
MPDATA with a mid-step velocity is the usual remedy, and so the rival of ours.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_replication import cases
from mpdata_replication.checks import time_order
from mpdata_replication.config.sections import Settings, ours
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import slope, standard_error
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study, Table
from mpdata_replication.core.sweeps import cross, on_grids

NAME, TABLE = "second_pass", "tables/second_pass.csv"
CONVERGED = "reference/converged.csv"
SCHEMES = ("mpdata", "mid-step", "lax-wendroff", "monotone", "fourth-order")
SAMPLED, SMOOTHED, SMOOTH, HALVED, PUTS = "sampled", "smoothed", "smooth", "steps-halved", "puts"
# The smooth step's tails reach further than the corridor's, and the edges must not set its error.
WIDENING = 5


def points(settings: Settings) -> Iterator[Point]:
    """The corridor and a smooth step on finer grids; shorter steps on one grid; and the puts."""
    section, schemes = settings["checks"][NAME], ours(settings, *SCHEMES)
    grids = on_grids(cases.european(settings), section)
    for case in grids:
        domain = [case.domain[0] / WIDENING, case.domain[1] * WIDENING]
        payoffs = [
            replace(case, variant=SAMPLED),
            replace(case, variant=SMOOTHED, smoothed=True),
            replace(case, variant=SMOOTH, domain=domain, **cases.SMOOTH_STEP),
        ]
        yield from cross(NAME, payoffs, schemes, "{scheme}_{variant}_C{courant:g}")
    smoothed = replace(grids[1], variant=HALVED, smoothed=True)
    for times, case in enumerate(time_order.on_fixed_cells(smoothed, section["halvings"])):
        yield from cross(NAME, [case], schemes, f"{{scheme}}_{HALVED}_{times}")
    table1, name = settings["table1"], "{scheme}_puts_{case}_C{courant:g}_L{lambda2:g}"
    for put in cases.american(settings, table1["maturities"], table1["spots"]):
        puts = on_grids(replace(put, variant=PUTS), section | {"courant": section["put_courant"]})
        yield from cross(NAME, puts, ours(settings, "mpdata", "monotone", "fourth-order"), name)


def _order(name: str, sizes: pd.Series, errors: pd.Series) -> dict[str, float]:
    return {name: slope(sizes, errors), f"{name}_standard_error": standard_error(sizes, errors)}


def _changes_at_a_fixed_courant(evidence: Evidence, scheme: str) -> pd.DataFrame:
    """The scheme's rows in the study `time_order`, which tells the mid-step one by its variant."""
    name, variant = ("mpdata", scheme) if scheme == "mid-step" else (scheme, "start-of-step")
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
    converged, rows = evidence.table(CONVERGED), []
    for scheme in SCHEMES:
        runs = dict(list(evidence.rows(NAME, scheme).groupby("variant")))
        halved = time_order.changes(x for x in evidence.runs(NAME) if x.point.scheme == scheme)
        in_time = _changes_at_a_fixed_courant(evidence, scheme)
        rows.append(
            {"scheme": scheme}
            | _order("order_sampled", runs[SAMPLED]["dx"], runs[SAMPLED]["rms"])
            | _order("order_smoothed", runs[SMOOTHED]["dx"], runs[SMOOTHED]["rms"])
            | _order("order_smooth", runs[SMOOTH]["dx"], runs[SMOOTH]["rms"])
            | _order("order_in_time", in_time["dt"], in_time["rms"])
            | _order("order_on_fixed_cells", halved["dt"], halved["rms"])
            | {
                "first_change": halved["rms"].iloc[0],
                "error_sampled": runs[SAMPLED]["max_error"].iloc[0],
                "error_smoothed": runs[SMOOTHED]["max_error"].iloc[0],
                "oscillation_smoothed": runs[SMOOTHED]["oscillation"].max(),
            }
            | _put_errors(runs.get(PUTS), converged)
        )
    return [pd.DataFrame(rows)]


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
    tables=[
        Table(
            rule=NAME,
            make=table,
            inputs=(f"errors/{NAME}.csv", "errors/time_order_changes.csv", CONVERGED),
            outputs=(TABLE,),
        )
    ],
)
