"""Short runs on grids drawn at random from within eq. 15, for the studies of the limiter."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mpdata_pricing.solver.grid import STABLE_COURANT, STABLE_LAMBDA2
from mpdata_pricing.transport.scheme import MPDATA
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.core.sweeps import options_of
from mpdata_replication.studies.remedies import MID_STEP, OURS, with_remedy

BOUNDS = {"mpdata": MPDATA, "narrow-bounds": replace(MPDATA, narrow_bounds=True)}
REMEDIES = (MID_STEP, *OURS)
# Wiggles are born in the first steps, while the payoff is still sharp on the grid.
STEPS = 16


@dataclass(frozen=True, kw_only=True)
class Shape:
    """A payoff that changes between the two `prices`, which a grid covers with some `cells`."""

    name: str
    payoff: str
    strikes: tuple[float, ...]
    prices: tuple[float, float]
    cells: tuple[float, float]  # the fewest and the most
    # The range of lambda^2. The paper works at the low end, where the steps are longest.
    lambda2: tuple[float, float] = (STABLE_LAMBDA2, 3.0)
    # Each grid is five jobs of the workflow, which keeps this low. A slow test draws 500.
    grids: int = 24


def seeded_points(study: str, settings: Settings, shape: Shape) -> Iterator[Point]:
    """The `shape` on random grids: with the paper's bounds, with narrow ones, and by each remedy.

    A draw picks lambda^2, then a wind of either sign with C + 1/lambda^2 <= 1/2, the cell size and
    the place of the nodes. The rate and the volatility are the corridor's. The maturity is
    set to give `STEPS` steps, and the dividend yield to give the wind.
    """
    draw = random.Random(shape.name)
    market, (low, high) = settings["european"]["market"], shape.prices
    variance = market["volatility"] ** 2
    for index in range(shape.grids):
        lambda2 = draw.uniform(*shape.lambda2)
        courant = draw.uniform(-1, 1) * (STABLE_COURANT - 1 / lambda2)
        dx = math.log(high / low) / draw.uniform(*shape.cells)
        spot = math.sqrt(low * high) * math.exp(dx * draw.uniform(-0.5, 0.5))
        dt = dx**2 / (lambda2 * variance)
        dividend = market["rate"] - variance / 2 - courant * dx / dt
        reach = math.exp(dx * (STEPS + 1))  # so that the edges play no part
        point = Point(
            study=study,
            scheme="mpdata",
            options=None,
            variant=shape.name,
            payoff=shape.payoff,
            strikes=list(shape.strikes),
            maturity=STEPS * dt,
            market=market | {"spot": spot, "dividend": dividend},
            courant=abs(courant),
            lambda2=lambda2,
            domain=[low / reach, high * reach],
        )
        runs = [replace(point, scheme=name, options=options_of(BOUNDS[name])) for name in BOUNDS]
        runs += [with_remedy(point, name, settings) for name in REMEDIES]
        yield from (replace(run, name=f"{run.scheme}_{shape.name}{index}") for run in runs)
