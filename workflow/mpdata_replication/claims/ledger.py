"""Judge every claim, and write `claims.csv`."""

import pandas as pd

from mpdata_replication.claims import accuracy, american, properties
from mpdata_replication.claims.evidence import Evidence, Finding
from mpdata_replication.csv_files import write_csv
from mpdata_replication.harness.files import FilePath
from mpdata_replication.results import Results

COLUMNS = ["claim", "where", "published", "measured", "criterion", "verdict"]
JUDGES = (
    accuracy.figure_1,
    accuracy.order_in_space,
    accuracy.order_in_time,
    properties.stability,
    properties.linear_payoff,
    accuracy.best_options,
    properties.conservation,
    properties.soil_column,
    american.table_1,
    american.convergence,
)


def judge(evidence: Evidence) -> list[Finding]:
    """A finding for each claim."""
    return [claim(evidence) for claim in JUDGES]


def write_ledger(results: FilePath, is_paper: bool, output: FilePath) -> None:
    """Write the ledger, which has no rows unless the experiment is the paper's."""
    findings = judge(Evidence.load(Results(results))) if is_paper else []
    write_csv(output, pd.DataFrame([finding.row() for finding in findings], columns=COLUMNS))
