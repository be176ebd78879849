"""Table 1 by the paper's printed equations, whatever `table1.procedure` is."""

from collections.abc import Iterator

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study
from mpdata_replication.core.tables import Table
from mpdata_replication.core.variations import OTHER_ROUNDINGS
from mpdata_replication.replication import table1_layout as table1
from mpdata_replication.replication.table1_procedure import as_described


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
    cells = table1.compare(table1.solved_columns(evidence.rows("as_described"))).query(
        "column != 'bs93'"
    )
    return {
        f"as_described T={cell.maturity:g} S={cell.spot:g} {cell.column}": cell.ours
        for cell in cells.itertuples()
    }


STUDY = Study(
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
