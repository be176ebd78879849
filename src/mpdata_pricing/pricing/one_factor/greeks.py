"""Read the value and its derivatives at the spot, from a polynomial that crosses no kink."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.payoffs import evaluate
from mpdata_pricing.pricing.deterministic import differences
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.layout import Layout
from mpdata_pricing.pricing.one_factor.marching import Profile, a_step_earlier
from mpdata_pricing.pricing.refinement import richardson

POINTS = 7
POINTS_AT_BOUNDARY = 4  # more would magnify the ripple that a moving boundary leaves


def value_at_spot(today: Profile, pins: Sequence[float]) -> float:
    """The value at x = 0."""
    if not today.mesh.leg.anchor:
        return float(today.values[round(-today.mesh.y[0] / today.mesh.cell)])
    used, weights = _stencil(today.mesh.z, _between(today.mesh.z, pins), POINTS)
    return float(weights[0] @ today.values[used])


def greeks(frame: Frame, layout: Layout, coarse: Profile, fine: Profile) -> tuple[float, ...]:
    """Delta, gamma and theta."""
    spot, payoff = frame.spot, partial(evaluate, frame.payoff)
    held, outward = _held_side(fine, layout.pins)
    if held is None:
        return (*differences(payoff, spot), 0.0)
    figures = _derivatives(frame, layout, fine, held, POINTS_AT_BOUNDARY if outward else POINTS)
    if outward:
        # The boundary lies between nodes, where the value's slope meets the payoff's.
        paid = differences(payoff, spot)
        if np.abs(fine.mesh.z[held]).min() > 0 and (figures[0] / spot - paid[0]) * outward <= 0:
            return (*paid, 0.0)
    elif (rough := _held_side(coarse, layout.pins))[0] and not rough[1]:
        figures = richardson(_derivatives(frame, layout, coarse, rough[0], POINTS), figures)
    slope, bend, theta = figures.tolist()
    gamma = (bend - slope) / spot**2
    convex = frame.plain and not frame.dividends
    if frame.floored and frame.dynamics.steady and not layout.events:
        theta = min(theta, 0.0)  # more time to choose in is never worth less
    return slope / spot, max(gamma, 0.0) if convex else gamma, theta


def is_at_boundary(today: Profile, pins: Sequence[float]) -> bool:
    """Whether a free boundary is within a cell or so of the spot."""
    held, outward = _held_side(today, pins)
    return bool(held and outward and today.exercised[np.abs(today.mesh.y) <= today.mesh.cell].any())


def _derivatives(frame: Frame, layout: Layout, today: Profile, held: slice, points: int) -> Array:
    """The first two derivatives in x, and theta, which is the change over one more step."""
    used, weights = _stencil(today.mesh.z, held, points)
    slope, bend = weights[1:] @ today.values[used]
    earlier, dt = a_step_earlier(frame, layout, today)
    ageing = weights[0] @ (today.values[used] - earlier.values[used]) / dt
    return np.array([slope, bend, ageing - today.mesh.leg.motion * slope])


def _held_side(today: Profile, pins: Sequence[float]) -> tuple[slice | None, int]:
    """The unexercised nodes that the spot is among or beside; None if it is plainly exercised.

    If they end at a free boundary close by, the number tells on which side of it they lie.
    """
    x, exercised, cell = today.mesh.z, today.exercised, today.mesh.cell
    room = _between(x, pins)
    if today.premium is None:
        return room, 0
    held = room.start + np.flatnonzero(~exercised[room])
    centre = int(np.abs(x).argmin())
    on_a_pin = exercised[centre] and any(abs(pin) < 1e-6 * cell for pin in pins)
    if on_a_pin or not held.size or abs((nearest := held[np.abs(x[held]).argmin()]) - centre) > 1:
        return None, 0
    below, above = np.flatnonzero(exercised[:nearest]), np.flatnonzero(exercised[nearest:])
    first = max(room.start, below[-1] + 1 if below.size else 0)
    stop = min(room.stop, nearest + above[0] if above.size else len(x))
    # A wall or a pin is the last node of the room, and stays where it is from level to level.
    if first > room.start + 1 and centre - first <= POINTS // 2:
        return slice(first, stop), 1
    return slice(first, stop), -int(stop < room.stop - 1 and stop - centre <= POINTS // 2 + 1)


def _between(x: Array, kinks: Sequence[float]) -> slice:
    """The nodes that no kink parts from zero."""
    slack = 1e-6 * (x[1] - x[0])
    low = max((kink for kink in kinks if kink < slack), default=-np.inf)
    high = min((kink for kink in kinks if kink >= slack), default=np.inf)
    first, stop = np.searchsorted(x, [low - slack, high + slack]).tolist()
    return slice(min(first, len(x) - 1), max(stop, first + 1))


def _stencil(x: Array, room: slice, points: int) -> tuple[slice, Array]:
    """The nodes of `room` nearest zero, and weights for the value and two derivatives there."""
    start = max(room.start, min(int(np.abs(x).argmin()) - points // 2, room.stop - points))
    used, scale = slice(start, min(start + points, room.stop)), np.ptp(x[start : start + 2]) or 1.0
    inverse = np.linalg.inv((x[used, None] / scale) ** np.arange(used.stop - start))[:3]
    weights = np.zeros((3, inverse.shape[1]))
    weights[: len(inverse)] = inverse
    return used, weights * np.array([[1.0], [1 / scale], [2 / scale**2]])
