"""A value as a function of the price, and the two ways between that and a grid.

Both use Lagrange's weights: `interpolate` gathers with them, and `scatter` is its transpose. Around
a kink or a jump, scattering gives the nodes the moments that the function has. The error then stays
a smooth function of the cell size, wherever between two nodes the break may fall.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import inlined, kernel

WIDE, HAT = 6, 2  # nodes in a stencil; only the hat never overshoots
_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))


@dataclass(frozen=True, eq=False)
class Curve:
    """The `value` in cash at an array of prices. It is smooth between the prices in `breaks`."""

    value: Callable[[Array], Array]
    breaks: Array


# From the curve just after a date to the curve just before, given the prices of the grid there.
Event = Callable[[Curve, Array], Curve]


@inlined
def _weight(position: float, node: int, width: int) -> float:
    top = bottom = 1.0
    for other in range(width):
        top *= 1.0 if other == node else position - other
        bottom *= 1.0 if other == node else node - other
    return top * (1 / bottom)  # a constant, once the loops are unrolled


@kernel
def interpolate(out: Array, prices: Array, positions: Array, nodes: Array, values: Array) -> None:
    """The `values` at `positions`, which count cells; beyond the `nodes`, linear in the price."""
    last = len(values) - 1
    for i, position in enumerate(positions):
        if 0 <= position <= last and abs(position - int(position + 0.5)) < 1e-9:
            out[i] = values[int(position + 0.5)]  # as between two legs of one length
        elif 0 <= position <= last:
            first, total = max(0, min(int(position) + 1 - WIDE // 2, last + 1 - WIDE)), 0.0
            for k in range(WIDE):
                total += _weight(position - first, k, WIDE) * values[first + k]
            out[i] = total
        else:
            end, inner = (0, 1) if position < 0 else (last, last - 1)
            slope = (values[end] - values[inner]) / (nodes[end] - nodes[inner])
            out[i] = values[end] + slope * (prices[i] - nodes[end])


@inlined
def _spread(out: Array, position: float, mass: float, width: int) -> None:
    first = math.floor(position) + 1 - width // 2
    for k in range(max(0, -first), min(width, len(out) - first)):
        out[first + k] += _weight(position - first, k, width) * mass


@kernel
def scatter(out: Array, positions: Array, masses: Array) -> None:
    """Add each mass to the `WIDE` nodes around its position."""
    for i, position in enumerate(positions):
        _spread(out, position, masses[i], WIDE)


@kernel
def _quadrature(rule: Array, breaks: Array, count: int, width: int) -> int:
    """Fill the rows of `rule`, first for the nodes and then for Gauss's points near `breaks`.

    The rows are where to sample, where the sample counts, and its weight. A point beyond an end is
    sampled at its mirror image. Returns the number of columns.
    """
    last, filled, start = count - 1, count, -math.inf
    for node in range(count):
        rule[0, node] = node
    for i, place in enumerate(breaks):
        if not 0 <= place <= last:
            continue
        start, stop = max(start, math.floor(place) + 1 - width), math.floor(place) + 1 + width
        following = breaks[i + 1] if i + 1 < len(breaks) and breaks[i + 1] <= last else math.inf
        while start < min(stop, following):
            end = min(math.floor(start) + 1, following, place if start < place else math.inf)
            for point, weight in _GAUSS:
                position = start + (end - start) * point
                rule[0, filled] = last - abs(last - abs(position))
                rule[1, filled], rule[2, filled] = position, (end - start) * weight
                filled += 1
            start = end
    return filled


@kernel
def _average(out: Array, samples: Array, rule: Array, breaks: Array, width: int) -> None:
    """The nodes' samples or, for those whose stencil holds a break, their averages."""
    last = len(out) - 1
    for i in range(last + 1, len(samples)):
        position, height = rule[1, i], samples[i]
        if not 0 <= position <= last:  # turned about the end's value, as an absorbing edge does
            height = 2 * samples[0 if position < 0 else last] - height
        _spread(out, position, height * rule[2, i], width)
    done = 0
    for place in breaks:
        if 0 <= place <= last:
            for node in range(done, int(place) + 1 - width // 2):
                out[node] = samples[node]
            done = int(place) + 1 + width // 2
    for node in range(done, last + 1):
        out[node] = samples[node]


def project(function: Callable[[Array], Array], count: int, breaks: Array, width: int) -> Array:
    """Values for the nodes 0 to `count - 1`: samples of `function`, or near `breaks` averages."""
    breaks, values = np.sort(breaks), np.zeros(count)
    pieces = min(count + 2 * width, 2 * width * len(breaks)) + len(breaks)
    rule = np.empty((3, count + len(_GAUSS) * pieces))
    filled = _quadrature(rule, breaks, count, width)
    _average(values, function(rule[0, :filled]), rule, breaks, width)
    return values
