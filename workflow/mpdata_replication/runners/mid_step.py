"""The paper's scheme with its pseudo-velocity taken half-way through each step.

The solver's kernel always takes it at the start, so this experiment has a step of its own.
"""

import math

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import ZERO_GRADIENT, Edge
from mpdata_pricing.transport.formulae import EPSILON
from mpdata_pricing.transport.line import Line, Stepper
from mpdata_pricing.transport.scheme import MPDATA, Scheme
from mpdata_replication.core.points import Point


def stand_in(point: Point, edges: tuple[Edge, Edge], line: Line) -> Stepper:
    """What steps the field of a point whose `velocity` is "mid-step", in place of the `line`."""
    if Scheme(**point.options or {}) != MPDATA or edges != (ZERO_GRADIENT, ZERO_GRADIENT):
        raise ValueError("velocity='mid-step' needs the paper's scheme and zero-gradient edges")
    return MidStep(line.field, *line.flow)


class MidStep:
    """Two passes with the paper's three options, between zero-gradient edges."""

    def __init__(self, field: Array, courant: float, diffusion: float) -> None:
        self.field, self._wind, self._diffusion = field.copy(), courant, diffusion
        self.inflow = 0.0

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps, each ending at or above `floor * exp(-decay * steps left)`.

        A first try predicts the next field. The step itself then takes its pseudo-velocity from
        the mean of that prediction and the present field.
        """
        for steps_left in reversed(range(steps)):
            before = self.field
            predicted = self.stepped(before, velocity_from=before)
            self.field = self.stepped(before, velocity_from=(before + predicted) / 2)
            self.inflow += self.field.sum() - before.sum()
            if floor is not None:
                self.field = np.maximum(self.field, floor * math.exp(-decay * steps_left))

    def stepped(self, psi: Array, velocity_from: Array) -> Array:
        """Return `psi` after one step, with the pseudo-velocity of the field `velocity_from`."""
        wide = _padded(_padded(velocity_from))
        total = self._wind - 2 * self._diffusion * np.diff(wide) / (wide[1:] + wide[:-1] + EPSILON)
        courant, divergence = total[1:-1], total[2:] - total[:-2]

        old = _padded(psi)
        star = psi - np.diff(courant * np.where(courant > 0, old[:-1], old[1:]))

        new = _padded(star)
        antidiffusion = (np.abs(courant) - courant**2) * np.diff(new) / 2
        divergent_flow = courant * divergence * (new[1:] + new[:-1]) / 8
        return star - np.diff(_limited(antidiffusion - divergent_flow, old, new))


def _padded(psi: Array) -> Array:
    """Return `psi` with a ghost cell at each end, which repeats the value beside it."""
    return np.concatenate([psi[:1], psi, psi[-1:]])


def _limited(flux: Array, old: Array, new: Array) -> Array:
    """Cut a corrective `flux` so that each cell stays within its neighbours' range.

    `old` and `new` are the padded field before the step and after its first pass.
    """
    star = new[1:-1]
    neighbours = np.array([old[:-2], old[1:-1], old[2:], new[:-2], star, new[2:]])
    top, bottom = neighbours.max(axis=0), neighbours.min(axis=0)
    rightward, leftward = np.maximum(flux, 0), np.maximum(-flux, 0)
    share_in = _padded((top - star) / (rightward[:-1] + leftward[1:] + EPSILON))
    share_out = _padded((star - bottom) / (rightward[1:] + leftward[:-1] + EPSILON))
    shares = np.where(flux > 0, [share_out[:-1], share_in[1:]], [share_in[:-1], share_out[1:]])
    return flux * shares.min(axis=0, initial=1)
