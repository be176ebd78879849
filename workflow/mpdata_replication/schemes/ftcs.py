"""Forward in time and centred in space: the textbook's explicit scheme."""

from mpdata_pricing.arrays import Array
from mpdata_replication.core.padding import Edges, Steps
from mpdata_replication.schemes._explicit import centred

NAME = "FTCS"
OPERATIONS = 5
LOOK = {"color": "#E6B000", "marker": "^"}
SYMMETRIC = True
CONTEST = "varied"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Centred differences for both the wind and the diffusion."""
    return centred(courant, diffusion, edges)
