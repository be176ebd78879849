"""A claim, and the finding on it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.thresholds import Outcome
from mpdata_replication.core.variations import Variation

VERDICTS = ("reproduced", "partly", "not reproduced", "inconclusive")
REPRODUCED, PARTLY, NOT_REPRODUCED, INCONCLUSIVE = VERDICTS
SIGNS = {Outcome.MET: "✓", Outcome.NOT_MET: "✗", Outcome.INCONCLUSIVE: "?"}

# The kinds of claim. The article counts each kind apart.
PAPERS = "the paper's"
CANNOT_FAIL = "cannot fail"  # the paper's too, but any correct solver meets its main criterion
ADDED = "added"  # a claim of your own


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One row of the ledger of claims, `claims.csv`.

    `checks` is the one test that decides the verdict, with an entry for each part of the claim's
    range: its words, and whether the data meets it. That is a plain truth, or an `Outcome` if it
    rests on a fit. `notes` are further criteria in the same form, which decide nothing.

    `measured` is a template that `facts` fill in, and the article has each fact as
    `\\result{KEY.FACT}`. `evidence` names the figures and tables that show what was measured.
    """

    key: str
    number: int
    claim: str
    kind: str = ADDED
    where: str
    published: str
    measured: str
    checks: Mapping[str, bool | Outcome]
    notes: Mapping[str, bool | Outcome] = field(default_factory=dict)
    facts: dict[str, str] = field(default_factory=dict)
    evidence: Sequence[str] = ()  # paths under the results

    @property
    def measurement(self) -> str:
        """What was measured, in words."""
        return self.measured.format(**self.facts)

    @property
    def outcomes(self) -> dict[str, Outcome]:
        """How each criterion fares: those that decide, and then the notes."""
        return {words: Outcome.of(met) for words, met in {**self.checks, **self.notes}.items()}

    @property
    def verdict(self) -> str:
        """The verdict that the deciding test gives."""
        return verdict_on(*map(Outcome.of, self.checks.values()))

    @property
    def verdict_with_kind(self) -> str:
        """The verdict as the ledger prints it, with a remark if the claim is counted apart."""
        return self.verdict if self.kind == PAPERS else f"{self.verdict} ({self.kind})"

    @property
    def part_that_holds(self) -> str:
        """For a claim that holds partly, the part of its range in which it does."""
        parts = (words for words, met in self.checks.items() if Outcome.of(met))
        return "; ".join(parts) if self.verdict == PARTLY else ""


@dataclass(frozen=True)
class Claim:
    """A function that judges a claim, and the `variations` under which it is judged again."""

    judge: Callable[[Evidence], Finding]
    variations: Sequence[Variation] = ()


def verdict_on(*outcomes: Outcome) -> str:
    """Reproduced if the test is met over all of the claim's range, and partly if over some.

    A claim whose test is decided nowhere is inconclusive.
    """
    if all(outcomes):
        return REPRODUCED
    if any(outcomes):
        return PARTLY
    return NOT_REPRODUCED if Outcome.NOT_MET in outcomes else INCONCLUSIVE
