"""Put a backward equation on a stretched grid into the flux form that MPDATA solves.

The equation is psi_tau = b . grad psi + D : grad grad psi, in a model's own variables. Each face
has a wind and a diffusion number, and these are chosen so that in the limit of small steps each
cell gets its three-point differences in those variables. A value that is linear in them is then
carried without error, however the grid is stretched. Metric terms taken from the mapping's
derivatives would instead add a false drift, which near zero variance can rival the true one.
"""

from collections.abc import Callable

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.plane import Medium

Term = Array | float
Terms = tuple[Term, Term, Term, Term, Term]  # b_x, b_y, D_xx, D_xy, D_yy


def flux_form(
    coefficients: Callable[[Array, Array], Terms], x: Array, y: Array, weighted: bool
) -> Medium:
    """The medium for nodes at `x` and `y`, which both include one node beyond each edge."""
    along_x = _one_direction(coefficients, x, y)

    def turned(p: Array, q: Array) -> Terms:
        bx, by, xx, xy, yy = coefficients(q, p)
        return by, bx, yy, xy, xx

    along_y = _one_direction(turned, y, x)
    medium = Medium(*((first, second.T) for first, second in zip(along_x, along_y, strict=True)))
    return _with_weight(medium) if weighted else medium


def _with_weight(medium: Medium) -> Medium:
    """The same rates, with a weight G in place of the wind in y wherever diffusion outweighs it.

    G is then the stationary density of y. MPDATA's error in time grows with the wind, and most of
    this one is the slope of the diffusivity, which the flux form puts there only to cancel it.
    """
    wind, diffusion = medium.wind[1].copy(), medium.diffusion[1].copy()
    calm = (np.abs(wind) <= 2 * diffusion * (1 + 1e-12)) & (diffusion > 0)
    calm[:, [0, -1]] = False
    tilt = np.divide(wind, 2 * diffusion, out=np.zeros_like(wind), where=calm).clip(-1, 1)
    # An outer face feeds only one cell, which diffusion alone can do at any rate.
    for outer, inner, sign in ((0, 1, 1), (-1, -2, -1)):
        calm[:, outer] = calm[:, inner]
        diffusion[:, outer] += calm[:, outer] * sign * wind[:, outer] / 2
    wind[calm] = 0.0
    return Medium((medium.wind[0], wind), (medium.diffusion[0], diffusion), medium.cross, tilt=tilt)


def _one_direction(
    coefficients: Callable[[Array, Array], Terms], x: Array, y: Array
) -> tuple[Array, Array, Array]:
    """Wind, diffusion and cross-diffusion at the faces between the nodes of `x`."""
    x, y = x[:, None], y[None, :]
    gaps, y_gaps = np.diff(x, axis=0), np.diff(y)
    behind, ahead = gaps[:-1], gaps[1:]
    span, y_span = behind + ahead, y_gaps[:, :-1] + y_gaps[:, 1:]
    cross = coefficients(x[:-1] + gaps / 2, y[:, 1:-1])[3] / (gaps * y_span / 2)

    drift, _, diffusion, _, _ = coefficients(x[1:-1], y[:, 1:-1])
    # The other direction's cross flux varies across a cell, which acts as a drift in this one.
    carried = np.diff(coefficients(x[1:-1], y[:, :-1] + y_gaps / 2)[3] / (span / 2 * y_gaps))
    from_ahead = (2 * diffusion + drift * behind) / (ahead * span) - carried / 2
    from_behind = (2 * diffusion - drift * ahead) / (behind * span) + carried / 2

    # A face feeds the cell behind it at one rate and the cell ahead of it at another.
    backward = np.concatenate([2 * from_ahead[:1] - from_ahead[1:2], from_ahead])
    forward = np.concatenate([from_behind, 2 * from_behind[-1:] - from_behind[-2:-1]])
    return forward - backward, (forward + backward) / 2, cross
