"""Explicit, centred steps, which several schemes share.

The rivals' loops get the care that MPDATA's gets, or a comparison of times would mean nothing. They
write to a second array, so that they vectorise. A `padded` array has `GHOSTS` cells at each end.
"""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import fused, inlined, kernel
from mpdata_pricing.transport.formulae import flushed
from mpdata_replication.core.padding import Edges, Steps, fill_ghosts

GHOSTS = 2


@inlined
def centred_step(
    after: Array, padded: Array, courant: float, diffusion: float, edges: Edges
) -> None:
    """Write into `after` the field one explicit, centred step on from `padded`."""
    fill_ghosts(padded, GHOSTS, edges)
    behind, own, ahead = diffusion + courant / 2, 1 - 2 * diffusion, diffusion - courant / 2
    for i in range(len(padded) - 2 * GHOSTS):
        west, here, east = padded[i + 1], padded[i + 2], padded[i + 3]
        after[i + 2] = flushed(fused(behind, west, fused(ahead, east, own * here)))


@kernel
def _centred_steps(
    padded: Array,
    spare: Array,
    courant: float,
    diffusion: float,
    edges: Edges,
    steps: int,
) -> None:
    """Take `steps` FTCS steps in place, by going to the `spare` array and back."""
    for _ in range(steps // 2):
        centred_step(spare, padded, courant, diffusion, edges)
        centred_step(padded, spare, courant, diffusion, edges)
    if steps % 2:
        centred_step(spare, padded, courant, diffusion, edges)
        for i in range(len(padded)):
            padded[i] = spare[i]


def with_ghosts(psi: Array) -> Array:
    """A `padded` copy of `psi`. The loops fill its ghost cells."""
    padded = np.zeros(len(psi) + 2 * GHOSTS)
    padded[GHOSTS:-GHOSTS] = psi
    return padded


def centred(courant: float, diffusion: float, edges: Edges) -> Steps:
    """Steps that are forward in time and centred in space."""

    def steps(psi: Array, count: int) -> Array:
        padded = with_ghosts(psi)
        _centred_steps(padded, np.zeros_like(padded), courant, diffusion, edges, count)
        return padded[GHOSTS:-GHOSTS]

    return steps
