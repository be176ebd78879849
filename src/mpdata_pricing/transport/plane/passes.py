"""The loops of one unsplit step in two dimensions, on arrays as `halo` lays them out.

`k` is the index of a cell or a face. `x` and `y` are what an index gains from one cell to the next
in each direction. `along` is the one of them for a face's own direction, and `across` the other.
All indices are unsigned, since the test for a negative one would stop vectorisation.
"""

from typing import Any

from numba import uint64

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport import formulae as f
from mpdata_pricing.transport.compilation import jitable
from mpdata_pricing.transport.plane.halo import Span

Index = Any  # a 64-bit unsigned integer
Pair = tuple[Array, Array]  # two arrays, usually those of the x faces and of the y faces


@jitable
def _beside(psi: Array, k: Index, along: Index, across: Index) -> tuple[float, float]:
    """The sums of the two cells behind a face and of the two ahead, in the other direction."""
    return psi[k - across] + psi[k + along - across], psi[k + across] + psi[k + along + across]


@jitable
def _around(other: Array, k: Index, along: Index, across: Index) -> float:
    """The sum of the other direction's four Courant numbers around a face."""
    return (other[k] + other[k - across]) + (other[k + along] + other[k + along - across])


@jitable
def _weighted(south: float, north: float, tilt: Array, k: Index, y: Index) -> tuple[float, float]:
    """What crosses a cell's two y faces, times the weight G of each face over the cell's own."""
    if tilt.size:
        south, north = south * (1 + float(tilt[k - y])), north * (1 - float(tilt[k]))
    return south, north


@jitable
def total_courant(courant: Pair, psi: Array, medium: Array, x: Index, span: Span) -> None:
    """Fill `courant` with the wind plus the pseudo-velocity of the diffusion tensor's diagonal."""
    (cx, cy), y = courant, uint64(1)
    wind_x, diffusion_x = medium[0, 0], medium[0, 1]
    wind_y, diffusion_y = medium[1, 0], medium[1, 1]
    for k in span:
        cx[k], cy[k] = (
            f.with_diffusion(wind_x[k], psi[k], psi[k + x], diffusion_x[k]),
            f.with_diffusion(wind_y[k], psi[k], psi[k + y], diffusion_y[k]),
        )


@jitable
def add_cross_diffusion(
    courant: Array, psi: Array, cross: Array, along: Index, across: Index, span: Span
) -> None:
    """Add to `courant` the pseudo-velocity of the tensor's off-diagonal entry."""
    for k in span:
        behind, ahead = _beside(psi, k, along, across)
        courant[k] = f.with_diffusion(courant[k], behind, ahead, 0.5 * cross[k])


@jitable
def upwind_pass(
    after: Array, divergence: Array, psi: Array, courant: Pair, tilt: Array, x: Index, span: Span
) -> None:
    """Store `psi` moved by donor-cell fluxes in `after`, and the Courant numbers' `divergence`."""
    (cx, cy), y = courant, uint64(1)
    for k in span:
        here, west, east = psi[k], cx[k - x], cx[k]
        south, north = _weighted(cy[k - y], cy[k], tilt, k, y)
        by_x = f.donor_cell_flux(here, psi[k + x], east) - f.donor_cell_flux(psi[k - x], here, west)
        by_y = f.donor_cell_flux(here, psi[k + y], north) - f.donor_cell_flux(
            psi[k - y], here, south
        )
        after[k] = here - (by_x + by_y)
        divergence[k] = (east - west) + (north - south)


@jitable
def add_source(after: Array, divergence: Array, psi: Array, source: Array, span: Span) -> None:
    """Undo the effect of the wind's own divergence, for an equation that is not conservative."""
    for k in span:
        after[k] += psi[k] * source[k]
        divergence[k] -= source[k]


@jitable
def discount_closed_faces(divergence: Array, unfed: Array, span: Span) -> None:
    """Restore the `divergence` beside a closed face, where the wind blows but brings nothing."""
    for k in span:
        divergence[k] -= unfed[k]


@jitable
def antidiffusive_courant(
    anti: Array,
    psi: Array,
    courant: Array,
    other: Array,
    divergence: Array,
    along: Index,
    across: Index,
    divergent: float,
    span: Span,
) -> None:
    """Fill `anti` with eq. 12, its cross term and, if `divergent` is 1, the divergent-flow term."""
    for k in span:
        behind, ahead = _beside(psi, k, along, across)
        sideways = 0.25 * _around(other, k, along, across) * f.relative_difference(behind, ahead)
        spreading = divergence[k] + divergence[k + along]
        anti[k] = f.antidiffusive_courant(
            courant[k], psi[k], psi[k + along], spreading, divergent, sideways
        )


