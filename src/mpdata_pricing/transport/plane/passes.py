"""The loops of one unsplit step in two dimensions, on arrays as `halo` lays them out.

`along` and `across` are the distances to the next cell in a face's own direction and in the other;
`x` is the first direction's. All indices are unsigned, since the test for a negative one would
stop vectorisation.
"""

from typing import Any

from numba import uint64

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport import formulae as f
from mpdata_pricing.transport.compilation import jitable
from mpdata_pricing.transport.plane.halo import Span

Index = Any  # a 64-bit unsigned integer
Pair = tuple[Array, Array]  # most often at the faces of each direction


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
    """The wind and the pseudo-velocity of the tensor's diagonal."""
    (cx, cy), y = courant, uint64(1)
    wind_x, wind_y, diffusion_x, diffusion_y = (
        medium[0, 0],
        medium[1, 0],
        medium[0, 1],
        medium[1, 1],
    )
    for k in span:
        cx[k], cy[k] = (
            f.with_diffusion(wind_x[k], psi[k], psi[k + x], diffusion_x[k]),
            f.with_diffusion(wind_y[k], psi[k], psi[k + y], diffusion_y[k]),
        )


@jitable
def add_cross_diffusion(
    courant: Array, psi: Array, cross: Array, along: Index, across: Index, span: Span
) -> None:
    """The pseudo-velocity of the rest of the tensor."""
    for k in span:
        behind, ahead = _beside(psi, k, along, across)
        courant[k] = f.with_diffusion(courant[k], behind, ahead, 0.5 * cross[k])


@jitable
def upwind_pass(
    after: Array, divergence: Array, psi: Array, courant: Pair, tilt: Array, x: Index, span: Span
) -> None:
    """Apply the donor-cell fluxes, and note the divergence of their Courant numbers."""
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
    """Give back what the wind's own divergence took."""
    for k in span:
        after[k] += psi[k] * source[k]
        divergence[k] -= source[k]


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
    """Eq. 12 with the cross term, and the divergent-flow term if `divergent` is 1."""
    for k in span:
        behind, ahead = _beside(psi, k, along, across)
        sideways = 0.25 * _around(other, k, along, across) * f.relative_difference(behind, ahead)
        spreading = divergence[k] + divergence[k + along]
        anti[k] = f.antidiffusive_courant(
            courant[k], psi[k], psi[k + along], spreading, divergent, sideways
        )


@jitable
def _sideways(psi: Array, other: Array, k: Index, along: Index, across: Index) -> float:
    behind, ahead = _beside(psi, k, along, across)
    return _around(other, k, along, across) * (ahead - behind) / 16


@jitable
def gauge_fluxes(
    flux: Pair, psi: Array, courant: Pair, divergence: Array, divergent: float, x: Index, span: Span
) -> None:
    """The same in the infinite gauge. One loop for both directions reads each value once."""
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
    """The term along the flow, and its partner across it."""
    for k in span:
        c, after, mean = courant[k], k + along, 0.25 * _around(other, k, along, across)
        p, q, r, s = psi[after + across], psi[k + across], psi[after - across], psi[k - across]
        total = 4.0 if gauge else p + q + r + s + f.EPSILON
        anti[k] += f.third_order_term(
            c, psi[k - along], psi[k], psi[after], psi[after + along], gauge
        ) + f.third_order_cross_term(c, mean, p - q - r + s, total)


@jitable
def donor_cell_fluxes(flux: Array, psi: Array, courant: Array, along: Index, span: Span) -> None:
    """One direction's fluxes, for the limiter to look at."""
    for k in span:
        flux[k] = f.donor_cell_flux(psi[k], psi[k + along], courant[k])


@jitable
def admissible_shares(
    shares: Pair, old: Array, psi: Array, flux: Pair, tilt: Array, x: Index, span: Span
) -> None:
    """How much of the fluxes out of and into each cell keeps it within its neighbours' range."""
    (gives, takes), (fx, fy), y = shares, flux, uint64(1)
    for k in span:
        a, b, c, d, e = psi[k], psi[k - x], psi[k + x], psi[k - y], psi[k + y]
        p, q, r, s, t = old[k], old[k - x], old[k + x], old[k - y], old[k + y]
        top = f.largest(f.largest(a, b, c), f.largest(d, e, p), f.largest(q, r, f.larger(s, t)))
        bottom = f.smallest(
            f.smallest(a, b, c), f.smallest(d, e, p), f.smallest(q, r, f.smaller(s, t))
        )
        west, east, (south, north) = fx[k - x], fx[k], _weighted(fy[k - y], fy[k], tilt, k, y)
        takes[k] = f.admissible_share(top - a, f.inflow(west, east) + f.inflow(south, north))
        gives[k] = f.admissible_share(a - bottom, f.inflow(east, west) + f.inflow(north, south))


@jitable
def limit(anti: Pair, gives: Array, takes: Array, x: Index, span: Span) -> None:
    """Cut the corrective Courant numbers to those shares."""
    (cx, cy), y = anti, uint64(1)
    for k in span:
        cx[k], cy[k] = (
            f.limited(cx[k], gives[k], takes[k], gives[k + x], takes[k + x]),
            f.limited(cy[k], gives[k], takes[k], gives[k + y], takes[k + y]),
        )


@jitable
def finish(
    psi: Array, star: Array, flux: Pair, tilt: Array, gauge: bool, x: Index, span: Span
) -> None:
    """Store the new field. In the infinite gauge, the last fluxes are still to be applied."""
    (fx, fy), y = flux, uint64(1)
    if gauge:
        for k in span:
            south, north = _weighted(fy[k - y], fy[k], tilt, k, y)
            psi[k] = f.flushed(star[k] - ((fx[k] - fx[k - x]) + (north - south)))
    else:
        for k in span:
            psi[k] = f.flushed(star[k])
