"""Every number, verdict and table of our documents, as LaTeX macros made from the results."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from mpdata_replication.claims.findings import CANNOT_FAIL, PAPERS, VERDICTS, span
from mpdata_replication.claims.ledger import Entry, read_ledger
from mpdata_replication.config.sections import Settings
from mpdata_replication.config.settings import digest
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import stalled_sweeps
from mpdata_replication.core.study import Study, sweeps_of
from mpdata_replication.core.thresholds import Outcome
from mpdata_replication.core.variations import LENIENT, STRICT
from mpdata_replication.csv_files import write_csv
from mpdata_replication.documents.sources import Origin, trace
from mpdata_replication.documents.title_block import title_block
from mpdata_replication.experiment.warnings import blow_ups, grid_warnings
from mpdata_replication.files import FilePath, write_text
from mpdata_replication.latex import escape, macros, measured, parameters, tabular, yes_or_no

MARKS = {Outcome.MET: r"\met", Outcome.NOT_MET: r"\unmet", Outcome.INCONCLUSIVE: r"(\textbf{?})"}
# The `digest_of_checks` of the settings for which the article's sentences were written.
WRITTEN_FOR = "a94d1f11ac4ae438"


def digest_of_checks(settings: Settings) -> str:
    """A digest of the settings that can differ within the paper's experiment."""
    return digest([settings[key] for key in ("checks", "table1", "schemes")])[:16]


def write_numbers(
    evidence: Evidence, studies: Sequence[Study], document: Path, tex: FilePath, sources: FilePath
) -> None:
    """Write the macros of the article or of another `document`, and the `sources` of each."""
    settings = evidence.settings
    sweeps, orders = sweeps_of(studies), evidence.table("tables/orders.csv")
    titles = {name: sweep.title for name, sweep in sweeps.items() if sweep.title}
    errors = evidence.table("errors.csv")
    warnings = [*grid_warnings(settings), *blow_ups(errors), *stalled_sweeps(orders, sweeps)]
    # With other checks or another procedure, the article flags a stale sentence and still builds.
    as_written = digest_of_checks(settings) == WRITTEN_FOR
    values = dict(parameters(settings)) | {
        "runs": f"{len(errors):,}",
        "orders": _orders_table(orders, titles),
        "warnings": "".join(rf"\warning{{{escape(warning)}}}" for warning in warnings),
        "default_checks": yes_or_no(as_written),
    }
    for name, thresholds in (
        ("ours", evidence.thresholds),
        ("strict", STRICT.thresholds),
        ("lenient", LENIENT.thresholds),
    ):
        values[f"{name}.margin"] = f"{thresholds.margin:g}"
        values[f"{name}.wiggle"] = measured(f"{thresholds.wiggle:.0e}")
        values[f"{name}.leeway"] = f"{thresholds.leeway:g}"

    entries = read_ledger(evidence.folder / "tables/findings.json")
    counts = count_verdicts(entries) | {"ledger": "\n".join(map(_ledger_row, entries))}
    origins = dict.fromkeys(counts, Origin(count_verdicts, ["claims.csv", "tables/variations.csv"]))
    origins["orders"] = Origin(_orders_table, [f"errors/{study}.csv" for study in titles])
    for found, origin in _measured(evidence, studies, entries):
        values |= found
        origins |= dict.fromkeys(found, origin)
    values |= counts | title_block()
    write_text(tex, macros(values))
    write_csv(sources, trace(document, values, origins, studies, evidence))


def _measured(
    evidence: Evidence, studies: Sequence[Study], entries: list[Entry]
) -> Iterator[tuple[Mapping[str, str], Origin]]:
    """The macros of each claim and of each study, with the tables that were read for them."""
    by_key = {entry.finding.key: entry for entry in entries}
    for claim in (claim for study in studies for claim in study.claims if entries):
        watched = replace(evidence, read=set())
        yield _facts(by_key[claim.judge(watched).key]), Origin(claim.judge, watched.read)
    for study in studies:
        watched = replace(evidence, read=set())
        yield study.numbers(watched), Origin(study.numbers, watched.read)