@jitable
def _sideways(psi: Array, other: Array, k: Index, along: Index, across: Index) -> float:
    """The other direction's mean Courant number at a face, times its ratio A in the gauge.

    The mean is over four faces, and the ratio's denominator is four cells that each count as 1.
    """
    behind, ahead = _beside(psi, k, along, across)
    return _around(other, k, along, across) * (ahead - behind) / 16


@jitable
def gauge_fluxes(
    flux: Pair, psi: Array, courant: Pair, divergence: Array, divergent: float, x: Index, span: Span
) -> None:
    """Fill `flux` with the corrective fluxes of the infinite gauge, in one loop to save reads."""
    (fx, fy), (cx, cy), y = flux, courant, uint64(1)
    for k in span:
        by_x, by_y = divergence[k] + divergence[k + x], divergence[k] + divergence[k + y]
        fx[k], fy[k] = (
            f.gauge_flux(cx[k], psi[k], psi[k + x], by_x, divergent, _sideways(psi, cy, k, x, y)),
            f.gauge_flux(cy[k], psi[k], psi[k + y], by_y, divergent, _sideways(psi, cx, k, y, x)),
        )


@jitable
def add_third_order_terms(
    anti: Array,
    psi: Array,
    courant: Array,
    other: Array,
    along: Index,
    across: Index,
    gauge: bool,
    span: Span,
) -> None:
    """Add to `anti` the third-order terms for the flow through each face and for that across it."""
    for k in span:
        left, right = k, k + along
        # These four cells flank the face's own two, on the high and the low side.
        high_right, high_left = psi[right + across], psi[left + across]
        low_right, low_left = psi[right - across], psi[left - across]
        mixed = high_right - high_left - low_right + low_left
        total = 4.0 if gauge else high_right + high_left + low_right + low_left + f.EPSILON
        own, mean_other = courant[k], 0.25 * _around(other, k, along, across)
        far_left, far_right = psi[left - along], psi[right + along]
        through = f.third_order_term(own, far_left, psi[left], psi[right], far_right, gauge)
        anti[k] += through + f.third_order_cross_term(own, mean_other, mixed, total)


@jitable
def donor_cell_fluxes(flux: Array, psi: Array, courant: Array, along: Index, span: Span) -> None:
    """Fill `flux` with one direction's donor-cell fluxes, which the limiter needs."""
    for k in span:
        flux[k] = f.donor_cell_flux(psi[k], psi[k + along], courant[k])


@jitable
def _extremes(psi: Array, k: Index, x: Index, y: Index) -> tuple[float, float]:
    """The least and the greatest value of a cell and its four neighbours."""
    here, west, east = float(psi[k]), float(psi[k - x]), float(psi[k + x])
    south, north = float(psi[k - y]), float(psi[k + y])
    least = f.smallest(f.smallest(here, west, east), south, north)
    greatest = f.largest(f.largest(here, west, east), south, north)
    return least, greatest


@jitable
def admissible_shares(
    shares: Pair, earlier: Array, psi: Array, flux: Pair, tilt: Array, x: Index, span: Span
) -> None:
    """Find the shares of each cell's outflow and inflow that keep it within its bounds.

    The bounds are the extremes of the cell and its four neighbours, in `psi` and in `earlier`.
    """
    (share_out, share_in), (fx, fy), y = shares, flux, uint64(1)
    for k in span:
        here = psi[k]
        least, greatest = _extremes(psi, k, x, y)
        earlier_least, earlier_greatest = _extremes(earlier, k, x, y)
        bottom, top = f.smaller(least, earlier_least), f.larger(greatest, earlier_greatest)
        west, east = fx[k - x], fx[k]
        south, north = _weighted(fy[k - y], fy[k], tilt, k, y)
        share_in[k] = f.admissible_share(top - here, f.inflow(west, east) + f.inflow(south, north))
        share_out[k] = f.admissible_share(
            here - bottom, f.inflow(east, west) + f.inflow(north, south)
        )


@jitable
def limit(anti: Pair, share_out: Array, share_in: Array, x: Index, span: Span) -> None:
    """Scale `anti` down at each face to the shares that `admissible_shares` found."""
    (cx, cy), y = anti, uint64(1)
    for k in span:
        cx[k], cy[k] = (
            f.limited(cx[k], share_out[k], share_in[k], share_out[k + x], share_in[k + x]),
            f.limited(cy[k], share_out[k], share_in[k], share_out[k + y], share_in[k + y]),
        )


@jitable
def finish(
    psi: Array, star: Array, flux: Pair, tilt: Array, gauge: bool, x: Index, span: Span
) -> None:
    """Store the new field in `psi`. In the infinite gauge, this also applies the last fluxes."""
    (fx, fy), y = flux, uint64(1)
    if gauge:
        for k in span:
            south, north = _weighted(fy[k - y], fy[k], tilt, k, y)
            psi[k] = f.flushed(star[k] - ((fx[k] - fx[k - x]) + (north - south)))
    else:
        for k in span:
            psi[k] = f.flushed(star[k])
