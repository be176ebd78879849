"""The equation that `advect()` solves, and how the kernels are made to step any field by it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mpdata_pricing.arrays import CACHE_LINE, Array, unit_of
from mpdata_pricing.transport.edges import ZERO_GRADIENT
from mpdata_pricing.transport.line import Line, passes
from mpdata_pricing.transport.plane import Medium, Plane, halo, reach
from mpdata_pricing.transport.scheme import MPDATA, Scheme
from mpdata_pricing.transport.stability import ROUND_OFF, Winds

# A periodic plane takes this many steps between copies of its margins. More steps need wider
# margins, and fewer read the winds from memory more often.
STEPS_PER_WRAP = 3
# Below this share of a field's size, the guards of the formulae's divisions and the round-off of a
# lift begin to show in a feature's third digit.
FAINT = 1e-12
MOST_MAGNIFIED = 2.0**1000  # It leaves a field room to grow by 1e5 before it overflows.


@dataclass(frozen=True, eq=False)
class Equation:
    """The arguments of `advect()`, once checked, but for the field and the steps."""

    winds: Winds
    diffusion: float
    scheme: Scheme
    edges: str

    def stepped(self, psi: Array, steps: int) -> Array:
        """Return a field of any sign after so many `steps`."""
        if psi.min() < 0 and (faint := _faint_peaks(np.abs(psi), -psi.min())).size:
            # The lift would round those peaks away. The equation is linear, so they can go apart.
            small = np.where(np.abs(psi) <= faint.max(), psi, 0.0)
            return self._lifted(psi - small, steps) + self._lifted(small, steps)
        return self._lifted(psi, steps)

    def _lifted(self, psi: Array, steps: int) -> Array:
        """Step a field plus a constant that makes it non-negative, less what becomes of that."""
        if psi.min() >= 0:
            return self._non_negative(psi, steps)
        quarter = psi / 4  # The whole field and its lift could overflow.
        lift = -2 * quarter.min()
        stays = self.edges != "zero" and all(wind.size == 1 for wind in self.winds)
        carried = lift if stays else self._non_negative(np.full_like(psi, lift), steps)
        return 4 * (self._non_negative(quarter + lift, steps) - carried)

    def _non_negative(self, psi: Array, steps: int) -> Array:
        """Step a non-negative field, in a unit that keeps its peaks above the division guards."""
        unit = unit_of(psi)
        if (faint := _faint_peaks(psi, psi.max())).size:
            unit = max(unit_of(faint.min(keepdims=True)), unit / MOST_MAGNIFIED)
        unit = max(unit, math.ulp(0.0))
        on_grid = self._on_a_line if psi.ndim == 1 else self._on_a_plane
        return self._checked(on_grid(psi / unit, steps)) * unit

    def _checked(self, end: Array) -> Array:
        """Return the `end` of a run from a non-negative field, unless the scheme broke down."""
        low, high, scheme = end.min(), end.max(), self.scheme
        if math.isfinite(high):
            if low >= -ROUND_OFF * high:  # Round-off must not pass for a change of sign next time.
                return np.maximum(end, 0)
            # The infinite gauge undershoots without a limiter. Only the pseudo-velocity minds that.
            if scheme.infinite_gauge and not scheme.nonoscillatory and not self.diffusion:
                return end
        advice = "use scheme=MPDATA, or " if scheme != MPDATA else ""
        if self.edges == "zero-gradient" and any(wind.size > 1 for wind in self.winds):
            advice += "use edges='zero' if the wind slows as it enters, or "
        raise ValueError(
            f"the scheme broke down, and made the field negative or infinite: {advice}halve "
            "courant and diffusion, and take twice the steps"
        )

    def _on_a_line(self, psi: Array, steps: int) -> Array:
        """Step a non-negative field of one dimension."""
        (wind,), periodic = self.winds, self.edges == "periodic"
        edges = None if periodic else (ZERO_GRADIENT, ZERO_GRADIENT)
        line = _WindyLine(
            psi, courant=wind[0], diffusion=self.diffusion, scheme=self.scheme, edges=edges
        )
        if wind.size > 1 or self.edges == "zero":
            line.vary_wind(np.broadcast_to(wind, len(psi) + 1), self.edges)
        line.advance(steps)
        return line.field

    def _on_a_plane(self, psi: Array, steps: int) -> Array:
        """Step a non-negative field of two dimensions."""
        if self.edges == "periodic":
            return self._on_a_periodic_plane(psi, steps)
        plane = self._plane(psi, self.winds)
        plane.advance(steps)
        return plane.field

    def _on_a_periodic_plane(self, psi: Array, steps: int) -> Array:
        """Step a non-negative field of two dimensions whose opposite edges are joined.

        The kernel sweeps from one edge to the other, so it cannot join them. The field instead gets
        margins that copy its far sides, and that are renewed before their own edges can affect it.
        """
        (nx, ny), margin = psi.shape, STEPS_PER_WRAP * reach(self.scheme)
        # The kernel is a seventh faster if a row, with its ghost cells, fills whole cache lines.
        spare = -(ny + 2 * margin + 2 * halo.HALO) % CACHE_LINE

        def wrapped(values: Array, more_x: int = 0, more_y: int = 0) -> Array:
            widths = (margin, margin + more_x), (margin, margin + spare + more_y)
            return values if values.size == 1 else np.pad(values[:nx, :ny], widths, "wrap")

        faces = wrapped(self.winds[0], more_x=1), wrapped(self.winds[1], more_y=1)
        plane = self._plane(wrapped(psi), faces)
        rows, far_rows = _margins(nx, margin, margin)
        columns, far_columns = _margins(ny, margin, margin + spare)
        for left in range(steps, 0, -STEPS_PER_WRAP):
            plane.advance(min(left, STEPS_PER_WRAP))
            plane.field[rows] = plane.field[far_rows]
            plane.field[:, columns] = plane.field[:, far_columns]
        return plane.field[margin : margin + nx, margin : margin + ny]

    def _plane(self, psi: Array, winds: Winds) -> Plane:
        """A plane with open edges, and the same diffusion in both directions."""
        spread, no_cross_diffusion = np.array(self.diffusion), (np.array(0.0), np.array(0.0))
        medium = Medium((winds[0], winds[1]), (spread, spread), no_cross_diffusion)
        return Plane(psi, medium, 1.0, scheme=self.scheme, closed=self.edges == "zero")


class _WindyLine(Line):
    """A line whose faces can each have a wind of their own."""

    def vary_wind(self, wind: Array, edges: str) -> None:
        """Set the `wind` at the n + 1 faces, for the kind of `edges` that `advect()` names."""
        # A face beyond each edge serves the divergent-flow term, so the wind keeps its slope there.
        faces = np.pad(wind, 1, "reflect", reflect_type="odd")
        if edges == "periodic":
            faces = np.pad(wind[:-1], (1, 2), "wrap")
        medium = self._medium = np.ones((passes.MEDIUM_ROWS, len(self._psi)))
        medium[passes.WIND, : len(faces)], medium[passes.DIFFUSION] = faces, self.flow[1]
        medium[passes.CLOSED] = edges == "zero"
        if edges == "zero":  # An end cell gives no weight to the face through which wind enters.
            medium[passes.WEST, passes.HALO] = wind[0] < 0
            medium[passes.EAST, -passes.HALO - 1] = wind[-1] > 0


def _margins(cells: int, low: int, high: int) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """The indices of the `low` and `high` margins of an axis, and of the cells that they copy."""
    outer = np.r_[:low, low + cells : low + cells + high]
    return outer, low + (outer - low) % cells


def _faint_peaks(sizes: Array, scale: float) -> Array:
    """The local maxima of `sizes` that are `FAINT` beside `scale`. A mere tail has none."""
    peaks = (sizes > 0) & (sizes < FAINT * scale)
    for axis in range(sizes.ndim if peaks.any() else 0):
        marks, here = peaks.swapaxes(0, axis), sizes.swapaxes(0, axis)
        marks[1:] &= here[1:] >= here[:-1]
        marks[:-1] &= here[:-1] >= here[1:]
    return sizes[peaks]
