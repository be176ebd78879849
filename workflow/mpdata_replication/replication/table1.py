"""Table 1: American options on three grids, beside the published cells."""

from collections.abc import Iterator

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.study import Study, Table
from mpdata_replication.core.variations import OTHER_ROUNDINGS
from mpdata_replication.latex import escape
from mpdata_replication.replication import table1_layout as table1
from mpdata_replication.replication.table1_procedure import as_described, as_run


def points(settings: Settings) -> Iterator[Point]:
    """Each scheme at each maturity and spot, on each grid."""
    described = as_described("table1", settings)
    return map(as_run, described) if settings["table1"]["procedure"] == "as-run" else described


def table(evidence: Evidence) -> tuple[pd.DataFrame, str]:
    """Table 1, unrounded and typeset."""
    cells = table1.build(evidence.rows("table1"), evidence.settings["american"])
    return cells, table1.to_latex(cells)


def numbers(evidence: Evidence) -> dict[str, str]:
    """The table beside the published one or, for another experiment, alone."""
    if evidence.is_paper:
        return _side_by_side(evidence)
    cells, rows = evidence.table("tables/table1.csv"), 35  # as many as fit a page
    pieces = (table1.to_latex(cells.iloc[i : i + rows]) for i in range(0, len(cells), rows))
    return {
        "table1.scheme": escape(evidence.settings["table1"]["schemes"][0]),
        "table1.pages": "".join(
            f"\\begin{{center}}\\fit{{{piece}}}\\end{{center}}\n" for piece in pieces
        ),
    }


def _side_by_side(evidence: Evidence) -> dict[str, str]:
    """The rows of the article's table: each of our cells, and the published one beside it."""
    ours = evidence.table("tables/table1.csv").merge(evidence.table("reference/converged.csv"))
    cells = evidence.table("tables/table1_comparison.csv").set_index([*table1.KEYS, "column"])
    lines = []
    for label, row in zip(table1.row_labels(ours), ours.to_dict("records"), strict=True):
        texts = [label]
        for column in table1.error_columns(ours) + table1.PRICES:
            cell = cells.loc[(row["maturity"], row["spot"], column)]
            own, theirs = (table1.printed(column, cell[side]) for side in ("ours", "published"))
            texts += [
                f"${own}$" if cell["agrees"] else rf"\differs{{{own}}}",
                rf"\theirs{{{theirs}}}",
            ]
        lines.append(" & ".join([*texts, f"${row['converged']:.3f}$"]) + r" \\")
    return {"comparison": "\n".join(lines)}


def record(evidence: Evidence) -> dict[str, float]:
    """Every cell of the table, unrounded."""
    cells = evidence.table("tables/table1_comparison.csv").itertuples()
    return {
        f"table1 T={cell.maturity:g} S={cell.spot:g} {cell.column}": cell.ours for cell in cells
    }


TABLE = Table(
    rule="table1",
    make=table,
    inputs=("errors/table1.csv",),
    settings=("american",),
    outputs=("tables/table1.csv", "tables/table1.tex"),
)
COMPARISON = Table(  # only the paper's experiment has it, so the study `sensitivity` lists it
    rule="compare_table1",
    make=lambda evidence: [table1.compare(evidence.table("tables/table1.csv"))],
    inputs=("tables/table1.csv",),
    outputs=("tables/table1_comparison.csv",),
)
STUDY = Study(
    name="table1",
    section="table1",
    keys={
        "schemes": "schemes",
        "maturities": "positives",
        "spots": "positives",
        "courant": "sweep",
        "lambda2": "positive",
        "procedure": {"enum": ["as-run", "as-described"]},
    },
    points=points,
    needs_the_paper=False,
    sweeps=[Sweep("dx", ("maturity", "spot"))],
    tables=[TABLE],
    reruns=OTHER_ROUNDINGS,
    numbers=numbers,
    record=record,
)
