"""A check that the procedure as run was not fitted: a table that played no part in finding it.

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
from mpdata_replication.core.study import Study
from mpdata_replication.core.tables import Table
from mpdata_replication.replication import table1_layout as table1
from mpdata_replication.replication.table1_procedure import as_described, as_run


def points(settings: Settings) -> Iterator[Point]:
    """Table 1 as run, with the later version's settings."""
    scheme = switched("mpdata", replace(MPDATA, third_order_terms=True))
    for point in as_described("later", settings, **settings["checks"]["later"], schemes=["mpdata"]):
        yield replace(as_run(point), **scheme)


def comparison(evidence: Evidence) -> list[pd.DataFrame]:
    """Each of our cells beside that of the later version's table."""
    return [
        table1.compare(
            table1.build(evidence.rows("later"), evidence.settings["american"]), "table1_later"
        )
    ]


def numbers(evidence: Evidence) -> dict[str, str]:
    """How many cells are equal, and how many differ between the two published tables."""
    cells = evidence.table("tables/table1_later.csv")
    theirs = cells.pivot(index=table1.KEYS, columns="column", values="published").reset_index()
    return table1.tally(cells, "later.") | {
        "later.differ": f"{(~table1.compare(theirs)['agrees']).sum()}"
    }


def record(evidence: Evidence) -> dict[str, float]:
    """How many cells of each kind equal the later table's."""
    groups = table1.groups(evidence.table("tables/table1_later.csv"))
    return {f"later {name} equal": group["agrees"].sum() for name, group in groups.items()}


STUDY = Study(
    name="later",
    section="checks.later",
    keys={"lambda2": "positive"},
    points=points,
    tables=[
        Table(
            rule="compare_later",
            make=comparison,
            inputs=("errors/later.csv",),
            settings=("american",),
            outputs=("tables/table1_later.csv",),
        )
    ],
    numbers=numbers,
    record=record,
)
