"""Table 1 twice more: by the paper's printed equations, and with a later version's settings.

The second checks that the procedure as run was not fitted, since it played no part in finding it.
The first author's later Python version has another lambda^2 and the third-order terms, and is
tested against a table of its own. `config/published.yaml` has those figures and their source.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from mpdata_pricing.transport.scheme import MPDATA
from mpdata_replication.config.sections import Settings, switched
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study, Table
from mpdata_replication.core.variations import OTHER_ROUNDINGS
from mpdata_replication.replication import table1_layout as table1
from mpdata_replication.replication.table1_procedure import as_described, as_run


def points(settings: Settings) -> Iterator[Point]:
    """The table's runs of MPDATA."""
    return as_described("as_described", settings, schemes=["mpdata"])


def table(evidence: Evidence) -> list[pd.DataFrame]:
    """The table by the printed equations, in the layout of `tables/table1.csv`."""
    return [table1.build(evidence.rows("as_described"), evidence.settings["american"])]


def numbers(evidence: Evidence) -> dict[str, str]:
    """How near that table comes to the published table, and to the converged prices."""
    ours = evidence.table("tables/table1_as_described.csv")
    both = ours.merge(evidence.table("reference/converged.csv"))
    gap = (both["price"] - both["converged"]).abs().max()
    return table1.tally(table1.compare(ours), "as_described.") | {"as_described.gap": f"{gap:.4f}"}


def record(evidence: Evidence) -> dict[str, float]:
    """Every cell that the solver gives."""
    cells = table1.compare(table1.solved_columns(evidence.rows("as_described")))
    return {
        f"as_described T={cell.maturity:g} S={cell.spot:g} {cell.column}": cell.ours
        for cell in cells.query("column != 'bs93'").itertuples()
    }


def later_points(settings: Settings) -> Iterator[Point]:
    """Table 1 as run, with the later version's settings."""
    scheme = switched("mpdata", replace(MPDATA, third_order_terms=True))
    for point in as_described("later", settings, **settings["checks"]["later"], schemes=["mpdata"]):
        yield replace(as_run(point), **scheme)


def later_comparison(evidence: Evidence) -> list[pd.DataFrame]:
    """Each of our cells beside that of the later version's table."""
    ours = table1.build(evidence.rows("later"), evidence.settings["american"])
    return [table1.compare(ours, "table1_later")]


def later_numbers(evidence: Evidence) -> dict[str, str]:
    """How many cells are equal, and how many differ between the two published tables."""
    cells = evidence.table("tables/table1_later.csv")
    theirs = cells.pivot(index=table1.KEYS, columns="column", values="published").reset_index()
    return table1.tally(cells, "later.") | {
        "later.differ": f"{(~table1.compare(theirs)['agrees']).sum()}"
    }


AS_DESCRIBED = Study(
    name="as_described",
    section="table1",
    points=points,
    reruns=OTHER_ROUNDINGS,
    tables=[
        Table(
            rule="table1_as_described",
            make=table,
            inputs=("errors/as_described.csv",),
            settings=("american",),
            outputs=("tables/table1_as_described.csv",),
        )
    ],
    numbers=numbers,
    record=record,
)
LATER = Study(
    name="later",
    section="checks.later",
    keys={"lambda2": "positive"},
    points=later_points,
    tables=[
        Table(
            rule="compare_later",
            make=later_comparison,
            inputs=("errors/later.csv",),
            settings=("american",),
            outputs=("tables/table1_later.csv",),
        )
    ],
    numbers=later_numbers,
)
STUDIES = [AS_DESCRIBED, LATER]
