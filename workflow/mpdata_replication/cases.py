"""The cases: a payoff, a market, edges and a reference, under a name.

A case is a `Point` that has no study or scheme yet. Some come with a grid; `core/sweeps.py` puts
the others on the grids of a config.
"""

import itertools
import math
import random
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from mpdata_pricing.finance.markets import BlackScholes, log_drift
from mpdata_pricing.solver.grid import STABLE_COURANT, STABLE_LAMBDA2
from mpdata_replication.config.sections import Settings, published
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import on_grid, widest_cell, with_strike_at
from mpdata_replication.payoffs import BUTTERFLY_HEIGHT

PEAK = 125.0  # of the butterfly
# The fields that turn a case's payoff into one of ours.
BUTTERFLY: Settings = {"payoff": "butterfly", "strikes": [PEAK]}
SMOOTH_STEP: Settings = {"payoff": "smooth-step", "strikes": [100.0]}

BOUND = 0.45  # C + 1/lambda^2 on the digital's grid: a tenth inside the paper's eq. 15
REACH = 7  # deviations that a domain has to spare: at 5 its edges set the least errors
SPARE_CELLS = 10  # beyond that reach, for the wake that a centred scheme leaves on a coarse grid
# Wiggles are born in the first steps, while the payoff is still sharp on the grid.
SEEDED_STEPS = 16


def _from(section: Settings, **changes: Any) -> Point:
    """The case that a `section` of the config such as `european` states, with some `changes`."""
    fields = {key: section[key] for key in ("market", "domain", "edges")} | section["contract"]
    return Point(**fields | changes)


def european(settings: Settings, **changes: Any) -> Point:
    """The contract of Figs. 1-3, which is the paper's corridor unless the config has another."""
    return _from(settings["european"], **changes)


def poster(**changes: Any) -> Point:
    """The corridor of the authors' poster, which rises."""
    return Point(**published()["poster"]["case"] | changes)


def american(
    settings: Settings, maturities: Iterable[float], spots: Iterable[float]
) -> list[Point]:
    """The contract of Table 1, at each of these `maturities` and `spots`."""
    section = settings["american"]
    return [
        _from(
            section,
            case=f"T{maturity:g}_S{spot:g}",
            maturity=maturity,
            exercise="american",
            market=section["market"] | {"spot": spot},
        )
        for maturity, spot in itertools.product(maturities, spots)
    ]


def forward(settings: Settings) -> Point:
    """A forward at a zero rate, whose value is its payoff, so that all error comes from sigma."""
    strikes, case = [settings["checks"]["linear"]["strike"]], european(settings, edges="log-linear")
    return replace(case, payoff="forward", strikes=strikes, market=case.market | {"rate": 0.0})


def vanilla(settings: Settings, payoff: str, strike: float) -> Point:
    """A "call" or a "put" in the market of Figs. 1-3."""
    return european(settings, payoff=payoff, strikes=[strike], edges="log-linear")


def about_the_spot(settings: Settings, payoff: str, *strikes: float) -> Point:
    """A payoff that is level at both ends, sized to any market that Figs. 1-3 may have.

    Its `strikes` are given in standard deviations of ln S from the spot.
    """
    case = european(settings, payoff=payoff, edges="zero-gradient")
    spot, deviation = case.market["spot"], widest_cell(case)
    moved = abs(log_drift(BlackScholes(**case.market))) * case.maturity
    reach = math.exp((REACH + 2 * max(map(abs, strikes))) * deviation + moved)
    prices = [spot * math.exp(strike * deviation) for strike in strikes]
    return replace(case, strikes=prices, domain=[spot / reach, spot * reach])


def with_drift(case: Point, drift: float, **market: float) -> Point:
    """`case` with these changes to its `market`, and the dividend yield that gives this `drift`."""
    changed = case.market | market
    dividend = changed["rate"] - changed["volatility"] ** 2 / 2 - drift
    return replace(case, market=changed | {"dividend": dividend})


