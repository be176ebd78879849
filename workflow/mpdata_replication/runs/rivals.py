"""The schemes that MPDATA is compared with. All are linear, on three points, and European."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import Edge
from mpdata_replication.runs.steppers import Stepwise


def _centred(courant: float, diffusion: float) -> float:
    return diffusion


def _upwind(courant: float, diffusion: float) -> float:
    """Upwind advection is centred advection plus this much diffusion."""
    return diffusion + abs(courant) / 2


def _fitted(courant: float, diffusion: float) -> float:
    """The diffusion that makes the steady solution exact at the nodes (see Duffy 2004)."""
    return courant / 2 / math.tanh(courant / (2 * diffusion))


class Kind(NamedTuple):
    """The `diffusion` number beside centred advection, and the `implicit` share of a step.

    The first `damped` steps are each taken as two implicit half steps (Rannacher 1984).
    """

    diffusion: Callable[[float, float], float]
    implicit: float
    damped: int = 0


RIVALS = {
    "ftcs": Kind(_centred, 0.0),
    "upwind-centred": Kind(_upwind, 0.0),
    "crank-nicolson": Kind(_centred, 0.5),
    "rannacher": Kind(_centred, 0.5, damped=2),
    "fitted": Kind(_fitted, 1.0),
}


class Rival(Stepwise):
    """The scheme `name` of `RIVALS`, for the Courant and diffusion numbers of a `Line`."""

    def __init__(
        self, name: str, field: Array, courant: float, diffusion: float, edges: tuple[Edge, Edge]
    ) -> None:
        kind = RIVALS[name]
        spread = kind.diffusion(courant, diffusion)
        self.field, self._kind, self._taken = field.copy(), kind, 0
        # A cell draws these shares of its differences from its two neighbours. At an edge, the
        # difference beyond is a multiple of the one inside.
        self._behind = np.full(len(field) - 1, spread + courant / 2)
        self._ahead = np.full(len(field) - 1, spread - courant / 2)
        self._ahead[0] -= edges[0][0] * (spread + courant / 2)
        self._behind[-1] -= edges[1][0] * (spread - courant / 2)
        behind, ahead = kind.implicit * self._behind, kind.implicit * self._ahead
        diagonal = 1 + np.append(ahead, 0) + np.append(0, behind)
        self._factors = lapack.dgttrf(-behind, diagonal, -ahead)[:5]

    def step(self, floor: Array | None, decay: float) -> None:
        """Take one step."""
        before = self.field.sum()
        if self._taken < self._kind.damped:
            self._implicit_part()  # Crank-Nicolson's is itself an implicit half step
        elif self._kind.implicit < 1:
            differences = (1 - self._kind.implicit) * (self.field[1:] - self.field[:-1])
            self.field[:-1] += self._ahead * differences
            self.field[1:] -= self._behind * differences
        if self._kind.implicit:
            self._implicit_part()
        self._taken += 1
        self.inflow += self.field.sum() - before  # the inner fluxes cancel

    def _implicit_part(self) -> None:
        self.field[:] = lapack.dgttrs(*self._factors, self.field)[0]
