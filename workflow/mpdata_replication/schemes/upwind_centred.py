"""Upwind advection with centred diffusion: a linear scheme of first order."""

from mpdata_pricing.arrays import Array
from mpdata_replication.core.padding import Edges, Steps
from mpdata_replication.schemes._explicit import centred

NAME = "upwind, centred diffusion"
OPERATIONS = 5
SYMMETRIC = True
CONTEST = "absent"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Upwind advection is centred advection plus a diffusion number of |courant| / 2."""
    return centred(courant, diffusion + abs(courant) / 2, edges)
