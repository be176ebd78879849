"""The compiled time loop in one dimension."""

import math

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import kernel
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.line import passes
from mpdata_pricing.transport.scheme import Switches

WORK_ARRAYS = 6  # the rows of `work`, which `march` names


@kernel
def march(
    psi: Array,
    work: Array,
    countdown: tuple[int, int],
    flow: tuple[float, float],
    medium: Array | None,
    source: Array,
    switches: Switches,
    edges: tuple[Edge, Edge] | None,
    absorbing: tuple[bool, bool],
    floor: Array,
    decay: float,
    lift: float,
) -> float:
    """Step `psi` in place while the steps left fall from `countdown[0]` to `countdown[1]`.

    `Line` explains the arguments, and `passes` the arrays. Returns the net inflow at the edges.
    """
    iterations, nonoscillatory, gauge, _, _, narrow_bounds, monotone = switches
    n = len(psi) - 2 * passes.HALO
    star, courant, share_out, share_in = work[0], work[1], work[2], work[3]
    anti = work[4][1:]  # Loops over faces store from entry 1, which this shift aligns.
    flux = anti if gauge else work[5][1:]  # In the infinite gauge the two are one quantity.
    earlier = star if narrow_bounds else psi  # The limiter's bounds come from this and `star`.
    inflow = 0.0

    for remaining in range(countdown[0] - 1, countdown[1] - 1, -1):
        passes.fill_halo(psi, n, edges)
        inflow += passes.upwind_pass(star, courant, psi, n, flow, medium)
        # The corrective pass needs a smooth field. So until the step ends, the cell at an absorbing
        # boundary changes by as much as its neighbour has.
        if absorbing[0]:
            star[2] = psi[2] + (star[3] - psi[3])
        if absorbing[1]:
            star[n + 1] = psi[n + 1] + (star[n] - psi[n])

        for iteration in range(1, iterations):
            if iteration > 1:
                passes.prepare_next_pass(star, courant, anti, flux, n, medium)
                if edges is None:
                    passes.wrap(courant, n)
            passes.fill_halo(star, n, edges)
            if monotone:
                passes.monotone_fluxes(flux, psi, star, courant, flow[0], n)
            else:
                passes.antidiffuse(anti, star, courant, n, switches)
                if medium is not None and medium[passes.CLOSED, 0]:
                    anti[1] = anti[n + 1] = 0.0
                if nonoscillatory:
                    if not gauge:
                        passes.donor_cell_fluxes(flux, star, anti, n)
                    passes.admissible_shares(share_out, share_in, earlier, star, flux, n, medium)
                    if edges is None:
                        passes.wrap(share_out, n)
                        passes.wrap(share_in, n)
                    passes.limit(anti, share_out, share_in, n)
                if not gauge:
                    passes.donor_cell_fluxes(flux, star, anti, n)
            inflow += flux[1] - flux[n + 1]

        # The last pass's fluxes are still to be applied; with upwind alone they stay zero.
        passes.add_source(star, source)
        scale = math.exp(-decay * remaining) if len(floor) else 0.0
        if len(floor):
            passes.apply_above(psi, star, flux, medium, floor, scale, lift)
        else:
            passes.apply(psi, star, flux, n, medium)
        if absorbing[0]:
            psi[2] = lift + (max(0.0, scale * floor[0]) if len(floor) else 0.0)
        if absorbing[1]:
            psi[n + 1] = lift + (max(0.0, scale * floor[n - 1]) if len(floor) else 0.0)
    return inflow
