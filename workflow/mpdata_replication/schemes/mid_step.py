"""The paper's scheme with its pseudo-velocity taken half-way through each step."""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_replication.schemes._passes import Pad, limited, upwind_pass, velocities

NAME = "mid-step MPDATA"
OPERATIONS = 106  # two of MPDATA's steps
CONTEST = "absent"


def step(psi: Array, courant: float, diffusion: float, pad: Pad) -> Array:
    """Predict the next field, then step with the pseudo-velocity of the mean of the two."""
    predicted = _mpdata(psi, velocities(psi, courant, diffusion, pad), pad)
    return _mpdata(psi, velocities((psi + predicted) / 2, courant, diffusion, pad), pad)


def _mpdata(psi: Array, total: Array, pad: Pad) -> Array:
    """Two passes with the paper's three switches, for the `total` that `velocities` gives."""
    courant, divergence = total[1:-1], total[2:] - total[:-2]
    star = upwind_pass(psi, courant, pad)
    new = pad(star, 1)
    antidiffusion = (np.abs(courant) - courant**2) * np.diff(new) / 2
    divergent_flow = courant * divergence * (new[1:] + new[:-1]) / 8
    return star - np.diff(limited(antidiffusion - divergent_flow, psi, star, pad))
