"""The closing words of a build: what holds and what does not, any warnings, and where to look."""

from collections.abc import Collection, Iterator
from pathlib import Path

from mpdata_replication.claims.findings import INCONCLUSIVE, NOT_REPRODUCED, PARTLY, REPRODUCED
from mpdata_replication.core.orders import stalled_sweeps
from mpdata_replication.core.study import sweeps_of
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents import title_block
from mpdata_replication.experiment.plan import Plan
from mpdata_replication.experiment.registry import PAPER
from mpdata_replication.experiment.warnings import blow_ups, grid_warnings
from mpdata_replication.replication import authors
from mpdata_replication.replication.table1_layout import equal_as_printed
from mpdata_replication.studies import scorecard, scorecard_table

# All that needs TeX, and what the summary calls each.
PDFS = {"paper.pdf": "PDF", "original/paper.pdf": "PDF", "extensions/supplement.pdf": "Supplement"}
PDFS["arxiv.tar.gz"] = "Archive"
HEADINGS = {
    REPRODUCED: "These claims of the paper hold:",
    PARTLY: "These hold in part:",
    NOT_REPRODUCED: "These do not hold:",
    INCONCLUSIVE: "These could not be decided:",
}


def summary(plan: Plan, results: Path, built: Collection[Path], remade: Collection[Path]) -> str:
    """Sum up those files of `results` that were `built`. Any other file there may be stale.

    The verdicts are many lines, so they are given only if this build has `remade` them.
    """
    lines, orders = [], results / "tables/orders.csv"
    if results / "claims.csv" in remade and plan.is_paper:
        lines += ["", *_verdicts(results / "claims.csv"), ""]
    if results / "paper.pdf" in built and plan.is_paper:
        lines += [f"Warning: {warning}" for warning in title_block.warnings()]
    elif results / "paper.pdf" in built:
        lines += ["", "These are not the paper's parameters, so none of its claims is judged.", ""]
    if results / scorecard.TABLE in built and orders not in built:
        lines += ["", scorecard_table.to_text(read_csv(results / scorecard.TABLE)), ""]
    measured = [study.name for study in PAPER if results / f"errors/{study.name}.csv" in built]
    warnings = grid_warnings(plan.settings, measured)
    for study in measured:
        warnings += blow_ups(read_csv(results / f"errors/{study}.csv"))
    if orders in built:
        warnings += stalled_sweeps(read_csv(orders), sweeps_of(plan.studies()))
    lines += [f"Warning: {warning}" for warning in warnings]
    folder, shown = results.absolute(), {"index.html": "Site"} | PDFS
    places = [
        f"{label}: {folder / name}" for name, label in shown.items() if results / name in built
    ]
    lines += places or [f"Results: {folder}"]
    if (comparison := results / authors.TABLE) in built:
        agree = authors.agreement(read_csv(comparison))
        lines.append(f"Figs. 2–3: {agree} points on the authors' poster agree with ours.")
    if (comparison := results / "tables/table1_comparison.csv") in built:
        lines.append(_matches(comparison, plan.settings["table1"]["procedure"]))
    return "\n".join(lines)


def _matches(path: Path, procedure: str) -> str:
    """How many entries of Table 1 print as the published ones do."""
    computed, formulae = equal_as_printed(read_csv(path))
    return (
        f"Table 1, {procedure.replace('-', ' ')}: {computed} "
        f"solver entries match the published ones, as do {formulae} closed forms."
    )


def _verdicts(path: Path) -> Iterator[str]:
    """The claims under their verdicts. One that holds in part says in which."""
    claims = read_csv(path)
    for verdict, heading in HEADINGS.items():
        if len(rows := claims[claims["verdict"] == verdict]):
            yield heading
        for row in rows.itertuples():
            yield f"  {row.claim}" + (f"\n      holds: {row.holds_for}" if row.holds_for else "")
