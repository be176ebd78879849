"""The table and the macros of the supplement on two-factor contracts."""

from typing import Any

import pandas as pd

from mpdata_pricing.pricing.refinement import richardson
from mpdata_replication.analysis.orders import slope
from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.documents.numbers import parameters
from mpdata_replication.documents.typeset import macros, measured, tabular
from mpdata_replication.harness.files import FilePath, write_text

NAMES = {"asian": "Asian", "heston": "Heston", "two_assets": "Two assets"}


def summarise(errors: pd.DataFrame) -> pd.DataFrame:
    """For each model: the order, and the finest grid's price before and after extrapolation."""
    rows = []
    for study, runs in errors.groupby("study", sort=False):
        finest = runs.iloc[-1]
        partner = runs[(runs["dx"] / finest["dx"] - 2).abs() < 1e-6]["price"]
        best = richardson(partner.iloc[0], finest["price"]) if len(partner) else finest["price"]
        rows.append(
            {
                "study": study,
                "cells": finest["cells"],
                "steps": finest["steps"],
                "order_error": slope(runs["dx"], runs["error"]),
                "order_rms": slope(runs["dx"], runs["rms"]),
                "reference_price": finest["reference_price"],
                "price_error": finest["price"] - finest["reference_price"],
                "extrapolated_error": best - finest["reference_price"],
            }
        )
    return pd.DataFrame(rows)


def write_table(errors: FilePath, cases: dict[str, Any], csv: FilePath, tex: FilePath) -> None:
    """Write the table, and the supplement's macros; `cases` is the config's `extensions`."""
    table = summarise(read_csv(errors))
    write_csv(csv, table)
    formats = ["d", "d", ".2f", ".2f", ".5f", ".1e", ".1e"]
    rows = [
        [NAMES[study], *(measured(format(x, form)) for x, form in zip(cells, formats, strict=True))]
        for study, *cells in table.itertuples(index=False)
    ]
    header = [
        "Model",
        "Cells",
        "Steps",
        "Slope of $E$",
        "RMS order",
        "Reference",
        "Error",
        "Extrapolated",
    ]
    orders = {f"{row.study}.order": f"{row.order_rms:.2f}" for row in table.itertuples()}
    values = dict(parameters(cases)) | orders | {"table": tabular("lrrrrrrr", header, rows)}
    write_text(tex, macros(values))
