"""The numbers, verdicts and tables that our documents print, as LaTeX macros."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from mpdata_replication.claims.findings import ADDED, VERDICTS
from mpdata_replication.claims.ledger import Entry, read_ledger
from mpdata_replication.config.sections import Settings
from mpdata_replication.config.settings import digest
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import stalled_sweeps
from mpdata_replication.core.study import Study, sweeps_of
from mpdata_replication.core.words import span
from mpdata_replication.csv_files import write_csv
from mpdata_replication.documents.sources import Origin, trace
from mpdata_replication.documents.title_block import title_block
from mpdata_replication.experiment.registry import CLAIMS
from mpdata_replication.experiment.warnings import blow_ups, grid_warnings
from mpdata_replication.files import FilePath, write_text
from mpdata_replication.latex import escape, macros, measured, parameters, tabular, yes_or_no

# The `digest_of_checks` of the settings for which the article's sentences were written.
WRITTEN_FOR = "20048f8b7ec75824"


def digest_of_checks(settings: Settings) -> str:
    """A digest of the settings that can differ within the paper's experiment."""
    return digest([settings[key] for key in ("checks", "table1", "schemes", "scorecard")])[:16]


def write_numbers(
    evidence: Evidence, studies: Sequence[Study], document: Path, tex: FilePath, sources: FilePath
) -> None:
    """Write the macros that the article or another `document` uses, and the `sources` of each."""
    settings = evidence.settings
    sweeps, orders = sweeps_of(studies), evidence.table("tables/orders.csv")
    titles = {name: sweep.title for name, sweep in sweeps.items() if sweep.title}
    errors = evidence.table("errors.csv")
    warnings = [*grid_warnings(settings), *blow_ups(errors), *stalled_sweeps(orders, sweeps)]
    values = dict(parameters(settings)) | {
        "runs": f"{len(errors):,}",
        "schemes": _schemes_list(settings, errors),
        "orders": _orders_table(orders, titles),
        "warnings": "".join(rf"\warning{{{measured(warning)}}}" for warning in warnings),
        "margin": f"{evidence.thresholds.margin:g}",
        "wiggle": measured(f"{evidence.thresholds.wiggle:.0e}"),
    }

    entries = read_ledger(evidence.folder / "tables/findings.json")
    counts = count_verdicts(entries)
    origins = dict.fromkeys(counts, Origin(count_verdicts, ["claims.csv"]))
    origins["orders"] = Origin(_orders_table, ["tables/orders.csv"])
    for found, origin in _measured(evidence, studies, entries):
        values |= found
        origins |= dict.fromkeys(found, origin)
    used = _keys_in(document) | _keys_in(document.with_name("findings.md"))
    values = {key: text for key, text in (values | counts).items() if key in used}
    # With other checks or another procedure, the article flags a stale sentence and still builds.
    values["default_checks"] = yes_or_no(digest_of_checks(settings) == WRITTEN_FOR)
    write_text(tex, macros(values | title_block()))
    write_csv(sources, trace(document, values, origins, studies))


def _keys_in(text: Path) -> set[str]:
    r"""The keys that a `text` looks up, by `\result{KEY}`, `\assume{KEY}` or `n["KEY"]`."""
    return set(re.findall(r'(?:\\result\{|\\assume\{|n\[")([^}"]+)', text.read_text("utf-8")))


def _measured(
    evidence: Evidence, studies: Sequence[Study], entries: list[Entry]
) -> Iterator[tuple[Mapping[str, str], Origin]]:
    """The macros of each claim and of each study, with the files that they come from."""
    for claim in CLAIMS if entries else ():
        finding = claim.judge(evidence)  # again, since the ledger does not name a finding's judge
        facts = {**finding.facts, "verdict": finding.verdict, "holds_for": finding.part_that_holds}
        found = {f"{finding.key}.{name}": measured(text) for name, text in facts.items()}
        yield found, Origin(claim.judge, ["tables/findings.json"])
    for study in studies:
        watched = replace(evidence, read=set())
        yield study.numbers(watched), Origin(study.numbers, watched.read)


def _schemes_list(settings: Settings, errors: pd.DataFrame) -> str:
    """An item for each scheme that was run. A file goes by its name, as its folder may vary."""
    items = []
    for name in errors["scheme"].unique():
        keys = settings["schemes"].get(name, {"shipped": "with mpdata-pricing"})
        shown = (f"{key} {Path(x).name if key == 'file' else x}" for key, x in keys.items())
        items.append(rf"\item {escape(name)}: {escape(', '.join(shown) or 'defaults')}")
    return " ".join(items)


def _orders_table(orders: pd.DataFrame, titles: Mapping[str, str]) -> str:
    """The range of the fitted slopes of each sweep that has a title, scheme by scheme."""
    rows = [
        [
            escape(title),
            "MPDATA" if scheme == "mpdata" else escape(scheme),
            measured(span(fits, "error")),
            measured(span(fits)),
        ]
        for study, title in titles.items()
        for scheme, fits in orders[orders["study"] == study].groupby("scheme")
    ]
    return tabular("llrr", ["Sweep", "Scheme", "Slope of $E$", "Order of the RMS error"], rows)


def count_verdicts(entries: list[Entry]) -> dict[str, str]:
    """How the paper's claims fared, and how often another fair choice gave another verdict."""
    papers = [entry for entry in entries if entry.finding.kind != ADDED]
    verdicts = Counter(entry.finding.verdict for entry in papers)
    counts = {verdict: verdicts[verdict] for verdict in VERDICTS} | {
        "claims": len(papers),
        "trials": sum(len(entry.trials) for entry in papers),
        "dissenting": sum(len(entry.dissenting) for entry in papers),
        "unsteady": ", ".join(f"{entry.finding.number}" for entry in papers if entry.dissenting),
    }
    return {f"count.{name}": f"{n}" for name, n in counts.items()}
