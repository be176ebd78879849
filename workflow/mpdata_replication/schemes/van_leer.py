"""Lax-Wendroff advection under van Leer's (1974) flux limiter, and then centred diffusion.

Zvan, Forsyth and Vetzal (1998) brought this limiter to option pricing. The step here is explicit,
as MPDATA's is. It makes no new extremum if |courant| <= 1 and diffusion <= 1/2.
"""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import fused, jitable, kernel
from mpdata_pricing.transport.formulae import larger
from mpdata_replication.core.padding import Edges, Steps, fill_ghosts
from mpdata_replication.schemes._explicit import GHOSTS, centred_step, with_ghosts

NAME = "van Leer"
OPERATIONS = 18  # the differences 2, their limited mean 6, the flux 3, the update 2, diffusion 5
LOOK = {"color": "#009E73", "marker": "D"}
SYMMETRIC = True
CONTEST = "drawn"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Steps of limited advection, each followed by diffusion."""
    fluxes, spare = np.zeros(len(field) + 1), with_ghosts(field)

    def steps(psi: Array, count: int) -> Array:
        padded = with_ghosts(psi)
        van_leer_steps(padded, fluxes, spare, courant, diffusion, edges, count)
        return padded[GHOSTS:-GHOSTS]

    return steps


@jitable
def van_leer_slope(behind: float, ahead: float) -> float:
    """The harmonic mean of a cell's two differences, or zero at an extremum (van Leer 1974)."""
    product = behind * ahead
    return 2 * larger(product, 0.0) / (behind + ahead if product > 0 else 1.0)


@kernel
def van_leer_steps(
    padded: Array,
    fluxes: Array,
    spare: Array,
    courant: float,
    diffusion: float,
    edges: Edges,
    steps: int,
) -> None:
    """Take `steps` steps in place: limited advection into `spare`, and diffusion back again."""
    # Face i lies between the cells i + 1 and i + 2 of `padded`. Its flux comes from the upwind one,
    # which is then the cell i + 1 of `donors`.
    donors = padded if courant > 0 else padded[1:]
    lax_wendroff = abs(courant) * (1 - abs(courant)) / 2
    for _ in range(steps):
        fill_ghosts(padded, GHOSTS, edges)
        for i in range(len(fluxes)):
            slope = van_leer_slope(donors[i + 1] - donors[i], donors[i + 2] - donors[i + 1])
            fluxes[i] = fused(courant, donors[i + 1], lax_wendroff * slope)
        for i in range(len(fluxes) - 1):
            spare[i + 2] = padded[i + 2] - (fluxes[i + 1] - fluxes[i])
        centred_step(padded, spare, 0.0, diffusion, edges)