def _orders_table(orders: pd.DataFrame, titles: Mapping[str, str]) -> str:
    """The range of the fitted slopes of each sweep that has a title, scheme by scheme."""
    rows = [
        [
            title,
            "MPDATA" if scheme == "mpdata" else escape(scheme),
            measured(span(fits, "error")),
            measured(span(fits)),
        ]
        for study, title in titles.items()
        for scheme, fits in orders[orders["study"] == study].groupby("scheme")
    ]
    return tabular("llrr", ["Sweep", "Scheme", "Slope of $E$", "Order of the RMS error"], rows)


def _facts(entry: Entry) -> dict[str, str]:
    """One claim's macros: its facts, its verdict, and what the variations did to it."""
    finding = entry.finding
    facts = {name: measured(text) for name, text in finding.facts.items()} | {
        "number": f"{finding.number}",
        "verdict": finding.verdict.replace("partly", "partly reproduced"),
        "variations": f"{len(entry.trials)}",
        "unchanged": f"{len(entry.trials) - len(entry.turning)}",
        # The next three are for \assume, and are not printed.
        "criteria": " ".join(
            each.replace("not met", "unmet") for each in finding.outcomes.values()
        ),
        "steady": " ".join(
            f"{at + 1}" for at in range(len(finding.checks)) if at not in entry.unsteady_criteria
        ),
        "turned": " ".join(trial.variation for trial in entry.turning),
    }
    return {f"{finding.key}.{name}": text for name, text in facts.items()}


def count_verdicts(entries: list[Entry]) -> dict[str, str]:
    """How the paper's claims fared. Those that cannot fail, and any that you add, count apart."""
    kinds = Counter(entry.finding.kind for entry in entries)
    testable = [entry for entry in entries if entry.finding.kind == PAPERS]
    papers = [entry for entry in entries if entry.finding.kind in (PAPERS, CANNOT_FAIL)]
    tried = [entry for entry in papers if entry.trials]  # a claim is not steady for want of trials
    outcomes = [outcome for entry in papers for outcome in entry.finding.outcomes.values()]
    verdicts = Counter(entry.finding.verdict for entry in testable)
    counts = {verdict: verdicts[verdict] for verdict in VERDICTS} | {
        "claims": len(papers),
        "testable": len(testable),
        "cannot_fail": kinds[CANNOT_FAIL],
        "trials": sum(len(entry.trials) for entry in papers),
        "left_out": sum(len(entry.left_out) for entry in papers),
        "turning": sum(len(entry.turning) for entry in papers),
        "dissenting": sum(len(entry.dissenting) for entry in papers),
        "criteria": len(outcomes),
        "inconclusive_criteria": outcomes.count(Outcome.INCONCLUSIVE),
        "steady_criteria": sum(entry.row()["steady_criteria"] for entry in tried),
        "steady": sum(not entry.turning for entry in tried),
        "reversed": sum(any(map(entry.reverses, entry.trials)) for entry in tried),
    }
    unsteady = " ".join(f"{entry.finding.number}" for entry in papers if entry.turning)
    return {f"count.{name}": f"{n}" for name, n in counts.items()} | {"unsteady": unsteady}


def _ledger_row(entry: Entry) -> str:
    """One claim as a row of the article's ledger."""
    finding, row = entry.finding, entry.row()
    claim, where, published = (measured(row[key]) for key in ("claim", "where", "published"))
    criteria = "; ".join(
        f"{measured(text)}~{MARKS[outcome]}" for text, outcome in finding.outcomes.items()
    )
    verdict = finding.verdict_with_kind
    if entry.trials:
        verdict += rf"\newline {row['unchanged']} of {row['variations']} unchanged"
    first = rf"\textbf{{{claim}}} ({where}). \emph{{{published}.}}"
    return " & ".join([first, measured(row["measured"]), criteria, verdict]) + r" \\ \addlinespace"
