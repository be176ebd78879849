"""Exponential fitting with implicit steps (see Duffy 2004)."""

import math

from mpdata_pricing.arrays import Array
from mpdata_replication.core.padding import Edges, Steps
from mpdata_replication.schemes._implicit import implicit

NAME = "exponential fitting"
OPERATIONS = 5  # the two sweeps of the solve
LOOK = {"color": "0.55", "marker": "x"}
SYMMETRIC = True
CONTEST = "entered"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """The diffusion is raised to the one that makes the steady solution exact."""
    fitted = courant / 2 / math.tanh(courant / (2 * diffusion)) if courant else diffusion
    return implicit(len(field), courant, fitted, edges, theta=1.0)
