"""Damped Crank-Nicolson with Richardson's extrapolation, in space and time together.

A second run has cells and steps twice as long, and so four times the error. A third of the
difference between the two runs is added to the first, which cancels the error of second order.
"""

from functools import partial

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import geometric
from mpdata_replication.core.padding import Edges, Steps, pad
from mpdata_replication.schemes._implicit import DAMPED_STEPS, implicit

NAME = "extrapolated Crank–Nicolson"
OPERATIONS = 9  # 7, and a quarter as much for the second run
LOOK = {"color": "#D55E00", "marker": "s"}
EARLY_EXERCISE = False
SYMMETRIC = True
CONTEST = "drawn"

# The weights of cubic interpolation from every second node. Halved, they also take a field to those
# nodes with an error of fourth order, and remove the short waves that the wider cells cannot hold.
CUBIC = np.array([-1, 0, 9, 16, 9, 0, -1]) / 16


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Step `field` on its own grid and on one twice as coarse, and combine the two."""
    wide_edges = geometric(edges[0][0] ** 2), geometric(edges[1][0] ** 2)

    def coarsened(psi: Array) -> Array:
        return np.convolve(pad(psi, 3, edges), CUBIC / 2, "valid")[::2].copy()

    def refined(psi: Array) -> Array:
        spread = np.zeros(2 * len(psi) + 8)
        spread[::2] = pad(psi, 2, wide_edges)
        return np.convolve(spread, CUBIC, "valid")[1 : len(field) + 1]

    coarse, taken = coarsened(field), 0
    damped = partial(implicit, theta=0.5, damped=DAMPED_STEPS)
    fine_steps = damped(len(field), courant, diffusion, edges)
    long_steps = damped(len(coarse), courant, diffusion / 2, wide_edges)
    odd_step = implicit(len(coarse), courant / 2, diffusion / 4, wide_edges, theta=0.5)

    def steps(_: Array, count: int) -> Array:
        nonlocal field, coarse, taken
        field = fine_steps(field, count)
        coarse = long_steps(coarse, (taken + count) // 2 - taken // 2)
        taken += count
        caught_up = odd_step(coarse.copy(), taken % 2)
        return field + refined(coarsened(field) - caught_up) / 3

    return steps
