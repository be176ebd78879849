"""Advection and diffusion in one dimension. `Line` holds a field and steps it by MPDATA."""

from typing import Any, Protocol

import numpy as np

from mpdata_pricing.arrays import Array, aligned_rows
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.line.kernel import WORK_ARRAYS, march
from mpdata_pricing.transport.line.passes import DIFFUSION, EAST, HALO, MEDIUM_ROWS, WEST
from mpdata_pricing.transport.scheme import Scheme

FEWEST_CELLS = 3  # An edge extrapolates from three cells.
# Python sees Ctrl-C only between calls of compiled code. This much work takes about 50 ms.
CELL_STEPS_PER_CALL = 20_000_000
_NOTHING = np.empty(0)  # Compiled code takes an empty array for an absent floor or source.


class Stepper(Protocol):
    """Anything that steps a field as a `Line` does, and so can take its place in a run."""

    field: Array
    inflow: float

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps, each ending at or above `floor * exp(-decay * steps left)`."""


class Line:
    """Solves d(psi)/dt + u d(psi)/dx = nu d2(psi)/dx2 for a non-negative psi.

    `courant` is u dt / dx and `diffusion` is nu dt / dx^2. Nothing here checks that they are
    stable: the replication studies what happens when they are not. `edges` and `absorbing` each
    describe the low end and then the high one; the cell at an absorbing end has a fixed value.
    With `edges` of None the line is periodic.

    Between steps, a caller may change `field` in place, and may replace `flow`, which holds the
    two numbers, and `source`, which is empty or holds what each cell gains in a step.
    """

    def __init__(
        self,
        field: Array,
        *,
        courant: float,
        diffusion: float,
        scheme: Scheme,
        edges: tuple[Edge, Edge] | None,
        absorbing: tuple[bool, bool] = (False, False),
    ) -> None:
        if len(field) < FEWEST_CELLS:
            raise ValueError(f"a line needs {FEWEST_CELLS} cells or more, not {len(field)}")
        padded = len(field) + 2 * HALO
        rows = aligned_rows(WORK_ARRAYS + 1, padded, first=HALO)
        self._psi, self._work = rows[0, :padded], rows[1:]
        self._scheme = scheme
        self._settings = (scheme._switches, edges, absorbing)
        self._medium: Array | None = None
        self.flow, self.source = (float(courant), float(diffusion)), _NOTHING
        self.field = self._psi[HALO:-HALO]
        self.field[:] = field
        self.inflow = 0.0  # the net flux in through both edges so far, in units of the field's sum

    def exchange(self, behind: Array, ahead: Array) -> None:
        """Replace the constant wind and diffusion by coefficients that vary from cell to cell.

        A step then adds about `behind * (psi[i-1] - psi[i]) + ahead * (psi[i+1] - psi[i])` to each
        cell but the two at the ends. Neither array may be negative. Any drift and diffusion can be
        written so, and MPDATA solves it in its weighted form, G d(psi)/dt + d(G v psi)/dx = 0,
        with the weight G that leaves only the pseudo-velocity in v.
        """
        if self._scheme.monotone:
            raise ValueError("monotone=True needs a constant wind and diffusion: use MPDATA")
        if self._medium is None:
            self._medium = np.zeros((MEDIUM_ROWS, len(self._psi)))
        medium = self._medium
        # A face's diffusion number is the mean of the coefficients that its two cells have for it.
        faces = np.concatenate([behind[:1], (ahead[:-1] + behind[1:]) / 2, ahead[-1:]])
        faces += np.finfo(float).tiny  # This avoids 0 / 0 where nothing diffuses.
        medium[DIFFUSION, HALO - 1 : -HALO] = np.concatenate([faces[:1], faces, faces[-1:]])
        medium[WEST, HALO + 1 : -HALO - 1] = behind / faces[:-1]
        medium[EAST, HALO + 1 : -HALO - 1] = ahead / faces[1:]
        self.flow = (0.0, 0.0)

    def advance(
        self, steps: int, floor: Array | None = None, decay: float = 0.0, lift: float = 0.0
    ) -> None:
        """Take `steps` steps, each ending at or above `floor * exp(-decay * steps left) + lift`.

        `lift` is the constant that the caller has added to the field. After each step, the cell at
        an absorbing end is set back to `lift`, or to that lower bound if it is higher.
        """
        for name, cells in (("floor", floor), ("source", self.source)):
            if cells is not None and cells is not _NOTHING and cells.shape != self.field.shape:
                raise ValueError(f"{name} has shape {cells.shape}, the field {self.field.shape}")
        floor = _NOTHING if floor is None else np.ascontiguousarray(floor, dtype=float)
        batch = max(1, CELL_STEPS_PER_CALL // (len(self._psi) * self._scheme.iterations))
        for start in range(steps, 0, -batch):
            countdown = (start, max(0, start - batch))
            self.inflow += march(*self._arguments(countdown, floor, float(decay), float(lift)))

    def one_step(self) -> tuple[Any, ...]:
        """The arguments for which `march(*arguments)` takes one step and returns its inflow.

        With them, another stepper can put its own work between the steps of a compiled loop.
        """
        return self._arguments((1, 0), _NOTHING, 0.0, 0.0)

    def _arguments(
        self, countdown: tuple[int, int], floor: Array, decay: float, lift: float
    ) -> tuple[Any, ...]:
        """The arguments of `march`, in its order."""
        equation = (self.flow, self._medium, self.source)
        return (self._psi, self._work, countdown, *equation, *self._settings, floor, decay, lift)
