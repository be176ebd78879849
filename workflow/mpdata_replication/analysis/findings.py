"""What a judgement of a claim holds, and the criteria that judgements share."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from mpdata_replication.analysis.evidence import Evidence

VERDICTS = ("reproduced", "partly", "not reproduced")
# How far a fitted order may lie from a whole number, beyond its standard error, and still be that
# order. It was set with the data known, and serves every claim.
MARGIN = 0.2
ROUND_OFF = 1e-10  # in currency units: far above the noise on values near 100, below any wiggle
WIGGLE = 1e-6  # of the largest payoff: the least oscillation that counts, for every scheme
ORDERS = (
    "RMS order: MPDATA {mpdata_rms}, upwind {upwind_rms}. "
    "Slope of E: MPDATA {mpdata_error}, upwind {upwind_error}."
)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One row of the ledger. `measured` is a template that `facts` fill in.

    Each of `checks` is a criterion in words, and whether the data meets it. The article has each
    fact as `\\result{KEY.FACT}`.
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


def standard_errors(fits: pd.DataFrame, measure: str = "rms") -> pd.Series:
    """Those of some fitted orders. A fit through two grids has none, and is allowed none."""
    return pd.to_numeric(fits[f"standard_error_{measure}"], errors="coerce").fillna(0.0)


def at_least(order: int, fits: pd.DataFrame, measure: str = "rms") -> bool:
    """Whether there are fits, and each is of this order or a higher one."""
    return within(fits[f"order_{measure}"] + standard_errors(fits, measure), order - MARGIN)


def first_order(fits: pd.DataFrame) -> bool:
    """Whether there are fits, and each RMS error is of first order and no higher."""
    return at_least(1, fits) and within(fits["order_rms"] - standard_errors(fits), high=1 + MARGIN)


def second_order(fits: pd.DataFrame) -> bool:
    """Whether there are fits, and each RMS error is of second order."""
    return at_least(2, fits)


def span(fits: pd.DataFrame, measure: str = "rms") -> str:
    """The range of some fitted orders, with the largest of their standard errors."""
    if fits.empty:
        return "none"
    orders = fits[f"order_{measure}"]
    low, high = (f"{round(order, 2) + 0:.2f}" for order in (orders.min(), orders.max()))
    error = standard_errors(fits, measure).max()
    spread = f"{max(error, 0.01):.2f}"  # never finer than the digits shown
    if low == high:
        return f"{low} ± {spread}" if error else low
    return f"{low} to {high}" + (f" (± {spread})" if error else "")


def order_facts(evidence: Evidence, study: str, prefix: str = "") -> dict[str, str]:
    """The orders of both schemes in both measures, as `mpdata_rms`, `upwind_error` and so on."""
    return {
        f"{prefix}{scheme}_{measure}": span(evidence.orders(study, scheme), measure)
        for scheme in ("mpdata", "upwind")
        for measure in ("rms", "error")
    }


def count(flags: pd.Series) -> str:
    """How many hold, as "44 of 45"."""
    return f"{flags.sum()} of {len(flags)}"


def within(values: Iterable[float], low: float = -float("inf"), high: float = float("inf")) -> bool:
    """Whether there are values, and all lie from `low` to `high`."""
    numbers = list(values)
    return bool(numbers) and all(low <= number <= high for number in numbers)
