"""Every number, verdict and table of our documents, as macros made from the results."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import pandas as pd

from mpdata_replication.analysis import table1
from mpdata_replication.claims.evidence import VERDICTS, Evidence, Finding, span
from mpdata_replication.claims.ledger import judge
from mpdata_replication.documents.typeset import escape, macros, measured, tabular
from mpdata_replication.harness.files import FilePath, write_text
from mpdata_replication.results import Results

SWEEP_NAMES = {
    "fig2": r"Corridor, $C$ refined",
    "fig3": r"Corridor, $\lambda^2$ refined",
    "table1": "Put against BS93, the table's grids",
    "american": "Put against BS93, more grids",
    "american_converged": "Put against the converged price",
}
EXPERIMENT_SWEEP_NAMES = {
    "fig2": r"European, $C$ refined",
    "fig3": r"European, $\lambda^2$ refined",
    "table1": "American against BS93",
}


def write_numbers(
    folder: FilePath, settings: dict[str, Any], is_paper: bool, output: FilePath
) -> None:
    """Write the macros of the article or, for another experiment, of its report."""
    results = Results(folder)
    errors, orders = results.table("errors.csv"), results.table("tables/orders.csv")
    values = dict(parameters(settings)) | {
        "runs": f"{len(errors)}",
        "orders": _orders(orders, SWEEP_NAMES if is_paper else EXPERIMENT_SWEEP_NAMES),
        "fig1.steps": f"{errors['steps'][errors['study'] == 'fig1'].iloc[0]}",
        "fig1.cells": f"{errors['cells'][errors['study'] == 'fig1'].iloc[0]}",
        "table1.scheme": escape(settings["table1"]["schemes"][0]),
    }
    if is_paper:
        values |= _ledger(judge(Evidence.load(results)))
        values |= _sensitivity(results.table("tables/table1_sensitivity.csv"))
        values |= _comparison(results)
    else:
        values["table1.pages"] = _in_pages(results.table("tables/table1.csv"))
    write_text(output, macros(values))


def parameters(section: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each value of the config under its dotted key; a scheme's name is never part of a key."""
    if key == "schemes":
        described = (
            f"\\item {escape(name)}: "
            + escape(
                ", ".join(f"{option} {value}" for option, value in options.items()) or "defaults"
            )
            for name, options in section.items()
        )
        yield key, " ".join(described)
    elif isinstance(section, dict):
        for name, inner in section.items():
            yield from parameters(inner, f"{key}.{name}".lstrip("."))
    else:
        items = section if isinstance(section, list) else [section]
        yield (
            key,
            ", ".join(
                escape(item) if isinstance(item, str) else measured(f"{item:g}") for item in items
            ),
        )


def _orders(orders: pd.DataFrame, names: dict[str, str]) -> str:
    rows = [
        [
            name,
            "MPDATA" if scheme == "mpdata" else escape(scheme),
            measured(span(fits["order_error"])),
            measured(span(fits["order_rms"])),
        ]
        for study, name in names.items()
        for scheme, fits in orders[orders["study"] == study].groupby("scheme")
    ]
    return tabular("llrr", ["Sweep", "Scheme", "Slope of $E$", "Order of the RMS error"], rows)


def _in_pages(table: pd.DataFrame, rows: int = 35) -> str:
    """Table 1 of any size, in pieces that fit a page."""
    pieces = (
        table1.to_latex(table.iloc[start : start + rows]) for start in range(0, len(table), rows)
    )
    return "".join(f"\\begin{{center}}\\fit{{{piece}}}\\end{{center}}\n" for piece in pieces)


def _ledger(findings: list[Finding]) -> dict[str, str]:
    values: dict[str, str] = {}
    rows = []
    for finding in findings:
        values |= {f"{finding.key}.{name}": measured(text) for name, text in finding.facts.items()}
        values[f"{finding.key}.verdict"] = finding.verdict.replace("partly", "partly reproduced")
        row = {column: measured(text) for column, text in finding.row().items()}
        criterion = (
            row["criterion"].replace("{[}met{]}", r"\met").replace("{[}not met{]}", r"\unmet")
        )
        claim = rf"\textbf{{{row['claim']}}} ({row['where']}). \emph{{{row['published']}.}}"
        rows.append(
            f"{claim} & {row['measured']} & {criterion} & {row['verdict']} \\\\ \\addlinespace"
        )
    counts = Counter(finding.verdict for finding in findings)
    values |= {f"count.{verdict}": f"{counts[verdict] or 'none'}" for verdict in VERDICTS}
    return values | {"count.claims": f"{len(findings)}", "ledger": "\n".join(rows)}


def _sensitivity(moves: pd.DataFrame) -> dict[str, str]:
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


def _comparison(results: Results) -> dict[str, str]:
    """Table 1 with the published value beside each of ours, and a mark on each that differs."""
    table = results.table("tables/table1.csv").merge(results.table("reference/converged.csv"))
    cells = results.table("tables/table1_comparison.csv").set_index([*table1.KEYS, "column"])
    errors, rows = table1.error_columns(table), []
    for label, row in zip(table1.row_labels(table), table.to_dict("records"), strict=True):
        texts = [label]
        for column in errors + table1.PRICES:
            cell = cells.loc[(row["maturity"], row["spot"], column)]
            ours, theirs = (table1.printed(column, cell[side]) for side in ("ours", "published"))
            texts += [
                f"${ours}$" if cell["agrees"] else rf"\differs{{{ours}}}",
                rf"\theirs{{{theirs}}}",
            ]
        rows.append(" & ".join([*texts, f"${row['converged']:.3f}$"]) + r" \\")
    return {
        "comparison": "\n".join(rows),
        "comparison.ours": f"{(table['price'] - table['converged']).abs().max():.4f}",
        "comparison.formula": f"{(table['bs93'] - table['converged']).abs().max():.3f}",
    }
