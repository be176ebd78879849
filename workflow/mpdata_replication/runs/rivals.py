"""The two textbook schemes that the paper contrasts itself with. Neither is MPDATA."""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import Edge
from mpdata_replication.runs.steppers import Stepwise


class Rival(Stepwise):
    """Forward in time with centred diffusion; advection is centred ("ftcs") or upwind."""

    def __init__(
        self, name: str, field: Array, courant: float, diffusion: float, edges: tuple[Edge, Edge]
    ) -> None:
        # Upwind advection is centred advection plus this much diffusion.
        self._diffusion = diffusion + {"ftcs": 0.0, "upwind-centred": abs(courant) / 2}[name]
        self._courant, self._ratios = courant, (edges[0][0], edges[1][0])
        self.field, self.inflow = field.copy(), 0.0

    def step(self, floor: Array | None, decay: float) -> None:
        """Take one step."""
        psi = self.field
        ghosts = psi[[0, -1]] + self._ratios * (psi[[0, -1]] - psi[[1, -2]])
        padded = np.concatenate([ghosts[:1], psi, ghosts[1:]])
        mean = (padded[1:] + padded[:-1]) / 2
        flux = self._courant * mean - self._diffusion * np.diff(padded)
        self.field = psi - np.diff(flux)
        self.inflow += flux[0] - flux[-1]
