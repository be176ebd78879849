"""What the claims are judged on, and what a judgement holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from mpdata_replication.analysis import orders
from mpdata_replication.results import Results
from mpdata_replication.runs.run_file import StoredRun

VERDICTS = ("reproduced", "partly", "not reproduced")
WHOLE_RUNS = ("fig1", "fig2", "time_only", "linear")  # studies whose fields are looked at


@dataclass(frozen=True)
class Evidence:
    """Every row of errors, some whole runs, and Table 1 cell by cell."""

    errors: pd.DataFrame
    runs: dict[str, list[StoredRun]]
    cells: pd.DataFrame

    @classmethod
    def load(cls, results: Results) -> "Evidence":
        """Read the evidence from a results folder."""
        files = ("errors.csv", "errors/american_converged.csv")
        errors = pd.concat(map(results.table, files), ignore_index=True)
        runs = {
            study: [results.run(study, name) for name in errors["point"][errors["study"] == study]]
            for study in WHOLE_RUNS
        }
        return cls(errors, runs, results.table("tables/table1_comparison.csv"))

    def rows(self, study: str, scheme: str | None = None) -> pd.DataFrame:
        """The rows of a study, or of one scheme in it."""
        rows = self.errors[self.errors["study"] == study]
        return rows if scheme is None else rows[rows["scheme"] == scheme]

    def orders(self, study: str, scheme: str | None = None) -> pd.DataFrame:
        """The fitted orders of the same."""
        return orders.fit(self.rows(study, scheme))


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One row of the ledger. `measured` is a template that `facts` fill in.

    Each of `checks` is a criterion in words, and whether the data meets it.
    """

    key: str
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
            "claim": self.claim,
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
