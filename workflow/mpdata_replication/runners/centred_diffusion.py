"""MPDATA without the pseudo-velocity: it moves the field with the wind, and diffusion follows.

This is the control for the paper's central idea, which is to treat diffusion as one more velocity.
"""

import math

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.formulae import extrapolated
from mpdata_pricing.transport.line import Line, Stepper
from mpdata_replication.core.points import WIND_THEN_DIFFUSION, Point


def stand_in(point: Point, edges: tuple[Edge, Edge], line: Line) -> Stepper:
    """The `line` with the wind alone: then with centred diffusion, or "constant" and with none."""
    if point.velocity == WIND_THEN_DIFFUSION:
        return CentredDiffusion(line, edges)
    wind, _ = line.flow
    line.flow = (wind, 0.0)
    return line


class CentredDiffusion:
    """Takes over the diffusion of `line`, as an explicit centred step after each of the line's."""

    def __init__(self, line: Line, edges: tuple[Edge, Edge]) -> None:
        wind, self._diffusion = line.flow
        line.flow = (wind, 0.0)
        self._line, self._edges = line, edges
        self.field = line.field
        self.inflow = 0.0

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps, each ending at or above `floor * exp(-decay * steps left)`."""
        for steps_left in reversed(range(steps)):
            self._line.advance(1)
            self._diffuse()
            if floor is not None:
                np.maximum(self.field, floor * math.exp(-decay * steps_left), out=self.field)
        self.inflow = self._line.inflow

    def _diffuse(self) -> None:
        """Apply one step of Fick's law, and add what crosses the edges to the line's inflow."""
        psi = self.field
        low_ghost = extrapolated(self._edges[0], psi[0], psi[1], psi[2])
        high_ghost = extrapolated(self._edges[1], psi[-1], psi[-2], psi[-3])
        flux = -self._diffusion * np.diff(np.concatenate([[low_ghost], psi, [high_ghost]]))
        psi -= np.diff(flux)
        self._line.inflow += flux[0] - flux[-1]
