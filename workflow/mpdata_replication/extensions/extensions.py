"""What the two-factor studies share: their levels, and the table and figure that sum them up."""

import pandas as pd

from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep, fit, slope
from mpdata_replication.core.study import Plot, Study, Table
from mpdata_replication.core.words import span
from mpdata_replication.extensions import contracts, plot
from mpdata_replication.latex import in_words, macros, measured, parameters, tabular

ERRORS = tuple(f"errors/{study.name}.csv" for study in contracts.STUDIES)


def summarise(errors: pd.DataFrame) -> pd.DataFrame:
    """For each model: the order, and the finest grid's price before and after extrapolation."""
    # Imported here, so that the default target loads none of price().
    from mpdata_pricing.pricing.refinement import richardson

    rows = []
    for study, runs in errors.groupby("study", sort=False):
        finest = runs.iloc[-1]
        # Extrapolation needs the grid whose cells are twice as wide as the finest's.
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


def table_and_macros(evidence: Evidence) -> tuple[pd.DataFrame, str]:
    """The summary of the two-factor studies, as a table and as the supplement's macros."""
    errors, cases = evidence.table("extensions/errors.csv"), evidence.settings["extensions"]
    table = summarise(errors)
    formats = ["d", "d", ".2f", ".2f", ".5f", ".1e", ".1e"]
    rows = [
        [
            in_words(study),
            *(measured(format(x, form)) for x, form in zip(cells, formats, strict=True)),
        ]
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
    fits = fit(errors, dict.fromkeys(table["study"], Sweep("dx")))
    orders = {f"{study}.order": measured(span(one)) for study, one in fits.groupby("study")}
    values = dict(parameters(cases)) | orders | {"table": tabular("lrrrrrrr", header, rows)}
    return table, macros(values)


STUDY = Study(
    name="extensions",
    section="extensions",
    keys={
        "levels": {
            "type": "array",
            "minItems": 2,
            "uniqueItems": True,
            "items": {"type": "integer", "minimum": 0, "maximum": 9},
        }
    },
    target="extensions",
    needs_the_paper=False,
    tables=[
        Table(
            rule="extension_errors",
            make=lambda evidence: [pd.concat(map(evidence.table, ERRORS))],
            inputs=ERRORS,
            outputs=("extensions/errors.csv",),
        ),
        Table(
            rule="extension_table",
            make=table_and_macros,
            inputs=("extensions/errors.csv",),
            settings=("extensions",),
            outputs=("extensions/table.csv", "extensions/numbers.tex"),
        ),
    ],
    plots=[
        Plot(
            name="extensions",
            caption="The convergence of the two-factor models.",
            inputs=("extensions/errors.csv",),
            draw=plot.draw,
        )
    ],
)
