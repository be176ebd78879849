"""The monotone scheme with a target on five points, which is of fourth order where it is smooth.

The first pass is the paper's. The second adds the flux that is missing to move the field by the
first four moments of the exact solution, as far as the limiter of `Scheme(monotone=True)` allows.
The proof for that scheme holds for any target, and so for this one.
"""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import inlined, kernel
from mpdata_pricing.transport.formulae import (
    donor_cell_flux,
    extrapolated,
    flushed,
    monotone_flux,
    with_diffusion,
)
from mpdata_replication.core.padding import Edges, Steps
from mpdata_replication.schemes._explicit import GHOSTS, with_ghosts

NAME = "fourth-order"
OPERATIONS = 30  # the first pass 10, the missing flux 8, the limiter 10, the update 2
LOOK = {"color": "k", "marker": "X", "linewidth": 1.6}
CONTEST = "drawn"

Weights = tuple[float, float, float, float]


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Steps of both passes."""
    weights, work = target_weights(courant, diffusion), np.zeros((2, len(field) + 2 * GHOSTS))

    def steps(psi: Array, count: int) -> Array:
        padded = with_ghosts(psi)
        _steps(padded, work[0], work[1], courant, diffusion, weights, edges, count)
        return padded[GHOSTS:-GHOSTS]

    return steps


def target_weights(courant: float, diffusion: float) -> Weights:
    """The share of each of the four cells around a face that the target's flux takes across it."""
    # In one step the exact solution spreads a cell into a normal distribution with these moments.
    variance = 2 * diffusion
    first, second = courant, courant**2 + variance
    third = courant**3 + 3 * courant * variance
    fourth = courant**4 + 6 * courant**2 * variance + 3 * variance**2
    # Moving shares of it by one cell and by two, in either direction, matches them all.
    near, near_skew = (4 * second - fourth) / 6, (4 * first - third) / 6
    far, far_skew = (fourth - second) / 24, (third - first) / 12
    two_up, two_down = far + far_skew, far - far_skew
    return two_up, two_up + near + near_skew, -(two_down + near - near_skew), -two_down


@inlined
def _fill_ghosts(padded: Array, edges: Edges) -> None:
    """Continue the field beyond both edges. The pseudo-velocity needs it not to be negative."""
    for low in range(GHOSTS - 1, -1, -1):
        high = len(padded) - 1 - low
        padded[low] = extrapolated(edges[0], padded[low + 1], padded[low + 2], padded[low + 3])
        padded[high] = extrapolated(edges[1], padded[high - 1], padded[high - 2], padded[high - 3])


@kernel
def _steps(
    psi: Array,
    star: Array,
    flux: Array,
    courant: float,
    diffusion: float,
    weights: Weights,
    edges: Edges,
    count: int,
) -> None:
    """Take `count` steps in place. `star` gets the field after the first pass.

    Face i lies between the cells i + 1 and i + 2 of the padded arrays.
    """
    cells = len(psi) - 2 * GHOSTS
    for _ in range(count):
        _fill_ghosts(psi, edges)
        for i in range(cells + 1):
            left, right = psi[i + 1], psi[i + 2]
            flux[i] = donor_cell_flux(left, right, with_diffusion(courant, left, right, diffusion))
        for i in range(cells):
            star[i + 2] = psi[i + 2] - (flux[i + 1] - flux[i])

        _fill_ghosts(star, edges)
        for i in range(cells + 1):
            target = weights[0] * psi[i] + weights[1] * psi[i + 1]
            target += weights[2] * psi[i + 2] + weights[3] * psi[i + 3]
            behind, ahead = star[i + 1] - star[i], star[i + 3] - star[i + 2]
            flux[i] = monotone_flux(target - flux[i], behind, star[i + 2] - star[i + 1], ahead)
        for i in range(cells):
            psi[i + 2] = flushed(star[i + 2] - (flux[i + 1] - flux[i]))
