"""Crank-Nicolson after a start that damps the payoff's kinks (Rannacher 1984)."""

from mpdata_pricing.arrays import Array
from mpdata_replication.core.padding import Edges, Steps
from mpdata_replication.schemes._implicit import DAMPED_STEPS, implicit

NAME = "damped Crank–Nicolson"
OPERATIONS = 7
LOOK = {"color": "k", "marker": "+", "linestyle": ":", "markersize": 5}
SYMMETRIC = True
CONTEST = "varied"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Half of each step is implicit, but for the first steps, which are wholly so."""
    return implicit(len(field), courant, diffusion, edges, theta=0.5, damped=DAMPED_STEPS)
