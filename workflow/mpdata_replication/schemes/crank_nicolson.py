"""The scheme of Crank and Nicolson (1947), which finance uses most."""

from mpdata_pricing.arrays import Array
from mpdata_replication.core.padding import Edges, Steps
from mpdata_replication.schemes._implicit import implicit

NAME = "Crank–Nicolson"
OPERATIONS = 7  # the two sweeps of the solve 5, the line from mid-step to the step's end 2
LOOK = {"color": "#D55E00", "marker": "s", "markerfacecolor": "w"}
SYMMETRIC = True
CONTEST = "entered"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Half of each step is implicit."""
    return implicit(len(field), courant, diffusion, edges, theta=0.5)
