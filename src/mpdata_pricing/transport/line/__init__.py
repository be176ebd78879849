"""A field on a line, carried by a constant wind and spread by constant diffusion."""

import numpy as np

from mpdata_pricing.arrays import Array, aligned_rows
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.line.kernel import HALO, WORK_ARRAYS, march
from mpdata_pricing.transport.scheme import Scheme

FEWEST_CELLS = 3
CELL_STEPS_PER_CALL = 20_000_000  # Python sees Ctrl-C only between calls: about 20 times a second
_NO_FLOOR = np.empty(0)


class Line:
    """Solves d(psi)/dt + u d(psi)/dx = nu d2(psi)/dx2 for a non-negative psi.

    `courant` is u dt / dx and `diffusion` is nu dt / dx^2. Nothing here checks that they are
    stable: the replication studies what happens when they are not.
    """

    def __init__(
        self,
        field: Array,
        *,
        courant: float,
        diffusion: float,
        scheme: Scheme,
        edges: tuple[Edge, Edge],
    ) -> None:
        if len(field) < FEWEST_CELLS:
            raise ValueError(f"a line needs {FEWEST_CELLS} cells or more, not {len(field)}")
        padded = len(field) + 2 * HALO
        rows = aligned_rows(WORK_ARRAYS + 1, padded, first=HALO)
        self._psi, self._work = rows[0, :padded], rows[1:]
        self._settings = (float(courant), float(diffusion), scheme._switches, edges)
        self.field = self._psi[HALO:-HALO]
        self.field[:] = field
        self.inflow = 0.0  # net, through both edges, in units of the field's sum

    def advance(
        self, steps: int, floor: Array | None = None, decay: float = 0.0, lift: float = 0.0
    ) -> None:
        """Take `steps` steps.

        After each, the field is raised to `floor * exp(-decay * steps still to take) + lift`.
        """
        if floor is None:
            floor = _NO_FLOOR
        elif floor.shape != self.field.shape:
            raise ValueError(f"floor has shape {floor.shape}, the field {self.field.shape}")
        constraint = np.ascontiguousarray(floor, dtype=float), float(decay), float(lift)
        batch = max(1, CELL_STEPS_PER_CALL // (len(self._psi) * self._settings[2][0]))
        for start in range(steps, 0, -batch):
            countdown = (start, max(0, start - batch))
            self.inflow += march(self._psi, self._work, countdown, *self._settings, *constraint)
