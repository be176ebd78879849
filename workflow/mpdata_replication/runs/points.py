"""A point: all that decides one solver run, as plain data that Snakemake can compare."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from mpdata_pricing.finance.markets import BlackScholes, Heston, Market, TwoAssets
from mpdata_pricing.finance.options import Average, Maximum, Minimum, Option, Spread
from mpdata_pricing.finance.payoffs import Call, Corridor, Digital, Forward, Payoff, Put
from mpdata_pricing.pricing.grid import Grid, paper_grid
from mpdata_replication.runs.soil_column import Inlet

PAYOFFS: dict[str, Any] = {
    "call": Call,
    "put": Put,
    "digital": Digital,
    "corridor": Corridor,
    "forward": Forward,
    "inlet": Inlet,
}
UNDERLYINGS = {"average": Average, "minimum": Minimum, "maximum": Maximum, "spread": Spread}
STANDARD = "standard"


@dataclass(frozen=True, kw_only=True)
class Point:
    """A run on the paper's grid or, if it has a `level`, on that grid of a two-factor model.

    `options` are those of the `Scheme`; None stands for the baseline that `scheme` names.
    """

    study: str
    name: str = ""
    scheme: str
    options: dict[str, Any] | None
    variant: str = STANDARD
    payoff: str
    strikes: list[float]
    maturity: float
    exercise: str = "european"
    underlying: str | None = None
    market: dict[str, Any]
    courant: float = 0.0
    lambda2: float = 0.0
    domain: list[float] = field(default_factory=list)
    edges: str = "zero-gradient"
    rounding: str = "up"
    constraint: str = "after-step"
    level: int | None = None

    def as_dict(self) -> dict[str, Any]:
        """The fields, as they come back from a run file."""
        return dict(json.loads(json.dumps(asdict(self), sort_keys=True)))

    def make_payoff(self) -> Payoff:
        """The payoff, whatever it is paid on."""
        if len(self.strikes) != (wanted := 2 if self.payoff == "corridor" else 1):
            raise ValueError(f"strikes={self.strikes}: a {self.payoff} takes exactly {wanted}")
        payoff: Payoff = PAYOFFS[self.payoff](*self.strikes)
        return payoff

    def make_option(self) -> Option:
        """The contract."""
        payoff = self.make_payoff()
        paid = UNDERLYINGS[self.underlying](payoff) if self.underlying else payoff
        return Option(paid, self.maturity, self.exercise)

    def make_market(self) -> Market:
        """The model that the market's keys belong to."""
        if "spots" in self.market:
            return TwoAssets(**self.market)
        return Heston(**self.market) if "v0" in self.market else BlackScholes(**self.market)

    def make_grid(self) -> Grid:
        """The paper's grid."""
        return paper_grid(
            BlackScholes(**self.market),
            self.maturity,
            courant=self.courant,
            lambda2=self.lambda2,
            domain=(self.domain[0], self.domain[1]),
            rounding=self.rounding,
        )
