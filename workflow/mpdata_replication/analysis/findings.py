"""What a judgement of a claim holds, and what judgements share."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from mpdata_replication.analysis.evidence import Evidence

VERDICTS = ("reproduced", "partly", "not reproduced")
ORDERS = (
    "RMS order: MPDATA {mpdata_rms}, upwind {upwind_rms}. "
    "Slope of E: MPDATA {mpdata_error}, upwind {upwind_error}."
)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One row of the ledger. `measured` is a template that `facts` fill in.

    Each of `checks` is a criterion in words, and whether the data meets it.
    """

    key: str
    number: int
    claim: str
    where: str
    published: str
    measured: str
    checks: dict[str, bool]
    facts: dict[str, str] = field(default_factory=dict)

    @property
    def verdict(self) -> str:
        """Reproduced if every check holds, partly if some do."""
        held = self.checks.values()
        return VERDICTS[0 if all(held) else 1 if any(held) else 2]

    def row(self) -> dict[str, str]:
        """The columns of `claims.csv`."""
        checks = (f"{text} [{'met' if held else 'not met'}]" for text, held in self.checks.items())
        return {
            "claim": f"{self.number}. {self.claim}",
            "where": self.where,
            "published": self.published,
            "measured": self.measured.format(**self.facts),
            "criterion": "; ".join(checks),
            "verdict": self.verdict,
        }


def span(values: Iterable[float]) -> str:
    """The range of some orders, to two decimals."""
    numbers = list(values)
    if not numbers:
        return "none"
    low, high = f"{min(numbers):.2f}", f"{max(numbers):.2f}"
    return low if low == high else f"{low} to {high}"


def order_facts(evidence: Evidence, study: str, prefix: str = "") -> dict[str, str]:
    """The orders of both schemes in both measures, as `mpdata_rms`, `upwind_error` and so on."""
    return {
        f"{prefix}{scheme}_{measure}": span(evidence.orders(study, scheme)[f"order_{measure}"])
        for scheme in ("mpdata", "upwind")
        for measure in ("rms", "error")
    }


def within(values: Iterable[float], low: float = -float("inf"), high: float = float("inf")) -> bool:
    """Whether there are values, and all lie from `low` to `high`."""
    numbers = list(values)
    return bool(numbers) and all(low <= number <= high for number in numbers)
