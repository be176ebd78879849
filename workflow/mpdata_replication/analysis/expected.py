"""The committed record of what the paper's experiment gives, and drift from it."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.harness.files import PIPELINE, FilePath, PipelineError, copy
from mpdata_replication.results import Results

RECORD = PIPELINE / "config" / "expected.csv"
PICTURES = PIPELINE / "docs" / "figures"
RELATIVE, ABSOLUTE = 1e-6, 1e-9  # room for another processor's exp and log


def summarise(results: Results) -> pd.DataFrame:
    """The verdicts, Table 1, the orders and the errors behind Figs. 1-3, as keys and values."""
    values = {
        f"verdict {row.claim}": row.verdict for row in results.table("claims.csv").itertuples()
    }
    numbers = {}
    for cell in results.table("tables/table1_comparison.csv").itertuples():
        numbers[f"table1 T={cell.maturity:g} S={cell.spot:g} {cell.column}"] = cell.ours
    for fit in results.table("tables/orders.csv").itertuples():
        numbers[f"order_rms {fit.study} {fit.scheme} {fit.setting}"] = fit.order_rms
    for run in results.table("errors.csv").query("study.str.startswith('fig')").itertuples():
        numbers[f"error {run.study} {run.point}"] = run.error
    values |= {key: f"{number:.9g}" for key, number in numbers.items()}
    return pd.DataFrame(values.items(), columns=["key", "value"])


def drift(expected: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    """The rows that differ beyond the tolerance, or that only one side has."""
    both = expected.merge(measured, on="key", how="outer", suffixes=("_expected", "_measured"))
    old, new = both["value_expected"], both["value_measured"]
    now, then = (pd.to_numeric(side, errors="coerce") for side in (new, old))
    return both[~((old == new) | np.isclose(now, then, rtol=RELATIVE, atol=ABSOLUTE))].fillna("-")


def verify(results: FilePath, record: FilePath = RECORD) -> None:
    """Fail, with the rows that drifted, unless the results match the record."""
    expected = read_csv(record)
    if len(drifted := drift(expected, summarise(Results(results)))):
        raise PipelineError(
            f"{len(drifted)} rows drifted from {record}:\n{drifted.to_string(index=False)}\n"
            "If that is intended, run ./reproduce update_expected"
        )
    print(f"All {len(expected)} rows match {Path(record).name} to a relative {RELATIVE:g}.")


def update(results: FilePath, pictures: Iterable[FilePath]) -> None:
    """Rewrite the record and the README's pictures."""
    write_csv(RECORD, summarise(Results(results)))
    for picture in pictures:
        copy(picture, PICTURES / Path(picture).name)
