"""`price()` under Black-Scholes: from the refined grids to a quote."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import BlackScholes
from mpdata_pricing.finance.options import Option, plain_payoff
from mpdata_pricing.finance.payoffs import Call, Payoff, Put, evaluate, strikes
from mpdata_pricing.pricing import deterministic
from mpdata_pricing.pricing.exercise import SAMPLES, ExerciseBoundary, trace
from mpdata_pricing.pricing.grid import STABLE_LAMBDA2
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.model import OneFactor, Profile
from mpdata_pricing.pricing.one_factor.stencil import POINTS, stencil
from mpdata_pricing.pricing.quote import Quote, at_least, total
from mpdata_pricing.pricing.refinement import Refined, ToleranceError, refine, richardson

CURVE_REACH = 2.5  # standard deviations to either side of the spot
BOUNDARY_FINENESS = 64  # cells per standard deviation
BOUNDARY_CELLS = 4000
LARGEST_UNIT = 1e8  # times the tolerance


def quote(option: Option, market: BlackScholes, tolerance: float, max_work: float) -> Quote:
    """Price a contract on one asset."""
    payoff, maturity = plain_payoff(option), option.maturity
    deviation = market.volatility * math.sqrt(maturity)
    if deviation < deterministic.NEGLIGIBLE_DEVIATION:
        carry = market.rate - market.dividend
        return deterministic.limit(
            lambda spots, t: evaluate(payoff, spots * np.exp(carry * t)),
            option,
            market.spot,
            market.rate,
            deviation,
        )
    frame = Frame.choose(payoff, market, maturity)

    if option.exercise == "european":
        return _european(frame, maturity, tolerance, max_work)
    if _never_exercised_early(payoff, market):
        held = _european(frame, maturity, tolerance, max_work)
        return replace(
            held,
            price=max(held.price, float(payoff(np.array(market.spot)))),
            values=np.maximum(held.values, payoff(held.spots)),
            _trace_boundary=ExerciseBoundary.empty,
        )
    american = _solve(OneFactor(frame, maturity, True, tolerance), tolerance, max_work)
    both = at_least(american, _european(frame, maturity, tolerance, max_work))
    return replace(both, _trace_boundary=partial(_boundary, frame, maturity))


def _european(frame: Frame, maturity: float, tolerance: float, max_work: float) -> Quote:
    """Solve in one piece, or in two if the payoff is so large that round-off would tell."""
    whole = OneFactor(frame, maturity, False, tolerance)
    if whole.unit > LARGEST_UNIT * tolerance and strikes(frame.payoff) is None:
        parts = [OneFactor(part, maturity, False, tolerance / 2) for part in frame.split()]
        if max(part.unit for part in parts) < whole.unit / 100:
            try:
                return total(*(_solve(part, tolerance / 2, max_work / 2) for part in parts))
            except ToleranceError as error:
                raise ToleranceError(tolerance, max_work, 2 * error.reachable) from None
    return _solve(whole, tolerance, max_work)


def _never_exercised_early(payoff: Payoff, market: BlackScholes) -> bool:
    """Whether what exercise brings in earns no more than what it gives up, nor than zero."""
    if type(payoff) is Call:
        return market.dividend <= min(0.0, market.rate)
    return type(payoff) is Put and market.rate <= min(0.0, market.dividend)


def _solve(model: OneFactor, tolerance: float, max_work: float) -> Quote:
    refined = refine(model, tolerance, max_work)
    payoff, market = model.frame.payoff, model.frame.market
    spot, fine = market.spot, refined.fine
    price = max(refined.price, model.least_value(np.zeros(1))[0])
    around_spot = np.abs(fine.x) < 0.999 * (fine.x[1] - fine.x[0])
    if fine.exercised[around_spot].all():
        delta, gamma = deterministic.differences(partial(evaluate, payoff), spot)
        theta = 0.0
    else:
        slope, bend = _derivatives(fine, model.pins)
        if not fine.exercised[np.abs(fine.x) < POINTS * (fine.x[1] - fine.x[0])].any():
            coarse = _derivatives(refined.coarse, model.pins)
            slope, bend = richardson(coarse, np.array([slope, bend]))
        delta, gamma = slope / spot, (bend - slope) / spot**2
        if type(payoff) in (Call, Put):  # convex, so a negative gamma can only be error
            gamma = max(gamma, 0.0)
        carry, half_variance = market.rate - market.dividend, market.volatility**2 / 2
        theta = market.rate * price - carry * slope - half_variance * spot**2 * gamma  # eq. 5
    x, values = _curve(model, refined)
    return Quote(
        price=float(price),
        error_estimate=refined.error_estimate,
        delta=float(delta),
        gamma=float(gamma),
        theta=float(theta),
        spots=spot * np.exp(x),
        values=values,
        work=refined.work,
    )


def _derivatives(profile: Profile, pins: list[float]) -> Array:
    """The first two derivatives in x at the spot, from its own side of any boundary."""
    exercised = profile.x[profile.exercised]
    walls = [*exercised[exercised < 0][-1:], *exercised[exercised > 0][:1]]
    used, weights = stencil(profile.x, pins + walls)
    return weights[1:] @ profile.values[used]


def _curve(model: OneFactor, refined: Refined[Profile]) -> tuple[Array, Array]:
    """Extrapolated values on the fine grid, whose even nodes are those of the coarse one."""
    coarse, fine = refined.coarse, refined.fine
    dx = fine.x[1] - fine.x[0]
    reach = math.ceil(CURVE_REACH * model.deviation / dx)
    centre = round(-model.anchor / dx)
    nodes = np.arange(centre - reach, centre + reach + 1)
    x = model.anchor + dx * nodes
    fine_nodes = fine.first + np.arange(len(fine.x))
    shared = fine_nodes[fine_nodes % 2 == 0]
    kept = fine.values[shared - fine.first]
    rough = np.interp(shared // 2, coarse.first + np.arange(len(coarse.x)), coarse.values)
    values = fine.values + np.interp(fine_nodes, shared, richardson(rough, kept) - kept)
    # Where an American grid was trimmed, the option is exercised or worthless.
    values = np.interp(nodes, fine_nodes, values, left=-np.inf, right=-np.inf)
    return x, np.maximum(values, model.least_value(x))


def _boundary(frame: Frame, maturity: float) -> ExerciseBoundary:
    """Trace the boundary on a grid wide enough to hold it, however far it is from the spot."""
    market = frame.market
    deviation, wind = market.volatility * math.sqrt(maturity), frame.drift * maturity
    margin = 5 * deviation + abs(wind)
    landmarks = [0.0, *frame.roughness(-margin - 3, margin + 3).breaks]
    if isinstance(frame.payoff, Call | Put) and market.rate * market.dividend > 0:
        # Close to maturity, a boundary tends to where the two yields balance.
        balance = frame.payoff.strike * min(max(market.rate / market.dividend, 1e-2), 1e2)
        if frame.payoff(np.array(balance)) > 0:
            landmarks.append(math.log(balance / market.spot))
    low, high = min(landmarks) - margin, max(landmarks) + margin
    dx = max(deviation / BOUNDARY_FINENESS, (high - low) / BOUNDARY_CELLS)
    steps = math.ceil(max(STABLE_LAMBDA2 * (deviation / dx) ** 2, 4 * abs(wind) / dx, SAMPLES))
    x = np.arange(low, high, dx)
    floor = frame.worth(x)
    floor /= np.abs(floor).max() or 1.0
    line, lift = frame.line(floor, floor, maturity, wind, dx, steps)
    spots = market.spot * np.exp(x)
    return trace(line, spots, floor, rate=frame.rate, dt=maturity / steps, steps=steps, lift=lift)
