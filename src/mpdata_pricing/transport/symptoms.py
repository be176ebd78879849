"""The signs in a result of `advect()` that it is not the solution that was wanted.

Each is first sought in the result itself, which costs little. Only if it shows does another run
confirm its cause.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.equation import Equation
from mpdata_pricing.transport.stability import ROUND_OFF

NOTICEABLE = 1e-3  # Noise below this share of the field's range is not worth a warning.
# Up to this diffusion, summed over the axes, no stable wind was seen to keep a point source split.
SMOOTH_DIFFUSION = 0.125
# A comb spreads twice as fast as it should, and may heal afterwards. So it is also sought after
# this part of the run, since one that is gone by then has left the peak within about a twentieth.
EARLY_PART = 8
SPLIT_STEPS = 4  # A point source may be split for fewer steps than this, and come to no harm.
TEETH = 0.01  # the share of a result's range from which a zigzag is taken for a comb
# An edge has fed the field if it brought in this share of the total, at the start or at the end. A
# field that merely drifts on by a part of its width stays below that.
MUCH = 0.7
BACKGROUND = 0.1  # A value within this share of the field's median is taken for its background.


def is_noisy(start: Array, end: Array, doubtful: NDArray[np.bool_]) -> bool:
    """Whether the field varies in the `doubtful` cells. Noise cannot grow from a flat one."""
    there = end[np.broadcast_to(doubtful, end.shape)] if doubtful.any() else np.zeros(1)
    return bool(np.ptp(there) > NOTICEABLE * np.ptp(start) + ROUND_OFF * np.abs(start).max())


def is_combed(equation: Equation, start: Array, end: Array, steps: int) -> bool:
    """Whether the run has made a zigzag from cell to cell, which shorter steps do not make.

    Beside a narrow peak the pseudo-velocity moves up to twice what diffusion would, so the first
    pass can leave the peak below its neighbours. Each half is then split in its turn.
    """
    if equation.diffusion * start.ndim <= SMOOTH_DIFFUSION:
        return False
    halved = replace(
        equation, winds=tuple(wind / 2 for wind in equation.winds), diffusion=equation.diffusion / 2
    )

    def shows_comb(field: Array, taken: int) -> bool:
        teeth = _zigzag(field)
        shows = teeth > TEETH * np.ptp(field) + ROUND_OFF * np.abs(start).max()
        return bool(shows and teeth > 2 * _zigzag(halved.stepped(start, 2 * taken)))

    early = steps // EARLY_PART
    return shows_comb(end, steps) or (
        early >= SPLIT_STEPS and shows_comb(equation.stepped(start, early), early)
    )


def _zigzag(field: Array) -> float:
    """The height of the largest rise, fall and rise, or the reverse, across four cells in a row."""
    height = 0.0
    for axis in range(field.ndim):
        rises = np.diff(field.swapaxes(0, axis), axis=0)
        turns = np.array([rises[:-2], -rises[1:-1], rises[2:]])
        height = np.maximum(turns.min(axis=0), -turns.max(axis=0)).max(initial=height)
    return height


def is_fed(equation: Equation, start: Array, end: Array, steps: int) -> bool:
    """Whether much of the result came in through a zero-gradient edge.

    A background that flows in is what such an edge is for, so that alone does not count.
    """
    if equation.edges != "zero-gradient":
        return False
    before, after = np.abs(start).sum(), np.abs(end).sum()
    much = max(MUCH * min(before, after), NOTICEABLE * before)
    background, about_entered = np.median(start), 0.0
    for axis, wind in enumerate(equation.winds):
        for edge, inward in ((0, 1), (-1, -1)):
            held = np.array([start.take(edge, axis), end.take(edge, axis)])
            held[np.abs(held - background) <= BACKGROUND * abs(background)] = 0.0
            entering = np.maximum(inward * wind.take(edge, axis), 0)
            about_entered += steps * np.sum(entering * np.abs(held).max(axis=0))
    if about_entered <= much:
        return False
    return bool(np.abs(end - replace(equation, edges="zero").stepped(start, steps)).sum() > much)
