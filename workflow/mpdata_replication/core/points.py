"""A point: all that decides one solver run, as plain data that Snakemake can compare."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mpdata_pricing.finance.markets import MARKETS, BlackScholes, Market, log_drift
from mpdata_pricing.finance.options import UNDERLYINGS, Option
from mpdata_pricing.finance.payoffs import Payoff
from mpdata_pricing.solver.grid import Grid, paper_grid
from mpdata_replication.config.scheme_files import shipped
from mpdata_replication.files import PipelineError
from mpdata_replication.payoffs import make_payoff

STANDARD = "standard"
# Edges beyond which the field goes on linearly in ln S. At "log-linear" edges it does so in S.
LINEAR_IN_LOG = "linear-in-log"


@dataclass(frozen=True, kw_only=True)
class Point:
    """One run: a case, a scheme, and the paper's grid or a `level` of refinement.

    A case alone is a point that has no study or scheme yet; see `cases.py`.
    """

    study: str = ""
    name: str = ""
    case: str = ""  # the case's name, if a study has several
    model: str = "black-scholes"
    scheme: str = ""
    options: dict[str, Any] | None = None  # those of the `Scheme`; None for a scheme that is code
    file: str | None = None  # the path of that code, or a shipped name other than `scheme`
    parameters: dict[str, Any] = field(default_factory=dict)  # keyword arguments for that code
    variant: str = STANDARD  # what a study varies, besides the scheme and the grid
    variation: str = ""  # the other choice under which one of a study's runs is made again
    payoff: str
    strikes: list[float]
    maturity: float
    cash: float = 0.0  # added to the payoff before the run, and taken off its values afterwards
    smoothed: bool = False  # whether the payoff is averaged about each node; see `smoothing.py`
    exercise: str = "european"
    underlying: str | None = None
    market: dict[str, Any]
    courant: float = 0.0
    lambda2: float = 0.0
    steps: int = 0  # if given, it sizes the grid in place of `courant`, which needs a drift
    domain: list[float] = field(default_factory=list)
    edges: str = "zero-gradient"
    reference: str = "closed-form"  # or "soil-column"; see `references.py`
    rounding: str = "up"
    constraint: str = "after-step"  # where in a step early exercise is applied
    # With "constant" the case has a wind and no diffusion. Run files before format 5 also tell two
    # schemes by this field, as "mid-step" and "wind-then-diffusion".
    velocity: str = "start-of-step"
    level: int | None = None  # of a two-factor grid of `price()`; None on the paper's grid

    def as_dict(self) -> dict[str, Any]:
        """The fields, as they come back from a run file."""
        return dict(json.loads(json.dumps(vars(self), sort_keys=True)))

    def make_payoff(self) -> Payoff:
        """The point's payoff, as a function of the price."""
        return make_payoff(self.payoff, self.strikes)

    def make_option(self) -> Option:
        """The point's contract, as the library states one."""
        payoff = self.make_payoff()
        paid = UNDERLYINGS[self.underlying](payoff) if self.underlying else payoff
        return Option(paid, self.maturity, self.exercise)

    def make_market(self) -> Market:
        """The market that the point's model names. The other models are under Black and Scholes."""
        return MARKETS.get(self.model, BlackScholes)(**self.market)

    def make_grid(self) -> Grid:
        """The paper's grid for the point's Courant number or steps, lambda^2 and domain."""
        market = BlackScholes(**self.market)
        if self.steps:
            dt = self.maturity / self.steps
            dx = math.sqrt(self.lambda2 * market.volatility**2 * dt)
            below, above = (math.ceil(abs(math.log(end / market.spot)) / dx) for end in self.domain)
            courant = log_drift(market) * dt / dx
            return Grid(market.spot, below, above, dx, dt, self.steps, courant, self.lambda2)
        return paper_grid(
            market,
            self.maturity,
            courant=self.courant,
            lambda2=self.lambda2,
            domain=(self.domain[0], self.domain[1]),
            rounding=self.rounding,
        )


def path_of(point: Point) -> Path | None:
    """The file whose code steps the field of `point`; None if the solver's own kernel does."""
    if point.velocity in shipped():  # in a run file before format 5
        name = "monotone-wind" if point.scheme == "monotone-wind" else point.velocity
        return shipped()[name].path
    if point.options is not None:
        return None
    name = point.file or point.scheme
    if name in shipped():
        return shipped()[name].path
    if not point.file:
        raise PipelineError(f"there is no scheme {name!r}: use one of {', '.join(shipped())}")
    return Path(point.file)
