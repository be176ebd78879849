"""MPDATA without the pseudo-velocity: it moves the field with the wind, and diffusion follows."""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.formulae import extrapolated
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.scheme import MPDATA, Scheme
from mpdata_replication.core.padding import Edges, Steps

NAME = "MPDATA, centred diffusion"
OPERATIONS = 52  # MPDATA's 53, less the pseudo-velocity 6, and diffusion 5
CONTEST = "absent"


def stepper(field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Steps of MPDATA with the paper's switches for the wind, and then centred diffusion."""
    return wind_by(MPDATA, field, courant, diffusion, edges)


def wind_by(scheme: Scheme, field: Array, courant: float, diffusion: float, edges: Edges) -> Steps:
    """Steps of the solver's `scheme` for the wind alone, each followed by centred diffusion."""
    line = Line(field, courant=courant, diffusion=0.0, scheme=scheme, edges=edges)
    psi = line.field

    def steps(start: Array, count: int) -> Array:
        psi[:] = start
        for _ in range(count):
            line.advance(1)
            low = extrapolated(edges[0], psi[0], psi[1], psi[2])
            high = extrapolated(edges[1], psi[-1], psi[-2], psi[-3])
            psi[:] -= np.diff(-diffusion * np.diff(np.concatenate([[low], psi, [high]])))
        return psi.copy()

    return steps
