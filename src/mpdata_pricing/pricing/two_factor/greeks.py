"""Read the Greeks off a refined solution."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyfit

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Heston, TwoAssets
from mpdata_pricing.pricing import deterministic
from mpdata_pricing.pricing.refinement import Refined, fineness, richardson
from mpdata_pricing.pricing.two_factor.model import PlaneModel, Solution
from mpdata_pricing.pricing.two_factor.two_assets import of_the_ratio

BUMPS = 0.5 ** np.arange(4, 11)  # of the model's stride, for delta and gamma
# Beside an exercise boundary: the points fitted, and their distance at level 0 as a share of that
# stride, which is about a cell. Fewer follow the boundary's steps; more miss the value's curve.
FITTED, SPACING = 7, 0.1
# For vega and rho. An American price swings as its boundary crosses the nodes, which smaller
# shifts would magnify; these leave a European slope within about 1e-4 of itself.
VOLATILITY_SHIFT, RATE_SHIFT = 0.02, 1e-3


@dataclass(frozen=True, eq=False)
class Greeks:
    """Delta and gamma in the (first) spot, and the means to find the rest."""

    model: PlaneModel[Any]
    refined: Refined[Solution]
    delta: float
    gamma: float
    held: Array | None = None  # beside an exercise boundary, the spots that are fitted
    exercised: bool = False

    def _at_spot(self, figure: Callable[[int, Solution, Array], Array]) -> float:
        """Extrapolate a figure of a level, its solution and some spots to the spot and no grid."""
        spot, level = np.array(self.model.spot), self.refined.level
        if self.exercised:  # the payoff owes nothing to time, the rate or the volatility
            return 0.0
        if self.held is not None:
            fitted = figure(level, self.refined.fine, self.held)
            return float(Polynomial.fit(self.held, fitted, 2)(spot))
        coarse = figure(level - 2, self.refined.coarse, spot)
        return float(richardson(coarse, figure(level, self.refined.fine, spot)))

    def theta(self) -> float:
        """The change over the last step, per year."""
        model, second = self.model, np.array(self.model.second)

        def ageing(_: int, solution: Solution, spots: Array) -> Array:
            today, later = (model.value(sheet, spots, second) for sheet in solution)
            return (later - today) / (solution[1].time * model.maturity)

        # Only error could make an American option gain by losing time.
        return min(self._at_spot(ageing), 0.0 if model.american else math.inf)

    def sensitivity(self, parameter: str) -> float:
        """The price's slope in the "rate" or the "volatility", on the grids that gave the price."""
        model, second = self.model, np.array(self.model.second)

        def along_the_grid(_: int, solution: Solution, spots: Array) -> Array:
            shift = 1e-3 * math.sqrt(model.second_range()[1])
            roots = np.sqrt(second) - shift, np.sqrt(second) + shift
            down, up = (model.value(solution[0], spots, root**2) for root in roots)
            return (up - down) / (2 * shift)

        def by_new_runs(level: int, solution: Solution, spots: Array) -> Array:
            shifts, markets = _shifted(model, parameter)
            values = [model.value(solution[0], spots, second)]
            for twin in map(model.moved, markets):
                values.append(twin.value(twin.sample(level).solution[0], spots, second))
            return np.asarray(polyfit([0.0, *shifts], values, 2)[1])

        is_factor = parameter == "volatility" and isinstance(model.market, Heston)  # sqrt(v0)
        return self._at_spot(along_the_grid if is_factor else by_new_runs)


def _shifted(model: PlaneModel[Any], parameter: str) -> tuple[Array, list[Any]]:
    """Two small shifts of a parameter, and the markets that they make."""
    market, sides = model.market, np.array([-1.0, 1.0])
    if parameter == "rate":
        shifts = min(RATE_SHIFT, 0.01 * model.stride() / model.maturity) * sides
        return shifts, [replace(market, rate=market.rate + shift) for shift in shifts]
    if isinstance(market, TwoAssets):
        first, other = market.volatilities
        # The price bends over the lesser of this volatility and that of S1 / S2. Either may be 0.
        relative = of_the_ratio(first, other, market.correlation)
        size = VOLATILITY_SHIFT * min(max(first, other / 4), max(relative, first / 20))
        shifts = size * (sides if first > size else np.array([1.0, 2.0]))
        return shifts, [replace(market, volatilities=(first + shift, other)) for shift in shifts]
    shifts = VOLATILITY_SHIFT * market.volatility * sides
    return shifts, [replace(market, volatility=market.volatility + shift) for shift in shifts]


def read_greeks(model: PlaneModel[Any], refined: Refined[Solution]) -> Greeks:
    """The Greeks of a solution, by the method that suits the spot's place in it."""
    return _beside_exercise(model, refined) or _smooth(model, refined)


def _smooth(model: PlaneModel[Any], refined: Refined[Solution]) -> Greeks:
    """Central differences. The bump is halved while that matters much more than the grid does."""
    steps = model.spot * model.stride() * BUMPS
    spots = model.spot + np.outer([-1, 0, 1], steps)

    def differences(solution: Solution) -> Array:
        below, here, above = model.value(solution[0], spots, np.array(model.second))
        return np.array([(above - below) / (2 * steps), (below - 2 * here + above) / steps**2])

    coarse, fine = differences(refined.coarse), differences(refined.fine)
    slopes = richardson(coarse, fine)
    settled = np.abs(np.diff(slopes)) <= 3 * np.abs(fine - coarse)[:, 1:]
    settled[:, -1] = True
    delta, gamma = richardson(slopes[:, :-1], slopes[:, 1:])[[0, 1], settled.argmax(axis=1)]
    return Greeks(model, refined, float(delta), float(gamma))


def _beside_exercise(model: PlaneModel[Any], refined: Refined[Solution]) -> Greeks | None:
    """The Greeks within a few cells of an exercised node, or else None.

    Gamma jumps at the boundary, so a spline across it rings. A cubic through the nearest values
    on the held side does not. Where it runs parallel to the payoff is the boundary, between nodes.
    """
    today, second = refined.fine[0], np.array(model.second)
    offsets = np.arange(-2 * FITTED, 2 * FITTED + 1)
    spots = model.spot * np.exp(SPACING * model.stride() / fineness(refined.level) * offsets)
    is_held = today.exercised_around(*model.locate(spots, second, 0.0)[:2]) == 0
    if is_held[np.abs(offsets) <= FITTED].all():
        return None
    slope = deterministic.differences(lambda s: model.exercise_value(s, second), model.spot)[0]
    exercised = Greeks(model, refined, slope, 0.0, exercised=True)
    if not is_held[np.abs(offsets) <= FITTED // 2].any():
        return exercised
    runs = np.split(offsets[is_held], np.flatnonzero(np.diff(offsets[is_held]) > 1) + 1)
    run = sorted(min(runs, key=lambda run: np.abs(run).min()), key=abs)[:FITTED]
    if len(run) < 4:
        return None
    held = spots[np.isin(offsets, run)]
    curve = Polynomial.fit(held, model.value(today, held, second), 3)
    delta, gamma = (float(curve.deriv(order)(model.spot)) for order in (1, 2))
    if run[0] * (delta - slope) < 0:
        return exercised
    return Greeks(model, refined, delta, gamma, held)
