"""Refine a grid until Richardson's extrapolation of the price settles to within a tolerance.

Grids are numbered by refinement level. Each is 1.5 or 1.33 times as fine as the last, so that the
cells of levels two apart differ by exactly a factor of two. Those pairs are extrapolated.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

from mpdata_pricing.arrays import Array

LEVELS_PER_ESTIMATE = 5  # they give three extrapolations, and so two moves between them
TRUNCATION = 0.02  # the share of the tolerance that is set aside for cutting off the domain
ROUND_OFF = 1e-12  # the relative error below which no price is claimed to be good
# The constant that is added to a field of size 1. A larger one makes MPDATA's error more regular,
# and costs digits to round-off; this one costs a little over one digit.
LIFT = 16.0
# A refinement that looks hopeless still goes on until it has spent this share of the work limit,
# because coarse levels forecast badly.
PATIENCE = 0.02
# The tolerance that a refusal offers is this many times the best estimate. The margin covers the
# rounding to two digits, and most changes of the domain.
HINT_MARGIN = 1.2
MOST_ADVISED_WORK = 1e12  # cell-steps, which take about an hour; no refusal asks for more
MOST_HINTS = 20  # the tolerances that are tried before a refusal gives up on offering one

Solution = TypeVar("Solution", covariant=True)
Result = TypeVar("Result")
Value = TypeVar("Value", float, Array)


class ToleranceError(ValueError):
    """The tolerance is out of reach within the work limit, but `reachable` is not."""

    def __init__(
        self, tolerance: float, max_work: float, reachable: float, spent: float = 0.0
    ) -> None:
        super().__init__(tolerance, max_work, reachable)
        self.spent = spent  # the cell-steps that it took to find that out
        self.tolerance, self.max_work, self.reachable = tolerance, max_work, reachable

    def __str__(self) -> str:
        return (
            f"tolerance={self.tolerance:g} is out of reach with max_work={self.max_work:.3g} "
            f"cell-steps; about {self.reachable:.2g} is reachable: ask for that, or raise max_work"
        )


class WorkError(ValueError):
    """Even the coarsest grids, which take `least` cell-steps, exceed the work limit."""

    def __init__(self, max_work: float, least: float) -> None:
        super().__init__(max_work, least)
        self.max_work, self.least = max_work, least

    def __str__(self) -> str:
        if self.least > MOST_ADVISED_WORK:
            return (
                "no tolerance is reachable: this contract needs cells far finer than the range of "
                "prices that it covers, and its coarsest grids would run for hours. Check that "
                "rates are fractions, raise a very low volatility, shorten the maturity, or move "
                "very close barriers apart"
            )
        enough = self.least * 1.005  # Rounding to three digits must not make it too small.
        return (
            f"no tolerance is reachable with max_work={self.max_work:.3g}: the coarsest grids of "
            f"this contract take {enough:.3g} cell-steps, so raise max_work"
        )


@dataclass(frozen=True, eq=False)
class Sample(Generic[Solution]):
    """The answer of one level. `doubt` is error that a comparison of levels would not reveal."""

    price: float
    solution: Solution
    doubt: float = 0.0


class Model(Protocol[Solution]):
    """A contract and a market, recast as a transport problem on a grid of any refinement level."""

    smooth: bool  # whether the error is a power series in the cell size; not so with exercise

    def work(self, level: int) -> int:
        """Cells times steps at this level."""

    def sample(self, level: int) -> Sample[Solution]:
        """Run MPDATA at this level."""


@dataclass(frozen=True, eq=False)
class Refined(Generic[Solution]):
    """The extrapolated price, and the solution at each level that was run for it."""

    price: float
    error_estimate: float
    solutions: Sequence[Solution]
    work: int

    @property
    def level(self) -> int:
        """The finest level that was run."""
        return len(self.solutions) - 1

    @property
    def fine(self) -> Solution:
        """The finer of the two solutions from which the price is extrapolated."""
        return self.solutions[-1]

    @property
    def coarse(self) -> Solution:
        """The coarser of those two, whose cells are twice as wide."""
        return self.solutions[-3]


def fineness(level: int) -> float:
    """How many times finer than level 0 this level is: 1, 1.5, 2, 3, 4, 6, 8, ..."""
    return float(2 ** (level // 2) * (1.5 if level % 2 else 1))


def richardson(coarse: Value, fine: Value) -> Value:
    """Cancel the second-order error between two grids that differ by a factor of two."""
    return fine + (fine - coarse) / 3


def lift_for(field: Array) -> float:
    """The lift of a field of size 1: a constant that is added to it, and taken off at the end.

    A constant is a solution too, so the answer does not change. The lift makes a signed payoff
    positive, as MPDATA needs. It also keeps the pseudo-velocity small where a payoff meets zero,
    which would otherwise leave an error that extrapolation does not remove.
    """
    return LIFT - 2 * min(0.0, float(field.min()))


def error_estimate(prices: Sequence[float], smooth: bool) -> float:
    """Estimate the error of the last extrapolation of `prices`, which are given level by level.

    The estimate is how far the last extrapolations still move. One move alone can vanish by
    chance, so older ones count too, each half as much as the next. Unless the error is `smooth`,
    part of it swings with a boundary's place between nodes and does not extrapolate away. The
    moves are then added up, along with half of the last correction.
    """
    extrapolated = [richardson(*pair) for pair in zip(prices[:-2], prices[2:], strict=True)]
    newest_first = extrapolated[::-1][:4]
    moves = [abs(new - old) / 2**age for age, (new, old) in enumerate(pairwise(newest_first))]
    if smooth:
        return max(moves[:2])
    return sum(moves) + abs(extrapolated[-1] - prices[-1]) / 2


def refine(
    model: Model[Solution], tolerance: float, max_work: float, caution: float = 1.0
) -> Refined[Solution]:
    """Run `model` at ever finer levels until the error estimate is within `tolerance`.

    The first estimate is multiplied by `caution`, whose excess over 1 halves with each level.
    Raises `WorkError` or `ToleranceError` if that takes more than `max_work` cell-steps.
    """
    if (least := sum(map(model.work, range(LEVELS_PER_ESTIMATE)))) > max_work:
        raise WorkError(max_work, least)
    samples: list[Sample[Solution]] = []
    work, best = 0, math.inf
    while True:
        level = len(samples)
        work += model.work(level)
        samples.append(model.sample(level))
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
            return Refined(price, estimate, [sample.solution for sample in samples], work)

        # Give up only if even a hopeful forecast for the finest affordable level falls short. An
        # extrapolated error falls at fourth order if smooth, and else at second, with some luck.
        best = min(best, estimate)
        gain = _affordable_gain(model, level, max_work - work)
        forecast = estimate / gain**4 if model.smooth else estimate / gain**2 / 4
        hopeless = max(forecast, ROUND_OFF * abs(price)) > tolerance
        if gain == 1 or (hopeless and work + model.work(level + 1) > PATIENCE * max_work):
            raise ToleranceError(tolerance, max_work, HINT_MARGIN * best, work)


def _affordable_gain(model: Model[Solution], level: int, budget: float) -> float:
    """How many times finer than `level` a refinement can get with `budget` more cell-steps."""
    last = level
    while last < level + 30:  # Thirty more levels are beyond any machine, even with no limit.
        budget -= model.work(last + 1)
        if budget < 0:
            break
        last += 1
    return fineness(last) / fineness(level)


def with_tested_hint(quote: Callable[[float], Result], tolerance: float, max_work: float) -> Result:
    """Return `quote(tolerance)`. If that is refused, offer a tolerance that has been seen to work.

    The estimate in a refusal of `refine` is not yet such a tolerance, because another tolerance
    makes another domain, and a quote may take several refinements. So each offer is tried out.
    """
    try:
        return quote(tolerance)
    except (ToleranceError, WorkError) as error:
        first = last = error
    hint = tolerance
    for _ in range(MOST_HINTS):
        # A looser tolerance has a smaller domain, so even a `WorkError` may go away with it.
        hint = 10 * hint if isinstance(last, WorkError) else max(last.reachable, HINT_MARGIN * hint)
        hint = float(f"{hint:.2g}")  # The user will type the two digits that the message shows.
        try:
            quote(hint)
        except (ToleranceError, WorkError) as error:
            last = error
        else:
            raise ToleranceError(tolerance, max_work, hint)
    raise first
