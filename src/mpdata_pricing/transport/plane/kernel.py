"""The compiled time loop in two dimensions.

A step sweeps down the plane once, a strip of rows at a time. Each pass trails the one before by the
rows that its stencil looks ahead, so it finds its input still in the processor's cache, and the
last one writes the new field over rows that no other needs any more. Further steps trail the first
in the same sweep, and so share its reading of the coefficients.

For the same reason the work arrays overlap. Each starts `gap` cells after the one before, so as the
sweep goes on it takes over memory that the next has just finished with.

Threads take the sweeps in turn, and each stays clear of the rows that the one ahead is still
stepping. Every cell gets the same operations as on one thread, so no bit of the result changes.
"""

from numba import uint64

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import jitable, kernel
from mpdata_pricing.transport.plane import passes
from mpdata_pricing.transport.plane.halo import (
    HALO,
    TOP,
    Edges,
    Shape,
    Strip,
    behind,
    fill_halo,
    span,
    surround,
)
from mpdata_pricing.transport.plane.relay import Progress, report, wait_for
from mpdata_pricing.transport.scheme import Switches

WORK_ARRAYS = 10
STEPS_PER_SWEEP = 6


@jitable
def _step_strip(
    psi: Array,
    work: Array,
    gap: int,
    medium: Array,
    cross: Array,
    source: Array,
    strip: Strip,
    shape: Shape,
    switches: Switches,
    edges: Edges,
) -> None:
    """Take every pass as far as one more strip of `psi` allows."""
    iterations, nonoscillatory, gauge, divergent_flow, third_order = switches
    star, gives, takes, spare = work[0:], work[gap:], work[2 * gap :], work[7 * gap :]
    courant, anti = (work[3 * gap :], work[4 * gap :]), (work[5 * gap :], work[6 * gap :])
    flux, divergence = anti if gauge else (work[8 * gap :], work[9 * gap :]), gives
    x = uint64(shape[1])
    along, across = (x, uint64(1)), (uint64(1), x)

    fill_halo(psi, strip, shape, edges)
    strip = behind(strip, 1, shape)
    faces, cells = span(strip, shape, 2, 1), span(strip, shape, 1, 1)
    passes.total_courant(courant, psi, medium, x, faces)
    if cross.size:
        for d in range(2):
            passes.add_cross_diffusion(courant[d], psi, cross[d], along[d], across[d], faces)
    passes.upwind_pass(star, divergence, psi, courant, x, cells)
    if source.size:
        passes.add_source(star, divergence, psi, source, cells)

    divergent = 1.0 if divergent_flow else 0.0
    for _ in range(1, iterations):
        fill_halo(star, strip, shape, edges)
        strip = behind(strip, 1 + third_order, shape)
        faces = span(strip, shape, 1, 0)
        if gauge:
            passes.gauge_fluxes(anti, star, courant, divergence, divergent, x, faces)
        for d in range(2):
            c, other, p, q = courant[d], courant[1 - d], along[d], across[d]
            if not gauge:
                passes.antidiffusive_courant(
                    anti[d], star, c, other, divergence, p, q, divergent, faces
                )
            if third_order:
                passes.add_third_order_terms(anti[d], star, c, other, p, q, gauge, faces)
            if nonoscillatory and not gauge:
                passes.donor_cell_fluxes(flux[d], star, anti[d], p, faces)
        if nonoscillatory:
            passes.admissible_shares(gives, takes, psi, star, flux, x, span(strip, shape, 0, 0))
            surround(gives, TOP, HALO, strip, shape, False)
            surround(takes, TOP, HALO, strip, shape, False)
        strip = behind(strip, 1, shape)
        if nonoscillatory:
            passes.limit(anti, gives, takes, x, span(strip, shape, 1, 0))
        if not gauge:
            for d in range(2):
                surround(anti[d], TOP - 1 + d, HALO - d, strip, shape, True)
            passes.upwind_pass(spare, divergence, star, anti, x, span(strip, shape, 1, 1))
            star, spare, courant, anti = spare, star, anti, courant

    if iterations == 1:  # the upwind pass still has to look back at one row of `psi`
        strip = behind(strip, 1, shape)
    passes.finish(psi, star, anti, gauge, x, span(strip, shape, 0, 0))


@kernel
def march(
    psi: Array,
    share: tuple[int, int, int, int],
    progress: Progress,
    work: Array,
    layout: tuple[int, int, int, int],
    medium: Array,
    cross: Array,
    source: Array,
    shape: Shape,
    switches: Switches,
    edges: Edges,
) -> bool:
    """Make one thread's sweeps over `psi`, in place. False if it was told to stop.

    `share` is its first sweep, the sweep to stop at, and the sweeps and steps of all the threads.
    `layout` is the rows of the first strip and of the others, the lag of a step, and the gap.
    `medium[direction]` holds the Courant and diffusion numbers at faces; `source` is the share by
    which each cell grows in a step. It and `cross` are empty where they would be zero.
    """
    (first, last, sweeps, steps), (opening, height, lag, gap) = share, layout
    threads, rows = len(progress) - 1, shape[0]
    for sweep in range(first, last, threads):
        stop = 0
        while stop < rows:
            start, stop = stop, min(rows, stop + height if stop else opening)
            clear = (sweep - 1) * rows + min(rows, stop + opening)
            if not wait_for(progress, (sweep - 1) % threads, clear):
                return False
            for step in range(steps // sweeps + (sweep < steps % sweeps)):
                strip = behind((start, stop), step * lag, shape)
                _step_strip(psi, work, gap, medium, cross, source, strip, shape, switches, edges)
            report(progress, sweep % threads, sweep * rows + stop)
    return True
