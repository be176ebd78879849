"""Read the Greeks off a refined solution."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import Heston, TwoAssets
from mpdata_pricing.pricing import deterministic
from mpdata_pricing.pricing.refinement import Refined, fineness, richardson
from mpdata_pricing.pricing.two_factor.model import PlaneModel, Solution

BUMPS = 0.125 / 2.0 ** np.arange(8)  # of the model's stride, for delta and gamma
# Beside an exercise boundary: the points fitted, and their distance at level 0 as a share of that
# stride, which is about a cell. Fewer follow the boundary's steps; more miss the value's curve.
FITTED, SPACING = 7, 0.1
# For vega and rho. An American price swings as its boundary crosses the nodes, which smaller
# shifts would magnify; these leave a European slope within about 1e-4 of itself.
VOLATILITY_SHIFT, RATE_SHIFT = 0.02, 1e-3


class Greeks(NamedTuple):
    """Those that take no further runs, and whether the option is exercised at once."""

    delta: float
    gamma: float
    theta: float
    exercised: bool = False


def greeks(model: PlaneModel[Any], refined: Refined[Solution]) -> Greeks:
    """Delta and gamma in the (first) spot, and theta."""
    found = _beside_exercise(model, refined) or _smooth(model, refined)
    # Only error could make a convex value bend down, or an American gain by losing time.
    gamma = max(found.gamma, 0.0) if model.convex else found.gamma
    return found._replace(gamma=gamma, theta=min(found.theta, 0.0 if model.american else math.inf))


def _ageing(model: PlaneModel[Any], solution: Solution, spots: Array) -> Array:
    today, later = (model.value(sheet, spots, np.array(model.second)) for sheet in solution)
    return (later - today) / (solution[1].time * model.maturity)


def _smooth(model: PlaneModel[Any], refined: Refined[Solution]) -> Greeks:
    """Central differences. The bump is halved while that matters much more than the grid does."""
    steps = model.spot * model.stride() * BUMPS
    spots = model.spot + np.outer([-1, 0, 1], steps)

    def differences(solution: Solution) -> Array:
        below, here, above = model.value(solution[0], spots, np.array(model.second))
        return np.array([(above - below) / (2 * steps), (below - 2 * here + above) / steps**2])

    coarse, fine = differences(refined.coarse), differences(refined.fine)
    slopes = richardson(coarse, fine)
    settled = np.abs(np.diff(slopes[1])) <= 3 * np.abs(fine - coarse)[1, 1:]
    wide = int(np.append(settled[:-1], True).argmax())
    delta, gamma = richardson(slopes[:, wide], slopes[:, wide + 1])
    thetas = (_ageing(model, pair, np.array(model.spot)) for pair in (refined.coarse, refined.fine))
    return Greeks(float(delta), float(gamma), float(richardson(*thetas)))


def _beside_exercise(model: PlaneModel[Any], refined: Refined[Solution]) -> Greeks | None:
    """The Greeks within a few cells of an exercised node, or else None.

    Gamma jumps at the boundary, so a spline across it rings. A cubic through the nearest values
    on the held side does not, and it touches the payoff where the boundary lies between nodes.
    """
    today, second = refined.fine[0], np.array(model.second)
    step = SPACING * model.stride() / fineness(refined.level)
    spots = model.spot * np.exp(step * np.arange(-2 * FITTED, 2 * FITTED + 1))
    held, middle = today.held(*model.locate(spots, second, 0.0)[:2]), 2 * FITTED
    if held[middle - FITTED : middle + FITTED + 1].all():
        return None
    slope = deterministic.differences(lambda s: model.exercise_value(s, second), model.spot)[0]
    exercised, indices = Greeks(slope, 0.0, 0.0, exercised=True), np.flatnonzero(held)
    if not held[middle - FITTED // 2 : middle + FITTED // 2 + 1].any():
        return exercised
    runs = np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)
    run = min(runs, key=lambda run: np.abs(run - middle).min())
    near = spots[run[np.argsort(np.abs(run - middle))[:FITTED]]]
    if len(near) < 4:
        return None
    curve = Polynomial.fit(near, model.value(today, near, second), 3)
    delta, gamma = (float(curve.deriv(order)(model.spot)) for order in (1, 2))
    if not held[middle] and (delta - slope) * (near[0] - model.spot) <= 0:
        return exercised
    ageing = Polynomial.fit(near, _ageing(model, refined.fine, near), 2)
    return Greeks(delta, gamma, float(ageing(model.spot)))


def sensitivity(model: PlaneModel[Any], refined: Refined[Solution], parameter: str) -> float:
    """The price's slope in the "rate" or the "volatility", on the grids that gave the price."""
    market, spot = model.market, np.array(model.spot)
    if parameter == "volatility" and isinstance(market, Heston):  # sqrt(v0), which is on the grid
        roots = math.sqrt(market.v0) + 1e-3 * math.sqrt(model.second_range()[1]) * np.array([-1, 1])
        values = (model.value(pair[0], spot, roots**2) for pair in (refined.coarse, refined.fine))
        return float(np.diff(richardson(*values))[0] / np.diff(roots)[0])

    if parameter == "rate":
        shifts = min(RATE_SHIFT, 0.01 * model.stride() / model.maturity) * np.array([-1, 1])
        markets = [replace(market, rate=market.rate + shift) for shift in shifts]
    elif isinstance(market, TwoAssets):
        first, other = market.volatilities
        size = VOLATILITY_SHIFT * max(first, other / 4)
        shifts = size * np.array([-1, 1] if first > size else [1, 2])
        markets = [replace(market, volatilities=(first + shift, other)) for shift in shifts]
    else:
        shifts = VOLATILITY_SHIFT * market.volatility * np.array([-1, 1])
        markets = [replace(market, volatility=market.volatility + shift) for shift in shifts]
    prices = [
        richardson(twin.sample(refined.level - 2).price, twin.sample(refined.level).price)
        for twin in map(model.moved, markets)
    ]
    return float(Polynomial.fit([0.0, *shifts], [refined.price, *prices], 2).deriv()(0.0))
