"""The evidence of a few studies, made in this process and without the workflow."""

from pathlib import Path

import pandas as pd

from mpdata_replication.core.errors import row
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run


def built(*studies):
    """Run every point of the `studies`, and make their rows of errors and their tables."""
    evidence = Evidence(Path("nowhere"), make_plan().settings)
    for study in studies:
        runs = [run(point, **study.terms) for point in study.points(evidence.settings)]
        evidence.stored[study.name] = runs
        evidence.tables[f"errors/{study.name}.csv"] = pd.DataFrame(map(row, runs))
    for table in (table for study in studies for table in study.tables):
        evidence.tables.update(zip(table.outputs, table.make(evidence), strict=True))
    return evidence
