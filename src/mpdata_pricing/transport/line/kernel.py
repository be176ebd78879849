"""The compiled time loop in one dimension.

Arrays carry `HALO` ghost cells at each end, and face `i` lies between cells `i` and `i + 1`.
Every loop is branch-free and counts from zero, which is what lets LLVM vectorise it.
"""

import math

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport import formulae as f
from mpdata_pricing.transport.compilation import jitable, kernel
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.scheme import Switches

HALO = 2
WORK_ARRAYS = 5


@jitable
def _fill_halo(psi: Array, n: int, edges: tuple[Edge, Edge]) -> None:
    psi[1] = f.extrapolated(edges[0], psi[2], psi[3], psi[4])
    psi[0] = f.extrapolated(edges[0], psi[1], psi[2], psi[3])
    psi[n + 2] = f.extrapolated(edges[1], psi[n + 1], psi[n], psi[n - 1])
    psi[n + 3] = f.extrapolated(edges[1], psi[n + 2], psi[n + 1], psi[n])


@jitable
def _donor_cell_fluxes(flux: Array, psi: Array, courant: Array, n: int) -> None:
    for i in range(n + 1):
        flux[i + 1] = f.donor_cell_flux(psi[i + 1], psi[i + 2], courant[i + 1])


@kernel
def march(
    psi: Array,
    work: Array,
    countdown: tuple[int, int],
    advection: float,
    diffusion: float,
    switches: Switches,
    edges: tuple[Edge, Edge],
    floor: Array,
    floor_decay: float,
    floor_lift: float,
) -> float:
    """Step `psi` in place while the steps left fall from `countdown[0]` to `countdown[1]`.

    Returns the net inflow through the two edges. `Line.advance` explains the floor.
    """
    iterations, nonoscillatory, gauge, divergent_flow, third_order = switches
    n = len(psi) - 2 * HALO
    star, courant, takes = work[0], work[1], work[2]
    gives = courant  # the two are never needed at once, and fewer arrays fit the cache better
    anti, flux = work[3][1:], work[4][1:]  # loops store these from face 1: align it
    if gauge:
        flux = anti
    divergent = 1.0 if divergent_flow else 0.0
    inflow = 0.0

    for remaining in range(countdown[0] - 1, countdown[1] - 1, -1):
        _fill_halo(psi, n, edges)
        for i in (0, 1, n + 2):
            courant[i] = f.with_diffusion(advection, psi[i], psi[i + 1], diffusion)
        entering = west = f.donor_cell_flux(psi[1], psi[2], courant[1])
        for i in range(n):
            here, ahead = psi[i + 2], psi[i + 3]
            courant[i + 2] = c = f.with_diffusion(advection, here, ahead, diffusion)
            east = f.donor_cell_flux(here, ahead, c)
            star[i + 2], west = here - (east - west), east
        inflow += entering - west

        for iteration in range(1, iterations):
            _fill_halo(star, n, edges)
            if iteration > 1:
                for i in range(n + 1):
                    courant[i + 1] = anti[i + 1]
                courant[0], courant[n + 2] = anti[1], anti[n + 1]

            if gauge:
                for i in range(n + 1):
                    c, divergence = courant[i + 1], courant[i + 2] - courant[i]
                    anti[i + 1] = f.gauge_flux(
                        c, star[i + 1], star[i + 2], divergence, divergent, 0.0
                    )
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

            if nonoscillatory:
                if not gauge:
                    _donor_cell_fluxes(flux, star, anti, n)
                for i in range(n):
                    a, b, c = star[i + 1], star[i + 2], star[i + 3]
                    x, y, z = psi[i + 1], psi[i + 2], psi[i + 3]
                    top = f.larger(f.largest(a, b, c), f.largest(x, y, z))
                    bottom = f.smaller(f.smallest(a, b, c), f.smallest(x, y, z))
                    west, east = flux[i + 1], flux[i + 2]
                    takes[i + 2] = f.admissible_share(top - b, f.inflow(west, east))
                    gives[i + 2] = f.admissible_share(b - bottom, f.inflow(east, west))
                gives[1] = takes[1] = gives[n + 2] = takes[n + 2] = 1.0  # ghosts set no limit
                for i in range(n + 1):
                    anti[i + 1] = f.limited(
                        anti[i + 1], gives[i + 1], takes[i + 1], gives[i + 2], takes[i + 2]
                    )
            if not gauge:
                _donor_cell_fluxes(flux, star, anti, n)
            inflow += flux[1] - flux[n + 1]
            if iteration < iterations - 1:
                for i in range(n):
                    star[i + 2] -= flux[i + 2] - flux[i + 1]

        # The last pass's fluxes are still to be applied; with upwind alone they stay zero.
        if len(floor):
            scale = math.exp(-floor_decay * remaining)
            for i in range(n):
                value = f.flushed(star[i + 2] - (flux[i + 2] - flux[i + 1]))
                psi[i + 2] = f.larger(scale * floor[i] + floor_lift, value)
        else:
            for i in range(n):
                psi[i + 2] = f.flushed(star[i + 2] - (flux[i + 2] - flux[i + 1]))
    return inflow
