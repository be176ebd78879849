"""Table 1 under other readings of what the paper leaves unsaid, one change each."""

import itertools
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from mpdata_pricing.transport.scheme import MPDATA
from mpdata_replication.analysis import table1
from mpdata_replication.analysis.evidence import Evidence
from mpdata_replication.config.sweeps import (
    Settings,
    american_points,
)
from mpdata_replication.documents.typeset import (
    tabular,
)
from mpdata_replication.runs.points import Point
from mpdata_replication.studies.study import Study, Table

VARIANTS: dict[str, dict[str, Any]] = {
    "zero-gradient-edges": {"edges": "zero-gradient"},
    "steps-rounded-down": {"rounding": "down"},
    "dx-kept": {"rounding": "keep-dx"},
    "exercise-before-step": {"constraint": "before-step"},
    "exercise-at-old-time": {"constraint": "old-time"},
    "third-order-terms": {"options": asdict(replace(MPDATA, third_order_terms=True))},
}


def points(settings: Settings) -> Iterator[Point]:
    """The table's runs of MPDATA, in each variant."""
    table = list(
        american_points("sensitivity", settings, settings["table1"] | {"schemes": ["mpdata"]})
    )
    for variant, point in itertools.product(settings["checks"]["sensitivity"]["variants"], table):
        yield replace(point, name=f"{variant}_{point.name}", variant=variant, **VARIANTS[variant])


def sensitivity(errors: pd.DataFrame) -> pd.DataFrame:
    """For our reading of the unstated choices and for each other: how the table moves."""
    runs = errors[errors["study"].isin(["table1", "sensitivity"]) & (errors["scheme"] == "mpdata")]
    ours, rows = table1.solved_columns(runs[runs["study"] == "table1"]), []
    coarsest, all_errors = table1.error_columns(ours)[0], table1.error_columns(ours)
    for variant, variant_runs in runs.groupby("variant", sort=False):
        table = table1.solved_columns(variant_runs)
        cells = table1.compare(table)
        coarse, prices = (cells[cells["column"] == column] for column in (coarsest, "price"))
        deepest = prices[prices["spot"] == prices["spot"].min()]
        rows.append(
            {
                "variant": variant,
                "price_shift": (table["price"] - ours["price"]).abs().max(),
                "log2_error_shift": (table[all_errors] - ours[all_errors]).abs().max(axis=None),
                "lowest_deep_price": deepest["ours"].min(),
                "coarse_gap": (coarse["ours"] - coarse["published"]).abs().max(),
                "explains_deep_prices": deepest["agrees"].all(),
                "explains_coarse_errors": (coarse["ours"] - coarse["published"]).abs().max() <= 0.1,
            }
        )
    return pd.DataFrame(rows)


def comparisons(evidence: Evidence) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table beside the published one, and its moves."""
    errors = pd.concat([evidence.rows("table1"), evidence.rows("sensitivity")])
    return table1.compare(evidence.table("tables/table1.csv")), sensitivity(errors)


def numbers(evidence: Evidence) -> dict[str, str]:
    """The table of moves."""
    moves = evidence.table("tables/table1_sensitivity.csv")
    rows = [
        [
            move.variant.replace("-", " "),
            f"{move.price_shift:.4f}",
            f"{move.log2_error_shift:.2f}",
            f"{move.lowest_deep_price:.4f}",
            f"{move.coarse_gap:.2f}",
        ]
        for move in moves.itertuples()
    ]
    header = ["Reading", "Price moves by", r"$\log_2E$ moves by", "Lowest deep price", "Coarse gap"]
    values = {
        "sensitivity": tabular("lrrrr", header, rows),
        "sensitivity.price": f"{moves['price_shift'].max():.4f}",
        "sensitivity.error": f"{moves['log2_error_shift'].max():.1f}",
    }
    for column in ("explains_deep_prices", "explains_coarse_errors"):
        names = ", ".join(moves["variant"][moves[column]])
        values[f"sensitivity.{column}"] = (
            f"The reading {names}" if names else "None of these readings"
        )
    return values


STUDY = Study(
    name="sensitivity",
    section="checks.sensitivity",
    keys={
        "variants": {
            "type": "array",
            "minItems": 1,
            "uniqueItems": True,
            "items": {"enum": list(VARIANTS)},
        }
    },
    points=points,
    tables=[
        Table(
            rule="compare_table1",
            caption="Table 1 beside the published one, and how it moves with each unstated choice.",
            make=comparisons,
            inputs=("tables/table1.csv", "errors/table1.csv", "errors/sensitivity.csv"),
            outputs=("tables/table1_comparison.csv", "tables/table1_sensitivity.csv"),
        )
    ],
    numbers=numbers,
)
