"""The fully third-order MPDATA of Waruszewski et al. (2018), with the paper's pseudo-velocity.

Its second pass also cancels the errors that come from a velocity which varies in space. This is its
form in the infinite gauge, under the paper's limiter. The terms in the velocity's derivatives in
time are left out, so third order needs a steady wind, which a pseudo-velocity is not.
"""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_replication.schemes._passes import Pad, limited, upwind_pass, velocities

NAME = "fully third-order MPDATA"
OPERATIONS = 79  # the first pass 10, the corrective flux 38, the limiter 29, the update 2
CONTEST = "absent"


def step(psi: Array, courant: float, diffusion: float, pad: Pad) -> Array:
    """The paper's first pass, and then the third-order flux as far as the limiter allows."""
    total = velocities(psi, courant, diffusion, pad)
    star = upwind_pass(psi, total[1:-1], pad)
    return star - np.diff(limited(corrective_flux(pad(star, 2), total), psi, star, pad))


def corrective_flux(padded: Array, total: Array) -> Array:
    """The second pass's flux through each face, for a field with two ghost cells at each end.

    `total` is the Courant number at each face, and at one more beyond each edge.
    """
    far_left, left, right, far_right = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    behind, courant, ahead = total[:-2], total[1:-1], total[2:]
    in_cells = (total[:-1] + total[1:]) / 2
    # Each cell's net outflow, if every face carried the mean of its two cells.
    outflow = np.diff(total * (padded[:-1] + padded[1:]) / 2)

    upwinding = np.abs(courant) * (right - left + np.diff(outflow)) / 2
    second_order_in_time = courant * np.diff(in_cells * padded[1:-1]) / 2
    third_order_in_time = courant * np.diff(in_cells * outflow) / 3
    third_order_in_space = (
        2 * courant * (far_right - right - left + far_left)
        + (right - left) * (ahead - behind)
        + (ahead - 2 * courant + behind) * (left + right) / 2
    ) / 24
    return upwinding - second_order_in_time - third_order_in_time - third_order_in_space
