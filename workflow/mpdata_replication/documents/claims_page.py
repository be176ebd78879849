"""The ledger of claims as a page of the docs, `docs/claims.md`."""

from collections.abc import Iterable
from string import ascii_lowercase

from mpdata_replication.claims.findings import SIGNS
from mpdata_replication.claims.ledger import Entry

_OPENING = """\
# The paper's claims

<!-- Written by ./reproduce update_expected. To change a row, edit its study. -->

Each row is a claim of Arabas & Farhat, with our verdict and what we measured. The figures, table
and equations are theirs. [What was replicated](replication.md#how-a-claim-is-judged) says how a
verdict is reached. We never saw the paper's figures, so we compare with its text and its table.

Each claim was judged again under other fair choices, varied one at a time. A trial is *unchanged*
if every criterion has the same outcome in it: met ✓, not met ✗ or inconclusive ?.

The [glossary](how-it-works.md#glossary) explains the terms, and [Table 1](table1.md) the procedures
*as run* and *as described*. "Within eq. 15" means C + 1/λ² ≤ ½.

| Claim | Verdict | What we measured | Criteria | Under other fair choices |
| --- | --- | --- | --- | --- |
"""
_CLOSING = """
![Each claim's criteria, and what each other choice does to them](figures/variations.png)
"""


def claims_page(entries: Iterable[Entry]) -> str:
    """The text of the page."""
    return _OPENING + "".join(map(_row, entries)) + _CLOSING


def _row(entry: Entry) -> str:
    row, finding = entry.row(), entry.finding
    criteria = [
        f"({ascii_lowercase[at]}) {criterion} {SIGNS[outcome]}"
        for at, (criterion, outcome) in enumerate(finding.outcomes.items())
    ]
    trials = [f"{row['unchanged']} of {row['variations']} unchanged"]
    for trial in entry.turning:
        turns = entry.turns(trial).items()
        signs = " ".join(f"({ascii_lowercase[at]}) {SIGNS[its]}" for at, (_, its) in turns)
        trials.append(f"{signs} with {trial.words}")
    lists = ("<br>".join(items) for items in (criteria, trials))
    cells = (row["claim"], finding.verdict_with_kind, row["measured"], *lists)
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |\n"
