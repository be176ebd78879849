"""The paper's scheme with its velocity taken half-way through each step.

The solver's kernel always takes it at the start, so this experiment has a step of its own.
"""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.formulae import EPSILON


def _padded(psi: Array) -> Array:
    return np.concatenate([psi[:1], psi, psi[-1:]])


class MidStep:
    """Two passes with the paper's three options, between zero-gradient edges."""

    def __init__(self, field: Array, courant: float, diffusion: float) -> None:
        self.field, self._wind, self._diffusion = field.copy(), courant, diffusion
        self.inflow = 0.0

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Predict the next field, then step again with the velocity of the mean of the two."""
        for _ in range(steps):
            before = self.field
            self.field = self.carried(before, by=(before + self.carried(before, by=before)) / 2)
            self.inflow += self.field.sum() - before.sum()

    def carried(self, psi: Array, by: Array) -> Array:
        """`psi` after one step with the pseudo-velocity of the field `by`."""
        wide, old = _padded(_padded(by)), _padded(psi)
        total = self._wind - 2 * self._diffusion * np.diff(wide) / (wide[1:] + wide[:-1] + EPSILON)
        c, divergence = total[1:-1], total[2:] - total[:-2]
        star = psi - np.diff(c * np.where(c > 0, old[:-1], old[1:]))

        new = _padded(star)
        flux = (np.abs(c) - c**2) * np.diff(new) / 2 - c * divergence * (new[1:] + new[:-1]) / 8
        around = np.array([old[:-2], psi, old[2:], new[:-2], star, new[2:]])
        top, bottom = around.max(axis=0), around.min(axis=0)
        right, left = np.maximum(flux, 0), np.maximum(-flux, 0)
        takes = _padded((top - star) / (right[:-1] + left[1:] + EPSILON))
        gives = _padded((star - bottom) / (right[1:] + left[:-1] + EPSILON))
        shares = np.where(flux > 0, [gives[:-1], takes[1:]], [takes[:-1], gives[1:]])
        return star - np.diff(flux * shares.min(axis=0, initial=1))
