"""An ablation: from Table 1 as run, change one thing and count the cells that still match."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from mpdata_pricing.transport.scheme import MPDATA
from mpdata_replication.config.sections import Settings, switched
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.points import STANDARD, Point
from mpdata_replication.core.study import Study, Table
from mpdata_replication.replication import table1_layout as table1
from mpdata_replication.replication.table1 import COMPARISON
from mpdata_replication.replication.table1_procedure import as_described, as_run

# Each change, as the fields that it sets in a point of the procedure as run.
VARIANTS: dict[str, dict[str, Any]] = {
    "exercise-after-step": {"constraint": "after-step"},
    "edges-linear-in-s": {"edges": "log-linear"},
    "zero-gradient-edges": {"edges": "zero-gradient"},
    "steps-rounded-down": {"rounding": "down"},
    "dx-kept": {"rounding": "keep-dx"},
    "exercise-before-step": {"constraint": "lift-first"},
    "exercise-at-old-time": {"constraint": "lagged-old-time"},
    "third-order-terms": {**switched("mpdata", replace(MPDATA, third_order_terms=True))},
}


def points(settings: Settings) -> Iterator[Point]:
    """Table 1's runs of MPDATA with each change, and as run too unless `table1` makes those."""
    table = [as_run(point) for point in as_described("sensitivity", settings, schemes=["mpdata"])]
    if settings["table1"]["procedure"] != "as-run":
        yield from table
    for variant, point in itertools.product(settings["checks"]["sensitivity"]["variants"], table):
        yield replace(point, name=f"{variant}_{point.name}", variant=variant, **VARIANTS[variant])


def ablation(runs: pd.DataFrame) -> pd.DataFrame:
    """For the procedure as run and for each change: how the table moves, and what still matches."""
    base, rows = table1.solved_columns(runs[runs["variant"] == STANDARD]), []
    errors = table1.error_columns(base)
    for variant, variant_runs in runs.groupby("variant", sort=False):
        table = table1.solved_columns(variant_runs)
        groups = table1.groups(table1.compare(table))
        coarse = groups["errors"][groups["errors"]["column"] == errors[0]]
        coarse_gap = (coarse["ours"] - coarse["published"]).abs().max()
        deepest = groups["prices"].query("spot == spot.min()")
        rows.append(
            {
                "variant": variant,
                "price_shift": (table["price"] - base["price"]).abs().max(),
                "log2_error_shift": (table[errors] - base[errors]).abs().max(axis=None),
                "lowest_deep_price": deepest["ours"].min(),
                "coarse_gap": coarse_gap,
                "explains_deep_prices": deepest["agrees"].all(),
                "explains_coarse_errors": coarse_gap <= 0.1,
                "prices_equal": groups["prices"]["agrees"].sum(),
                "errors_equal": groups["errors"]["agrees"].sum(),
            }
        )
    return pd.DataFrame(rows)


def ablation_table(evidence: Evidence) -> tuple[pd.DataFrame]:
    """The ablation, from this study's runs and the table's own."""
    runs = evidence.rows("sensitivity")
    if STANDARD not in set(runs["variant"]):
        runs = pd.concat([evidence.rows("table1", "mpdata"), runs])
    return (ablation(runs),)


def record(evidence: Evidence) -> dict[str, float]:
    """How many prices and errors equal the published ones, after each change."""
    moves = evidence.table("tables/table1_sensitivity.csv").set_index("variant")
    counts = moves[["prices_equal", "errors_equal"]].stack()
    return {f"ablation {variant} {name}": count for (variant, name), count in counts.items()}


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
        COMPARISON,
        Table(
            rule="table1_sensitivity",
            make=ablation_table,
            inputs=("errors/table1.csv", "errors/sensitivity.csv"),
            outputs=("tables/table1_sensitivity.csv",),
        ),
    ],
    record=record,
)
