"""Refine a grid until Richardson's extrapolation settles to within a tolerance.

Grids are numbered by level. Each is 1.5 or 1.33 times as fine as the last, so that levels two
apart differ by exactly two; those are the pairs that are extrapolated.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from mpdata_pricing.arrays import Array

LEVELS_PER_ESTIMATE = 5
TRUNCATION = 0.02  # the share of the tolerance that is set aside for cutting off the domain
ROUND_OFF = 1e-12
LIFT = 16.0
PATIENCE = 0.02  # the share of the work limit that is spent before a forecast is trusted
MARGIN = 1.2  # on a hint; it covers rounding to two digits, and most changes of the domain
MOST_HINTS = 20

Solution = TypeVar("Solution", covariant=True)
Result = TypeVar("Result")


class ToleranceError(ValueError):
    """The tolerance is out of reach within the work limit."""

    def __init__(self, tolerance: float, max_work: float, reachable: float) -> None:
        super().__init__(tolerance, max_work, reachable)
        self.reachable = reachable

    def __str__(self) -> str:
        return (
            "tolerance={:g} is out of reach with max_work={:.3g} cell-steps; about {:.2g} is "
            "reachable: ask for that, or raise max_work"
        ).format(*self.args)


class WorkError(ValueError):
    """Not even the coarsest grids fit into the work limit."""

    def __str__(self) -> str:
        max_work, least = self.args
        return (  # with the figure rounded up
            f"no tolerance is reachable with max_work={max_work:.3g}: the coarsest grids of this "
            f"contract take {least * 1.005:.3g} cell-steps, so raise max_work"
        )


@dataclass(frozen=True, eq=False)
class Sample(Generic[Solution]):
    """One grid's answer. `doubt` is error that comparing grids would not reveal."""

    price: float
    solution: Solution
    doubt: float = 0.0


class Model(Protocol[Solution]):
    """A contract and a market, recast as a transport problem on a ladder of grids."""

    smooth: bool  # whether the error is a power series in the cell size; not so with exercise

    def work(self, level: int) -> int:
        """Cells times steps at this level."""

    def sample(self, level: int) -> Sample[Solution]:
        """Run MPDATA at this level."""


@dataclass(frozen=True, eq=False)
class Refined(Generic[Solution]):
    """The extrapolated price, and the two solutions that it comes from."""

    price: float
    error_estimate: float
    coarse: Solution
    fine: Solution
    work: int
    level: int  # of the fine solution


def fineness(level: int) -> float:
    """How many times finer than level 0 this level is: 1, 1.5, 2, 3, 4, 6, 8, ..."""
    return float(2 ** (level // 2) * (1.5 if level % 2 else 1))


Value = TypeVar("Value", float, Array)


def richardson(coarse: Value, fine: Value) -> Value:
    """Cancel the second-order error between two grids that differ by a factor of two."""
    return fine + (fine - coarse) / 3


def lift_for(field: Array) -> float:
    """A constant to add to a field of size 1. It is a solution too, and is taken off at the end.

    It makes a signed payoff positive. It also keeps the pseudo-velocity small where a payoff
    meets zero, which otherwise leaves an error that extrapolation does not remove.
    """
    return LIFT - 2 * min(0.0, float(field.min()))


def error_estimate(prices: Sequence[float], smooth: bool) -> float:
    """How much the last extrapolations still move, older moves counting for less.

    One move alone can vanish by chance. Early exercise adds an error that swings with the
    boundary's place between nodes and does not extrapolate away, so there the moves are added
    up, along with half of the last correction.
    """
    limits = [richardson(*pair) for pair in zip(prices[:-2], prices[2:], strict=True)][:-5:-1]
    moves = [abs(newer - older) / 2**age for age, (newer, older) in enumerate(pairwise(limits))]
    return max(moves[:2]) if smooth else sum(moves) + abs(limits[0] - prices[-1]) / 2


def refine(
    model: Model[Solution], tolerance: float, max_work: float, caution: float = 1.0
) -> Refined[Solution]:
    """Climb the ladder until the error estimate is within `tolerance`.

    The first estimate is multiplied by `caution`, whose excess over 1 halves with each level.
    """
    if (least := sum(map(model.work, range(LEVELS_PER_ESTIMATE)))) > max_work:
        raise WorkError(max_work, least)
    samples: list[Sample[Solution]] = []
    work, best = 0, math.inf
    while True:
        work += model.work(len(samples))
        samples.append(model.sample(len(samples)))
        prices = [sample.price for sample in samples]
        if not math.isfinite(prices[-1]):
            raise ValueError("the solution is not finite: these inputs are beyond the solver")
        if len(samples) < LEVELS_PER_ESTIMATE:
            continue
        price = richardson(prices[-3], prices[-1])
        margin = 1 + (caution - 1) / 2 ** (len(samples) - LEVELS_PER_ESTIMATE)
        measured = max(margin * error_estimate(prices, model.smooth), samples[-1].doubt)
        estimate = measured + TRUNCATION * tolerance + ROUND_OFF * abs(price)
        if estimate <= tolerance:
            coarse, fine = samples[-3].solution, samples[-1].solution
            return Refined(price, estimate, coarse, fine, work, len(samples) - 1)

        best = min(best, estimate)
        gain = _affordable_gain(model, len(samples) - 1, max_work - work)
        # Give up only if even a hopeful forecast falls short, and promise only what was met.
        hopeful = estimate / gain**4 if model.smooth else estimate / gain**2 / 4
        hopeless = max(hopeful, ROUND_OFF * abs(price)) > tolerance
        if gain == 1 or (hopeless and work + model.work(len(samples)) > PATIENCE * max_work):
            raise ToleranceError(tolerance, max_work, MARGIN * best)


def with_tested_hint(quote: Callable[[float], Result], tolerance: float, max_work: float) -> Result:
    """Call `quote`. If it refuses the tolerance, name one that it has been seen to meet.

    An estimate that `refine` measured is not yet that: another tolerance makes another domain,
    and a quote may take several refinements.
    """
    try:
        return quote(tolerance)
    except (ToleranceError, WorkError) as error:
        first = last = error
    hint = tolerance
    for _ in range(MOST_HINTS):
        # A looser tolerance has a smaller domain, whose coarsest grids may fit.
        hint = 10 * hint if isinstance(last, WorkError) else max(last.reachable, MARGIN * hint)
        try:
            quote(hint := float(f"{hint:.2g}"))
        except (ToleranceError, WorkError) as error:
            last = error
        else:
            raise ToleranceError(tolerance, max_work, hint)
    raise first


def _affordable_gain(model: Model[Solution], level: int, budget: float) -> float:
    """How many times finer than `level` the last level within `budget` is."""
    last = level
    while (budget := budget - model.work(last + 1)) >= 0 and last < level + 30:
        last += 1
    return fineness(last) / fineness(level)
