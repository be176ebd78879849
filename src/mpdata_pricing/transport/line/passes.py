"""The passes of one step on a line.

`psi` is the field before the step, and `star` the field after the latest pass. `courant` has that
pass's Courant numbers, and `anti` the antidiffusive ones of the pass that corrects it.

Arrays have `HALO` ghost cells at each end of the `n` inner ones, so the first inner cell is number
2. Face `i` lies between cells `i` and `i + 1`. Every loop is free of branches and counts from zero,
which lets LLVM vectorise it. A test of `medium` for None is free: Numba compiles each case apart.
"""

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport import formulae as f
from mpdata_pricing.transport.compilation import inlined
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.scheme import Switches

HALO = 2
# A `medium` describes coefficients that vary in space (see `Line.exchange`). Its rows are the
# Courant and diffusion numbers at each face, and each cell's two weights G(face) / G(cell).
# If the first entry of the last row is not zero, no corrective flux crosses an edge.
MEDIUM_ROWS = 5
WIND, DIFFUSION, WEST, EAST, CLOSED = range(MEDIUM_ROWS)


@inlined
def wrap(values: Array, n: int) -> None:
    """Fill the ghost cells or faces of a periodic line from its other end."""
    values[0], values[1] = values[n], values[n + 1]
    values[n + 2], values[n + 3] = values[2], values[3]


@inlined
def fill_halo(psi: Array, n: int, edges: tuple[Edge, Edge] | None) -> None:
    """Fill the field's ghost cells as the `edges` prescribe or, if those are None, by wrapping."""
    if edges is None:
        wrap(psi, n)
        return
    psi[1] = f.extrapolated(edges[0], psi[2], psi[3], psi[4])
    psi[0] = f.extrapolated(edges[0], psi[1], psi[2], psi[3])
    psi[n + 2] = f.extrapolated(edges[1], psi[n + 1], psi[n], psi[n - 1])
    psi[n + 3] = f.extrapolated(edges[1], psi[n + 2], psi[n + 1], psi[n])


@inlined
def _weighted(west: float, east: float, medium: Array | None, cell: int) -> tuple[float, float]:
    """The fluxes at a cell's two faces, times their weights if the medium varies."""
    if medium is None:
        return west, east
    return medium[WEST, cell] * west, medium[EAST, cell] * east


@inlined
def _outflow(west: float, east: float, medium: Array | None, cell: int) -> float:
    """The net flux out of a cell, which is the bracket of eq. 10."""
    west, east = _weighted(west, east, medium, cell)
    return east - west


@inlined
def _total_courant(psi: Array, flow: tuple[float, float], medium: Array | None, face: int) -> float:
    """The Courant number of the first pass at a face: the wind plus the pseudo-velocity."""
    wind, diffusion = flow
    if medium is not None:
        wind, diffusion = medium[WIND, face], medium[DIFFUSION, face]
    return f.with_diffusion(wind, psi[face], psi[face + 1], diffusion)


@inlined
def upwind_pass(
    star: Array, courant: Array, psi: Array, n: int, flow: tuple[float, float], medium: Array | None
) -> float:
    """The first pass: fill `star` and `courant` from `psi`, and return the inflow at the edges."""
    for face in (0, 1, n + 2):  # These are the faces that the loop below does not reach.
        courant[face] = _total_courant(psi, flow, medium, face)
    entering = west = f.donor_cell_flux(psi[1], psi[2], courant[1])
    for i in range(n):
        here, ahead = psi[i + 2], psi[i + 3]
        east_courant = _total_courant(psi, flow, medium, i + 2)
        east = f.donor_cell_flux(here, ahead, east_courant)
        after = here - _outflow(west, east, medium, i + 2)
        courant[i + 2], star[i + 2] = east_courant, after
        west = east
    return entering - west


@inlined
def antidiffuse(anti: Array, star: Array, courant: Array, n: int, switches: Switches) -> None:
    """Fill `anti` with corrective Courant numbers or, in the infinite gauge, corrective fluxes."""
    _, _, gauge, divergent_flow, third_order, _, _ = switches
    divergent = 1.0 if divergent_flow else 0.0
    if gauge:
        for i in range(n + 1):
            c, divergence = courant[i + 1], courant[i + 2] - courant[i]
            anti[i + 1] = f.gauge_flux(c, star[i + 1], star[i + 2], divergence, divergent, 0.0)
    else:
        for i in range(n + 1):
            c, divergence = courant[i + 1], courant[i + 2] - courant[i]
            anti[i + 1] = f.antidiffusive_courant(
                c, star[i + 1], star[i + 2], divergence, divergent, 0.0
            )
    if third_order:
        for i in range(n + 1):
            anti[i + 1] += f.third_order_term(
                courant[i + 1], star[i], star[i + 1], star[i + 2], star[i + 3], gauge
            )


