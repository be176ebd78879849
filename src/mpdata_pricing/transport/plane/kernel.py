"""The compiled time loop in two dimensions.

A step sweeps down the plane once, a strip of rows at a time. Each pass trails the one before by the
rows that its stencil looks ahead, so it finds its input still in the processor's cache, and the
last one writes the new field over rows that no other needs any more. Further steps trail the first
in the same sweep, and so share its reading of the coefficients.

Threads take the sweeps in turn. They share only `psi`, and one invariant keeps them apart:

    A sweep that has reported row r touches no row before r - `opening` again, and the sweep
    behind it starts a strip that ends at row s only when s + `opening` has been reported.

It holds because `opening` is more than all the steps of a sweep trail its first pass. Every cell
thus gets the same operations as on one thread, and no bit of the result changes.
"""

from typing import NamedTuple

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
    zero_at_edges,
)
from mpdata_pricing.transport.plane.relay import Progress, report, wait_for
from mpdata_pricing.transport.scheme import Switches

# More steps in a sweep read the coefficients from memory less often, but keep more rows in use.
STEPS_PER_SWEEP = 6


class Coefficients(NamedTuple):
    """The equation, in numbers for one step. A term that is absent is an empty array."""

    medium: Array  # for each direction, the Courant and the diffusion numbers at its faces
    cross: Array  # for each direction, the cross-diffusion numbers
    tilt: Array  # of the weight G, across the y faces
    source: Array  # the share by which each cell grows
    unfed: Array  # with closed edges, the Courant numbers that each cell's faces have lost


class Work(NamedTuple):
    """A thread's own arrays, of which only the rows around the current strip are in use.

    They can therefore overlap in memory, which keeps them in the processor's cache. Each starts a
    fixed gap after the one before, and as the sweep goes on reuses what the next has finished with.
    """

    star: Array  # the field after the latest pass
    share_out: Array  # the limiter's share of a cell's outflow; before that, the divergence
    share_in: Array  # the limiter's share of its inflow
    courant_x: Array  # the Courant numbers of the latest pass
    courant_y: Array
    anti_x: Array  # those of the pass that corrects it; in the infinite gauge, its fluxes
    anti_y: Array
    spare: Array  # the field after that pass, outside the infinite gauge
    flux_x: Array  # that pass's fluxes, for the limiter
    flux_y: Array


@jitable
def _step_strip(
    psi: Array,
    work: Work,
    coefficients: Coefficients,
    strip: Strip,
    shape: Shape,
    switches: Switches,
    edges: Edges,
) -> None:
    """Advance each pass of one step over the rows that a new `strip` of `psi` makes ready.

    `strip` is moved back before each stage by the rows that the stage looks ahead.
    """
    iterations, nonoscillatory, gauge, divergent_flow, third_order, narrow_bounds, _ = switches
    medium, cross, tilt, source, unfed = coefficients
    star, spare, share_out, share_in = work.star, work.spare, work.share_out, work.share_in
    courant, anti = (work.courant_x, work.courant_y), (work.anti_x, work.anti_y)
    flux = anti if gauge else (work.flux_x, work.flux_y)
    divergence = work.share_out  # It is last read before the limiter writes its shares.
    x = uint64(shape[1])  # Neighbours in x are a row apart in memory, and those in y are adjacent.
    along, across = (x, uint64(1)), (uint64(1), x)

    fill_halo(psi, strip, shape, edges)
    strip = behind(strip, 1, shape)
    faces, cells = span(strip, shape, 2, 1), span(strip, shape, 1, 1)
    passes.total_courant(courant, psi, medium, x, faces)
    if cross.size:
        for d in range(2):
            passes.add_cross_diffusion(courant[d], psi, cross[d], along[d], across[d], faces)
    passes.upwind_pass(star, divergence, psi, courant, tilt, x, cells)
    if source.size:
        passes.add_source(star, divergence, psi, source, cells)
    if unfed.size:
        passes.discount_closed_faces(divergence, unfed, cells)

    divergent = 1.0 if divergent_flow else 0.0
    for _ in range(1, iterations):
        fill_halo(star, strip, shape, edges)
        strip = behind(strip, 1 + third_order, shape)
        faces = span(strip, shape, 1, 0)
        if gauge:
            passes.gauge_fluxes(anti, star, courant, divergence, divergent, x, faces)
        for d in range(2):
            own, other = courant[d], courant[1 - d]
            if not gauge:
                passes.antidiffusive_courant(
                    anti[d], star, own, other, divergence, along[d], across[d], divergent, faces
                )
            if third_order:
                passes.add_third_order_terms(
                    anti[d], star, own, other, along[d], across[d], gauge, faces
                )
            if unfed.size:
                zero_at_edges(anti[d], d, strip, shape)
            if nonoscillatory and not gauge:
                passes.donor_cell_fluxes(flux[d], star, anti[d], along[d], faces)
        if nonoscillatory:
            inner = span(strip, shape, 0, 0)
            earlier = star if narrow_bounds else psi
            passes.admissible_shares((share_out, share_in), earlier, star, flux, tilt, x, inner)
            surround(share_out, TOP, HALO, strip, shape, False)
            surround(share_in, TOP, HALO, strip, shape, False)
        strip = behind(strip, 1, shape)
        if nonoscillatory:
            passes.limit(anti, share_out, share_in, x, span(strip, shape, 1, 0))
        if not gauge:
            for d in range(2):
                surround(anti[d], TOP - 1 + d, HALO - d, strip, shape, True)
            passes.upwind_pass(spare, divergence, star, anti, tilt, x, span(strip, shape, 1, 1))
            # The next pass corrects this one, so the arrays change roles.
            star, spare = spare, star
            courant, anti = anti, courant

    if iterations == 1:  # The next strip's upwind pass still needs the last row of `psi`.
        strip = behind(strip, 1, shape)
    passes.finish(psi, star, anti, tilt, gauge, x, span(strip, shape, 0, 0))


@kernel
def march(
    psi: Array,
    share: tuple[int, int, int, int],
    progress: Progress,
    work: Work,
    layout: tuple[int, int, int],
    coefficients: Coefficients,
    shape: Shape,
    switches: Switches,
    edges: Edges,
) -> bool:
    """Make one thread's sweeps over `psi`, in place. Returns False if it was told to stop.

    `share` holds this thread's first sweep, the sweep to stop before, and the total numbers of
    sweeps and of steps. `layout` holds the rows in the first strip and in each later one, and the
    rows by which a step trails the one before. Progress is counted in rows, over all sweeps.
    """
    (first, last, sweeps, steps), (opening, height, lag) = share, layout
    threads, rows = len(progress) - 1, shape[0]
    for sweep in range(first, last, threads):
        # The first sweeps each take one of the steps that do not divide evenly.
        own_steps = steps // sweeps + (1 if sweep < steps % sweeps else 0)
        stop = 0
        while stop < rows:
            start = stop
            stop = min(rows, start + height if start > 0 else opening)
            needed = (sweep - 1) * rows + min(rows, stop + opening)
            if not wait_for(progress, (sweep - 1) % threads, needed):
                return False
            for step in range(own_steps):
                strip = behind((start, stop), step * lag, shape)
                _step_strip(psi, work, coefficients, strip, shape, switches, edges)
            report(progress, sweep % threads, sweep * rows + stop)
    return True
