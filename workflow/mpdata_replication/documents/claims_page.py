"""The ledger of claims as a page of the docs, `docs/claims.md`."""

from collections.abc import Iterable

from mpdata_replication.claims.findings import SIGNS
from mpdata_replication.claims.ledger import Entry

_OPENING = """\
# The paper's claims

<!-- Written by ./reproduce update_expected. To change a row, edit its judge in claims/. -->

Each row is a claim of Arabas & Farhat, with the one test that decides it: met ✓, not met ✗ or
inconclusive ?. [How a claim is judged](replication.md#how-a-claim-is-judged) has the rules, and the
[glossary](how-it-works.md#glossary) the terms. The site, `results/index.html`, adds what was
measured, the further criteria and the evidence.

| Claim | Verdict | Deciding test | Other verdicts, under other fair choices |
| --- | --- | --- | --- |
"""


def claims_page(entries: Iterable[Entry]) -> str:
    """The text of the page."""
    return _OPENING + "".join(map(_row, entries))


def _row(entry: Entry) -> str:
    finding = entry.finding
    tests = [f"{words} {SIGNS[finding.outcomes[words]]}" for words in finding.checks]
    others = [f"{trial.verdict}, with {trial.words}" for trial in entry.dissenting]
    lists = ("<br>".join(items) for items in (tests, others or [f"none in {len(entry.trials)}"]))
    cells = (f"{finding.number}. {finding.claim}", finding.verdict_with_kind, *lists)
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"
