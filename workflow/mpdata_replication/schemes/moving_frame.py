"""Damped Crank-Nicolson on nodes that move with the wind, where only diffusion is left.

This is the change of variables to the heat equation, which the paper calls the prevalent approach.
The field is read back onto the fixed nodes by a cubic that makes no new extremum. That reading
never feeds the steps, so its error does not build up, and early exercise could have no effect.
"""

import math

import numpy as np
from scipy.interpolate import PchipInterpolator

from mpdata_pricing.arrays import Array
from mpdata_replication.core.padding import Edges, Steps, pad
from mpdata_replication.schemes._implicit import DAMPED_STEPS, implicit

NAME = "moving frame"
OPERATIONS = 7
LOOK = {"color": "#8E44AD", "marker": "*", "markersize": 5}
EARLY_EXERCISE = False
SYMMETRIC = True
CONTEST = "drawn"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Step the heat equation on `field`, and read it off where the wind has taken it."""
    heat = implicit(len(field), 0.0, diffusion, edges, theta=0.5, damped=DAMPED_STEPS)
    taken = 0

    def steps(_: Array, count: int) -> Array:
        nonlocal field, taken
        field, taken = heat(field, count), taken + count
        moved = courant * taken
        beyond = math.ceil(abs(moved)) + 1
        nodes = np.arange(-beyond, len(field) + beyond) + moved
        return PchipInterpolator(nodes, pad(field, beyond, edges))(np.arange(len(field)))

    return steps
