"""The orders of Table 1's runs in a user's experiment, against converged prices.

Against the table's own reference, BS93, a good scheme would seem to stall at that formula's error.
"""

import pandas as pd

from mpdata_replication.core.errors import against
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import AMERICAN_CAUSES, Sweep
from mpdata_replication.core.study import Study
from mpdata_replication.core.tables import Table

NAME = "table1_exact"


def errors(evidence: Evidence) -> list[pd.DataFrame]:
    """The table's rows of errors again, against the converged prices."""
    from mpdata_replication.investigations.american import converged  # QuantLib is slow to load

    runs = evidence.runs("table1")
    prices = converged.prices([], (run.point for run in runs))
    return [pd.DataFrame(against(prices, run) for run in runs).assign(study=NAME)]


STUDY = Study(
    name=NAME,
    section="table1",
    needs_the_paper=False,
    for_other_experiments=True,
    sweeps=[
        Sweep(
            "dx",
            ("maturity", "spot"),
            title="American, against converged prices",
            causes=AMERICAN_CAUSES,
        )
    ],
    tables=[
        Table(
            rule=NAME,
            make=errors,
            inputs=("errors/table1.csv",),
            outputs=(f"errors/{NAME}.csv",),
            is_slow=True,
        )
    ],
)
