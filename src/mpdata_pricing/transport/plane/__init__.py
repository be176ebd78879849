"""A field on a plane, in a wind and a diffusion tensor that both vary in space."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from mpdata_pricing.arrays import Array, aligned_rows
from mpdata_pricing.transport.edges import ZERO_GRADIENT
from mpdata_pricing.transport.line import CELL_STEPS_PER_CALL, FEWEST_CELLS
from mpdata_pricing.transport.plane.halo import HALO, TOP, Edges
from mpdata_pricing.transport.plane.kernel import STEPS_PER_SWEEP, Coefficients, Work, march
from mpdata_pricing.transport.plane.relay import Progress, run_together
from mpdata_pricing.transport.scheme import Scheme

LINEAR_MARGIN = 1.25
STRIP_CELLS = 5_000  # fewer spend their time starting loops; more overflow the cache


@dataclass(frozen=True, eq=False)
class Medium:
    """Coefficients at the faces of each direction: arrays of (nx + 1, ny) and of (nx, ny + 1).

    They are per unit of time and of cell size: `wind` is u / dx, `diffusion` is the tensor's
    diagonal over dx^2, and `cross` is its other entry over dx dy.

    The cells may have a weight G that varies with y. It is given by its `tilt` at each y face,
    (G behind - G ahead) / (G behind + G ahead); the face's own weight is their harmonic mean.
    """

    wind: tuple[Array, Array]
    diffusion: tuple[Array, Array]
    cross: tuple[Array, Array]
    _: KW_ONLY
    tilt: Array | float = 0.0

    def stable_steps(self, *, lifted: bool = False) -> int:
        """The fewest steps in a unit of time that keep the Courant numbers' sum within 1/2.

        That is eq. 15 summed over the directions, with each ratio like A at its bound of 1. In
        a field `lifted` far above its own range those ratios nearly vanish, and what remains is
        the linear bound of the upwind pass, which is about twice as wide.
        """
        x, y = (
            LINEAR_MARGIN * (np.abs(wind) / 2 + np.abs(diffusion))
            if lifted
            else np.abs(wind) + 2 * np.abs(diffusion) + np.abs(cross)
            for wind, diffusion, cross in zip(self.wind, self.diffusion, self.cross, strict=True)
        )
        north, south = (y * (1 - self.tilt))[:, 1:], (y * (1 + self.tilt))[:, :-1]
        return max(1, math.ceil((x[1:] + x[:-1] + north + south).max() - 1e-9))


class Plane:
    """Solves G d(psi)/dt + div(G u psi) = div(G D grad psi) for psi >= 0, in steps of `dt`.

    If not `conservative`, the wind's term is G u . grad psi, which leaves a constant as it is.
    The domain is cut into strips of rows, and the `threads` work on different strips at once.
    """

    def __init__(
        self,
        field: Array,
        medium: Medium,
        dt: float,
        *,
        scheme: Scheme,
        edges: Edges = (ZERO_GRADIENT,) * 4,
        conservative: bool = True,
        threads: int = 1,
    ) -> None:
        rows, columns = field.shape
        if min(field.shape) < FEWEST_CELLS:
            raise ValueError(f"a plane needs {FEWEST_CELLS} cells each way, not {field.shape}")
        numbers = dt * np.array([_padded(medium, d, rows, columns) for d in range(2)])
        tilt = np.broadcast_to(medium.tilt, (rows, columns + 1))
        tilt = np.pad(tilt, ((TOP, TOP), (HALO - 1, HALO)), "edge")
        source, (cx, cy) = np.zeros(tilt.shape), numbers[:, 0]
        if not conservative:
            north, south = (cy * (1 - tilt))[1:, 1:], (cy * (1 + tilt))[1:, :-1]
            source[1:, 1:] = np.diff(cx, axis=0)[:, 1:] + (north - south)
        width, flat = columns + 2 * HALO, numbers.reshape(2, 3, -1)
        self._psi = aligned_rows(1, source.size)[0, : source.size]
        self.field = self._psi.reshape(-1, width)[TOP:-TOP, HALO:-HALO]
        self.field[:] = field

        # How far the last pass trails the first, and so how far a value can spread in a step.
        lag = max(2, 1 + (scheme.iterations - 1) * (2 + scheme.third_order_terms))
        # Every pass needs enough rows in its first strip to continue them beyond the edge.
        opening, height = STEPS_PER_SWEEP * lag + FEWEST_CELLS, max(1, STRIP_CELLS // width)
        gap = (opening + max(height, 2 * HALO)) * width
        starts = range(0, len(Work._fields) * gap, gap)
        memory = aligned_rows(max(1, threads), source.size + starts.stop)
        self._work = [Work(*(own[start:] for start in starts)) for own in memory]
        optional = (
            a if a.any() else a[..., :0] for a in (flat[:, 2], tilt.ravel(), source.ravel())
        )
        coefficients = Coefficients(*(a.copy() for a in (flat[:, :2], *optional)))
        layout = opening, height, lag
        self._arguments = layout, coefficients, (rows, width), scheme._switches, edges

    def advance(self, steps: int) -> None:
        """Take `steps` steps. `field` may be changed in place between calls."""
        threads = max(1, min(len(self._work), steps))
        sweeps = threads * math.ceil(steps / (threads * STEPS_PER_SWEEP))
        batch = threads * max(1, CELL_STEPS_PER_CALL // (4 * STEPS_PER_SWEEP * self._psi.size))

        def sweep(thread: int, progress: Progress) -> None:
            for first in range(thread, sweeps, batch):
                share = first, min(first + batch, sweeps), sweeps, steps
                if not march(self._psi, share, progress, self._work[thread], *self._arguments):
                    break

        run_together(sweep, threads)


def _padded(medium: Medium, direction: int, rows: int, columns: int) -> list[Array]:
    """One direction's coefficients, laid out as the kernel reads them.

    They keep their slope beyond the edges, or the divergent-flow term would be wrong there.
    """
    shape = (rows + 1 - direction, columns + direction)
    widths = ((TOP - 1 + direction, TOP), (HALO - direction, HALO))
    return [
        np.pad(np.broadcast_to(pair[direction], shape), widths, "reflect", reflect_type="odd")
        for pair in (medium.wind, medium.diffusion, medium.cross)
    ]
