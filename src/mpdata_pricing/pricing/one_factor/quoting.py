"""`price()` with one factor: choose the model, refine it, and read off a quote."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.markets import (
    BlackScholes,
    LocalVolatility,
    Merton,
    OneFactorMarket,
    dividends_until,
)
from mpdata_pricing.finance.options import Option
from mpdata_pricing.finance.payoffs import evaluate, never_negative
from mpdata_pricing.pricing.deterministic import NEGLIGIBLE_DEVIATION
from mpdata_pricing.pricing.one_factor import certain
from mpdata_pricing.pricing.one_factor.black_scholes import Dynamics, black_scholes
from mpdata_pricing.pricing.one_factor.boundary import trace
from mpdata_pricing.pricing.one_factor.dates import with_dates_merged
from mpdata_pricing.pricing.one_factor.extent import cut_short
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.greeks import greeks, is_at_boundary
from mpdata_pricing.pricing.one_factor.jumps import jumps
from mpdata_pricing.pricing.one_factor.ladder import Ladder, Rung, climb, sensitivity
from mpdata_pricing.pricing.one_factor.layout import CURVE_REACH, Layout, lay_out
from mpdata_pricing.pricing.one_factor.local_volatility import local_volatility
from mpdata_pricing.pricing.quote import Quote, at_least, total
from mpdata_pricing.pricing.refinement import Refined, ToleranceError, WorkError, refine, richardson

MODELS: dict[type, Callable[[Any, float], Dynamics]] = {
    BlackScholes: black_scholes,
    LocalVolatility: local_volatility,
    Merton: jumps,
}
LARGEST_UNIT = 1e8  # times the tolerance
CLEAR_PREMIUM = 0.01  # of a European price; its coarsest grid errs by far less
BOUNDARY_LEVEL = 8  # 64 cells to a standard deviation
MOST_SHOWN = 2000  # points of the curve


def quote(option: Option, market: OneFactorMarket, tolerance: float, max_work: float) -> Quote:
    """Price a contract on one asset."""
    option, market = with_dates_merged(option, market)
    if (barrier := option.barrier) and (not barrier.times or barrier.times[0] == 0):
        if barrier.reached(np.array(market.spot)):
            plain = partial(quote, replace(option, barrier=None), market, tolerance, max_work)
            return certain.already_knocked(barrier, market.spot, plain)
        if barrier.times and barrier.times[1:] and not dividends_until(market, 0.0):
            option = replace(option, barrier=replace(barrier, times=barrier.times[1:]))  # all clear
    model = next(model for kind, model in MODELS.items() if isinstance(market, kind))
    dynamics = model(market, option.maturity) if option.maturity else None

    def knock_out(contract: Option, tolerance: float, max_work: float) -> Quote:
        deviation = dynamics.deviation(0.0, option.maturity) if dynamics else 0.0
        if dynamics is None or deviation < NEGLIGIBLE_DEVIATION:
            return certain.without_noise(contract, market, deviation)
        return _with_noise(Frame.choose(contract, dynamics), tolerance, max_work)

    if not option.barrier or option.barrier.knock == "out":
        return knock_out(option, tolerance, max_work)
    # Knocked in or knocked out, one of the two always pays.
    parts = [replace(option, barrier=each) for each in (replace(option.barrier, knock="out"), None)]
    rest = _in_two([partial(knock_out, part) for part in parts], -1.0, tolerance, max_work)
    if not never_negative(option.payoff):
        return rest
    return replace(rest, price=max(rest.price, 0.0), values=np.maximum(rest.values, 0.0))


def _in_two(
    parts: list[Callable[[float, float], Quote]], sign: float, tolerance: float, max_work: float
) -> Quote:
    """The `total` of two parts, each with half of the tolerance and of the work."""
    quotes, needed = [], []
    for part in parts:
        try:
            quotes.append(part(tolerance / 2, max_work / 2))
        except WorkError as error:
            needed.append(2 * error.args[1])
        except ToleranceError as error:
            raise ToleranceError(tolerance, max_work, 2 * error.reachable) from None
    if needed:
        raise WorkError(max_work, max(needed))
    return total(quotes[0], quotes[1], sign)


def _with_noise(frame: Frame, tolerance: float, max_work: float) -> Quote:
    """Solve in one piece, or in two if the payoff is so large that round-off would tell."""
    short = cut_short(frame, tolerance)
    layout = lay_out(short, tolerance)
    if frame.option.exercise != "european":
        early = _solve(short, layout, tolerance, max_work)
        early = _above_european(early, frame, tolerance, max_work)
        return replace(early, _trace_boundary=partial(trace, frame))
    if layout.unit > LARGEST_UNIT * tolerance and not never_negative(frame.payoff):
        parts = [(part, lay_out(part, tolerance / 2)) for part in short.split()]
        if max(each.unit for _, each in parts) < layout.unit / 100:
            return _in_two([partial(_solve, *part) for part in parts], 1.0, tolerance, max_work)
    return _solve(short, layout, tolerance, max_work)


def _above_european(early: Quote, frame: Frame, tolerance: float, max_work: float) -> Quote:
    """Keep two errors from crossing a tiny premium. The coarsest grid tells whether it is one."""
    european = Frame(replace(frame.option, exercise="european"), frame.dynamics)
    short = cut_short(european, tolerance)
    layout = lay_out(short, tolerance)
    coarse = climb(short, layout, 0).price
    early = replace(early, work=early.work + layout.work(0))
    if early.price > coarse + CLEAR_PREMIUM * abs(coarse) + tolerance:
        return early
    return at_least(early, _with_noise(european, tolerance, max_work))


def _solve(frame: Frame, layout: Layout, tolerance: float, max_work: float) -> Quote:
    ladder = Ladder(frame, layout, tolerance)
    refined = refine(ladder, tolerance, max_work)
    rungs, level, work = [refined.coarse, refined.fine], refined.level, refined.work
    # Just outside a boundary the price settles long before the Greeks do.
    if level < BOUNDARY_LEVEL and is_at_boundary(refined.fine.today, layout.pins):
        extra = ladder.work(BOUNDARY_LEVEL - 2) + ladder.work(BOUNDARY_LEVEL)
        if work + extra <= max_work:
            level, work = BOUNDARY_LEVEL, work + extra
            rungs = [ladder.sample(each).solution for each in (level - 2, level)]
    delta, gamma, theta = greeks(frame, layout, rungs[0].today, rungs[1].today)
    spots, values = _curve(frame, refined)
    least = _least_value(frame, layout, np.array([frame.spot]))[0]
    return Quote(
        price=max(refined.price, float(least)),
        error_estimate=refined.error_estimate,
        delta=delta,
        gamma=gamma,
        theta=theta,
        spots=spots,
        values=values,
        work=work,
        _sensitivity=partial(sensitivity, frame, rungs[0].layout, level),
    )


def _least_value(frame: Frame, layout: Layout, prices: Array) -> Array:
    """What no value can be below; extrapolation might otherwise undershoot it."""
    if frame.option.exercise == "american":
        return evaluate(frame.payoff, prices)
    return np.full_like(prices, -np.inf if layout.signed else 0.0)


def _curve(frame: Frame, refined: Refined[Rung]) -> tuple[Array, Array]:
    """Extrapolated values on the fine grid, whose even nodes are those of the coarse one."""
    coarse, fine, dynamics = refined.coarse.today, refined.fine.today, frame.dynamics
    y, cell, anchor = fine.mesh.y, fine.mesh.cell, fine.mesh.leg.anchor
    even = slice(round((y[0] - anchor) / cell) % 2, None, 2)
    kept, rough = fine.values[even], np.interp(y[even], coarse.mesh.y, coarse.values)
    values = fine.values + np.interp(y, y[even], richardson(rough, kept) - kept)

    ends = dynamics.unstretch(dynamics.strays(np.array([-CURVE_REACH, CURVE_REACH])))
    cell *= math.ceil((ends[1] - ends[0]) / cell / MOST_SHOWN)
    first, last = (ends - anchor) / cell
    shown = anchor + cell * np.arange(math.floor(first), math.ceil(last) + 1)
    spots = frame.spot * np.exp(dynamics.stretch(shown))
    # Where an American grid was trimmed, the option is exercised or worthless.
    on_grid = np.abs(shown - (y[0] + y[-1]) / 2) < (y[-1] - y[0] + cell) / 2
    values = np.where(on_grid, np.interp(shown, y, values), -np.inf)
    values = np.maximum(values, _least_value(frame, refined.fine.layout, spots))
    if frame.wall:
        values[frame.wall.reached(spots) | np.isinf(values)] = 0.0
    return spots, values