def with_wind(case: Point, courant: float, lambda2: float, steps: int) -> Point:
    """`case` on a grid of so many `steps`, with the drift that gives this signed `courant`."""
    dt = case.maturity / steps
    dx = math.sqrt(lambda2 * case.market["volatility"] ** 2 * dt)
    return replace(with_drift(case, courant * dx / dt), courant=abs(courant), lambda2=lambda2)


def digital(settings: Settings, peclet: float, sign: int) -> Point:
    """A one-year digital whose volatility gives this cell `peclet` number, on its own grid.

    Its drift has this `sign`. Its strike lies midway between two nodes, where sampling the jump
    adds no first-order error.
    """
    section = settings["checks"]["rivals"]
    dx, strike, speed = section["dx"], section["strike"], section["drift"]
    variance = 2 * speed * dx / peclet
    margin = REACH * math.sqrt(variance) + SPARE_CELLS * dx
    low, high = sorted((0, -sign * speed))
    case = Point(
        case=f"digital_Pe{peclet:g}",
        payoff="digital",
        strikes=[strike],
        maturity=1.0,
        market={"spot": strike, "rate": 0.0, "volatility": math.sqrt(variance)},
        domain=[strike * math.exp(low - margin), strike * math.exp(high + margin)],
    )
    steps = math.ceil((speed / dx + variance / dx**2) / BOUND)
    return with_strike_at(on_grid(with_drift(case, sign * speed), dx, steps), 0.5)


@dataclass(frozen=True)
class Shape:
    """A payoff that changes between the two `prices`, which a grid covers with some `cells`."""

    name: str
    payoff: str
    strikes: tuple[float, ...]
    prices: tuple[float, float]
    cells: tuple[float, float]  # the fewest and the most
    # The range of lambda^2. The paper works at the low end, where the steps are longest.
    lambda2: tuple[float, float] = (STABLE_LAMBDA2, 3.0)
    grids: int = 24  # a slow test draws 500


# A step has no width, so its `prices` and `cells` only set the cell size.
STEP = Shape("step", "digital", (100,), prices=(90, 110), cells=(1, 4))
RAMP = Shape("ramp", "corridor", (75, 125), prices=(75, 125), cells=(1, 6))
TENT = Shape(
    "butterfly", "butterfly", (PEAK,), (PEAK - BUTTERFLY_HEIGHT, PEAK + BUTTERFLY_HEIGHT), (2, 6)
)
# Staircases oscillate more often as lambda^2 grows, which the usual range would hide.
STAIRCASE = Shape(
    "staircase", "staircase", (80.0, 88.0, 105.0, 110.0, 135.0), (80, 135), (5, 20), (2.0, 8.0)
)
MONOTONE_SHAPES = (STEP, RAMP, STAIRCASE)


def seeded(settings: Settings, shape: Shape, spare: int = SEEDED_STEPS + 1) -> list[Point]:
    """Short runs of the `shape`, on grids that are drawn at random from within eq. 15.

    A draw picks lambda^2, then a wind of either sign with C + 1/lambda^2 <= 1/2, the cell size and
    the place of the nodes. The rate and the volatility are those of Figs. 1-3. The domain has
    `spare` cells on either side, by default as many as the first pass can carry a value across.
    """
    draw, cases = random.Random(shape.name), []
    market, (low, high) = settings["european"]["market"], shape.prices
    for index in range(shape.grids):
        lambda2 = draw.uniform(*shape.lambda2)
        courant = draw.uniform(-1, 1) * (STABLE_COURANT - 1 / lambda2)
        dx = math.log(high / low) / draw.uniform(*shape.cells)
        spot = math.sqrt(low * high) * math.exp(dx * draw.uniform(-0.5, 0.5))
        case = Point(
            case=f"{shape.name}{index}",
            variant=shape.name,
            payoff=shape.payoff,
            strikes=list(shape.strikes),
            maturity=SEEDED_STEPS * (dx**2 / (lambda2 * market["volatility"] ** 2)),
            market=market | {"spot": spot},
            domain=[low / math.exp(dx * spare), high * math.exp(dx * spare)],
        )
        cases.append(with_wind(case, courant, lambda2, SEEDED_STEPS))
    return cases
