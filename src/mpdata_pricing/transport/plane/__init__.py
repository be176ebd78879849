"""Advection and diffusion in two dimensions. `Plane` holds a field and steps it by MPDATA."""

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

# A lifted field takes this many times the steps that the upwind pass's linear bound asks for. The
# margin allows for what that bound leaves out: the corrective pass and the cross-diffusion.
LINEAR_MARGIN = 1.25
# The cells in a strip of rows. With fewer, starting each loop takes much of the time; with more, a
# strip's arrays no longer fit the processor's cache.
STRIP_CELLS = 5_000
# A count of steps that exceeds a whole number by no more than this is not rounded up.
ROUND_OFF = 1e-9
# A cell of a plane takes about this many times as long to step as a cell of a line.
COST_OF_A_CELL = 4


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

        That is eq. 15 summed over the directions, with each ratio like A at its bound of 1. A field
        is `lifted` if a constant much larger than its range has been added to it. Those ratios then
        nearly vanish, which leaves the upwind pass's linear bound and about half as many steps.
        """

        def largest_speed(direction: int) -> Array:
            wind, diffusion = np.abs(self.wind[direction]), np.abs(self.diffusion[direction])
            if lifted:
                return LINEAR_MARGIN * (wind / 2 + diffusion)
            return wind + 2 * diffusion + np.abs(self.cross[direction])

        x, y = largest_speed(0), largest_speed(1)
        north, south = (y * (1 - self.tilt))[:, 1:], (y * (1 + self.tilt))[:, :-1]
        return max(1, math.ceil((x[1:] + x[:-1] + north + south).max() - ROUND_OFF))


class Plane:
    """Solves G d(psi)/dt + div(G u psi) = div(G D grad psi) for psi >= 0, in steps of `dt`.

    If not `conservative`, the wind's term is G u . grad psi, which leaves a constant as it is.
    If `closed`, nothing crosses an edge but what the first pass carries out.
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
        closed: bool = False,
        threads: int = 1,
    ) -> None:
        if scheme.monotone:
            raise ValueError("monotone=True works on a line only: on a plane, use MPDATA")
        rows, columns = field.shape
        if min(field.shape) < FEWEST_CELLS:
            raise ValueError(f"a plane needs {FEWEST_CELLS} cells each way, not {field.shape}")
        width = columns + 2 * HALO
        size = (rows + 2 * TOP) * width
        self._psi = aligned_rows(1, size)[0, :size]
        self.field = self._psi.reshape(-1, width)[TOP:-TOP, HALO:-HALO]
        self.field[:] = field

        layout = _layout(scheme, width)
        self._work = _work_arrays(max(1, threads), size, layout, width)
        coefficients = _coefficients(medium, dt, rows, columns, conservative, closed)
        self._arguments = layout, coefficients, (rows, width), scheme._switches, edges

    def advance(self, steps: int) -> None:
        """Take `steps` steps. `field` may be changed in place between calls."""
        threads = max(1, min(len(self._work), steps))
        work_of_a_sweep = COST_OF_A_CELL * STEPS_PER_SWEEP * self._psi.size
        sweeps = threads * math.ceil(steps / (threads * STEPS_PER_SWEEP))
        # The kernel returns after each batch of sweeps, so that Python can see Ctrl-C.
        batch = threads * max(1, CELL_STEPS_PER_CALL // work_of_a_sweep)

        def sweep(thread: int, progress: Progress) -> None:
            for first in range(thread, sweeps, batch):
                share = first, min(first + batch, sweeps), sweeps, steps
                if not march(self._psi, share, progress, self._work[thread], *self._arguments):
                    break

        run_together(sweep, threads)


def reach(scheme: Scheme) -> int:
    """The most cells that a value can spread over in one step."""
    # The first pass looks one row ahead. A corrective pass looks one more for its fluxes, or two
    # with third-order terms, and one for its limiter.
    return max(2, 1 + (scheme.iterations - 1) * (2 + scheme.third_order_terms))


def _layout(scheme: Scheme, width: int) -> tuple[int, int, int]:
    """The rows in a sweep's first strip, the rows in each later one, and the lag of a step.

    The lag is how many rows a step's last pass trails its first.
    """
    lag = reach(scheme)
    # Every pass needs enough rows in its first strip to extrapolate them beyond the edge.
    opening = STEPS_PER_SWEEP * lag + FEWEST_CELLS
    return opening, max(1, STRIP_CELLS // width), lag


def _work_arrays(threads: int, size: int, layout: tuple[int, int, int], width: int) -> list[Work]:
    """Each thread's work arrays for a plane of `size` cells. They overlap, as `Work` explains."""
    opening, height, _ = layout
    gap = (opening + max(height, 2 * HALO)) * width
    starts = range(0, len(Work._fields) * gap, gap)
    memory = aligned_rows(threads, size + starts.stop)
    return [Work(*(own[start:] for start in starts)) for own in memory]


def _coefficients(
    medium: Medium, dt: float, rows: int, columns: int, conservative: bool, closed: bool
) -> Coefficients:
    """The `medium` as numbers for one step of `dt`, in the flat arrays that the kernel reads."""
    # The axes are the direction, then wind, diffusion or cross-diffusion, then row and column.
    numbers = dt * np.array([_padded(medium, d, rows, columns) for d in range(2)])
    tilt = np.broadcast_to(medium.tilt, (rows, columns + 1))
    tilt = np.pad(tilt, ((TOP, TOP), (HALO - 1, HALO)), "edge")
    source = np.zeros(tilt.shape)
    if not conservative:
        # u . grad psi is div(u psi) - psi div u, so the wind's divergence becomes a source.
        wind_x, wind_y = numbers[:, 0]
        north, south = (wind_y * (1 - tilt))[1:, 1:], (wind_y * (1 + tilt))[1:, :-1]
        source[1:, 1:] = np.diff(wind_x, axis=0)[:, 1:] + (north - south)
    unfed = _close_inflow(*numbers[:, 0]) if closed else np.zeros(0)
    flat = numbers.reshape(2, 3, -1)
    return Coefficients(
        medium=flat[:, :2].copy(),
        cross=_empty_if_zero(flat[:, 2]),
        tilt=_empty_if_zero(tilt.ravel()),
        source=_empty_if_zero(source.ravel()),
        unfed=unfed.ravel(),
    )


def _close_inflow(wind_x: Array, wind_y: Array) -> Array:
    """Zero the padded winds where they blow in through an edge, and return each cell's loss."""
    lost = np.zeros(wind_x.shape)
    for wind, cells, ghosts in ((wind_x, lost, TOP), (wind_y.T, lost.T, HALO)):
        low, high = ghosts - 1, -ghosts - 1  # Face k is the one after cell k.
        for face, cell, inward in ((low, low + 1, 1), (high, high, -1)):
            entering = np.maximum(inward * wind[face], 0)
            wind[face] -= inward * entering
            cells[cell] += entering
    return lost


def _empty_if_zero(term: Array) -> Array:
    """A copy of `term` or, if it is zero everywhere, an empty array that the kernel skips."""
    return (term if term.any() else term[..., :0]).copy()


def _padded(medium: Medium, direction: int, rows: int, columns: int) -> list[Array]:
    """One direction's wind, diffusion and cross-diffusion, with ghost cells around them.

    They keep their slope beyond the edges, or the divergent-flow term would be wrong there.
    """
    shape = (rows + 1 - direction, columns + direction)
    widths = ((TOP - 1 + direction, TOP), (HALO - direction, HALO))
    padded_shape = [size + sum(width) for size, width in zip(shape, widths, strict=True)]
    return [
        np.pad(np.broadcast_to(term, shape), widths, "reflect", reflect_type="odd")
        if np.size(term) > 1
        else np.full(padded_shape, term)
        for term in (medium.wind[direction], medium.diffusion[direction], medium.cross[direction])
    ]