@inlined
def donor_cell_fluxes(flux: Array, star: Array, anti: Array, n: int) -> None:
    """Fill `flux` with the fluxes of a corrective pass. The infinite gauge does not need this."""
    for i in range(n + 1):
        flux[i + 1] = f.donor_cell_flux(star[i + 1], star[i + 2], anti[i + 1])


@inlined
def admissible_shares(
    share_out: Array,
    share_in: Array,
    earlier: Array,
    star: Array,
    flux: Array,
    n: int,
    medium: Array | None,
) -> None:
    """Find the shares of each cell's outflow and inflow that keep it within its bounds.

    The bounds are the extremes of the cell and its two neighbours, in `star` and in `earlier`.
    """
    for i in range(n):
        left, here, right = star[i + 1], star[i + 2], star[i + 3]
        old_left, old, old_right = earlier[i + 1], earlier[i + 2], earlier[i + 3]
        top = f.larger(f.largest(left, here, right), f.largest(old_left, old, old_right))
        bottom = f.smaller(f.smallest(left, here, right), f.smallest(old_left, old, old_right))
        west, east = _weighted(flux[i + 1], flux[i + 2], medium, i + 2)
        share_in[i + 2] = f.admissible_share(top - here, f.inflow(west, east))
        share_out[i + 2] = f.admissible_share(here - bottom, f.inflow(east, west))
    # The ghost cells set no limit.
    share_out[1] = share_in[1] = share_out[n + 2] = share_in[n + 2] = 1.0


@inlined
def limit(anti: Array, share_out: Array, share_in: Array, n: int) -> None:
    """Scale `anti` down at each face to the shares that `admissible_shares` found."""
    for i in range(n + 1):
        anti[i + 1] = f.limited(
            anti[i + 1], share_out[i + 1], share_in[i + 1], share_out[i + 2], share_in[i + 2]
        )


@inlined
def monotone_fluxes(
    flux: Array, psi: Array, star: Array, courant: Array, wind: float, n: int
) -> None:
    """Fill `flux` with the limited corrective fluxes of `Scheme(monotone=True)`."""
    for i in range(n + 1):
        wanted = f.lax_wendroff_correction(courant[i + 1], wind, psi[i + 1], psi[i + 2])
        behind, ahead = star[i + 1] - star[i], star[i + 3] - star[i + 2]
        flux[i + 1] = f.monotone_flux(wanted, behind, star[i + 2] - star[i + 1], ahead)


@inlined
def prepare_next_pass(
    star: Array, courant: Array, anti: Array, flux: Array, n: int, medium: Array | None
) -> None:
    """Apply a corrective pass to `star`, and make its Courant numbers the next to be corrected."""
    for i in range(n):
        star[i + 2] -= _outflow(flux[i + 1], flux[i + 2], medium, i + 2)
    for i in range(n + 1):
        courant[i + 1] = anti[i + 1]
    courant[0], courant[n + 2] = anti[1], anti[n + 1]


@inlined
def add_source(star: Array, source: Array) -> None:
    """Add the source term of one step to `star`. An empty `source` adds nothing."""
    for i in range(len(source)):
        star[i + 2] += source[i]


@inlined
def apply(psi: Array, star: Array, flux: Array, n: int, medium: Array | None) -> None:
    """Apply the last pass's fluxes to `star`, and store the result in `psi`."""
    for i in range(n):
        psi[i + 2] = f.flushed(star[i + 2] - _outflow(flux[i + 1], flux[i + 2], medium, i + 2))


@inlined
def apply_above(
    psi: Array,
    star: Array,
    flux: Array,
    medium: Array | None,
    floor: Array,
    scale: float,
    lift: float,
) -> None:
    """Like `apply`, but keep `psi` at or above `scale * floor + lift` (eqs. A.5 and A.6)."""
    for i in range(len(floor)):
        value = f.flushed(star[i + 2] - _outflow(flux[i + 1], flux[i + 2], medium, i + 2))
        psi[i + 2] = f.larger(scale * floor[i] + lift, value)
