"""The part of the line, and of the option's life, that matters to its price."""

import math
from dataclasses import replace

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.payoffs import Forward, evaluate, strikes
from mpdata_pricing.pricing.one_factor.dividends import path
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.refinement import TRUNCATION
from mpdata_pricing.pricing.smoothing import Roughness, find_roughness

LEAST_REACH, MOST_REACH = 4.0, 14.0  # standard deviations
_SCAN = np.linspace(-MOST_REACH, MOST_REACH, 113)
_CORE = np.abs(_SCAN) <= LEAST_REACH


def reach(frame: Frame, tolerance: float) -> tuple[Array, float]:
    """The standard deviations, below and above, out to which x matters; and the payoff's size."""
    dynamics, maturity = frame.dynamics, frame.dynamics.maturity
    x = dynamics.strays(_SCAN) + np.array([[0.0], [dynamics.drift * maturity]])
    size = np.abs(frame.worth(x)).max(axis=0)
    if frame.dividends:
        left = path(frame.spot * np.exp(x[0]), np.array(maturity), dynamics.drift, frame.dividends)
        paid = evaluate(frame.payoff, np.maximum(left, frame.spot * math.exp(ruin(frame))))
        size = np.maximum(size, np.abs(frame.per_unit(x[1], paid)))
    typical = max(float(size[_CORE].max()), tolerance)
    odds = np.exp(max(0.0, -dynamics.rate * maturity) - _SCAN**2 / 2)
    matters = _SCAN[_CORE | (np.maximum(size, typical) * odds > TRUNCATION * tolerance)]
    if max(size[0], size[-1]) * odds[0] > 1e-13 * typical:
        raise ValueError(f"payoff={frame.payoff!r} grows too fast to price at this volatility")
    return np.array([matters[0] - 0.5, matters[-1] + 0.5]), typical


def ruin(frame: Frame) -> float:
    """The x below which a price that dividends have all but wiped out has a linear value."""
    levels = [frame.spot, *(strikes(frame.payoff) or ())]
    levels += frame.option.barrier.levels if frame.option.barrier else ()
    depth = 1e-3 if strikes(frame.payoff) else 1e-6  # a function may have a kink anywhere
    return math.log(depth * min(level for level in levels if level > 0) / frame.spot)


def windows(frame: Frame, window: Array, motion: float, starts: list[float]) -> list[Array]:
    """The range of z for legs that start at these times, as the dividends move `window` down."""
    if not frame.dividends:
        return [window] * len(starts)
    moved, due = [window], frame.dividends[::-1]
    ruined = frame.spot * np.exp(ruin(frame) + np.array([0, 1]))
    for start in starts[1:]:
        while due and due[-1].time <= start:
            prices = frame.spot * np.exp(window + motion * due[-1].time)
            lowest = np.minimum(prices, ruined)
            window = window + np.log(np.maximum(due.pop().drop(prices), lowest) / prices)
        moved.append(window)
    return moved


def roughness(frame: Frame, low: float, high: float) -> Roughness:
    """Where the payoff is not smooth, between x = `low` and `high`."""
    if (known := strikes(frame.payoff)) is None:
        return find_roughness(frame.worth, low, high)
    known = () if type(frame.payoff) is Forward else known  # it is straight at its strike
    places = (math.log(strike / frame.spot) for strike in known if strike > 0)
    breaks = np.array([x for x in places if low < x < high])
    return Roughness(breaks, breaks)


def pins(frame: Frame, breaks: Array) -> list[float]:
    """The jumps and concave kinks, at which an American value keeps a kink; nearest first."""
    around = frame.worth(breaks + np.array([[-1e-6], [1e-6], [-1e-10], [1e-10]]))
    top = np.maximum(around[2], around[3])
    return sorted(breaks[around[0] + around[1] - 2 * top < -1e-10 * np.abs(top)].tolist(), key=abs)


def cut_short(frame: Frame, tolerance: float) -> Frame:
    """The frame up to the time after which nothing can be paid any more, if there is one.

    Between two walls, that is when no path is left. For an American option whose drift dwarfs its
    volatility, it is when x has left the money for good; a thin layer at the strike then stays
    within the grid's means.
    """
    dynamics, maturity = frame.dynamics, frame.dynamics.maturity
    if not dynamics.steady:
        return frame
    if frame.wall and frame.wall.lower and frame.wall.upper:
        # The odds of staying between them fall as exp(-pi^2 sigma^2 t / (2 gap^2)).
        gap = math.log(frame.wall.upper / frame.wall.lower)
        maturity = min(maturity, 8 * gap**2 / dynamics.variance)
    travel, deviation = dynamics.drift * maturity, dynamics.deviation(0.0, maturity)
    if frame.floored and not frame.dividends and abs(travel) >= LEAST_REACH * deviation:
        fractions = np.geomspace(1e-12, 1, 241)[:, None]
        farthest = np.abs(reach(frame, tolerance)[0]).max() * deviation
        x = travel * fractions + farthest * np.sqrt(fractions) * _SCAN / MOST_REACH
        paid = np.abs(frame.worth(x)).max(axis=1) * math.exp(max(0.0, -dynamics.rate * maturity))
        if (alive := np.flatnonzero(paid > TRUNCATION * tolerance)).size:
            maturity *= float(fractions[min(alive[-1] + 1, len(fractions) - 1), 0])
    if maturity == dynamics.maturity:
        return frame
    return Frame(frame.option, replace(dynamics, maturity=maturity))
