"""Implicit, centred steps, which several schemes share. The matrix is factored once."""

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import fused, kernel
from mpdata_pricing.transport.formulae import NEGLIGIBLE
from mpdata_replication.core.padding import Edges, Steps

DAMPED_STEPS = 2  # Rannacher's start takes this many steps as two implicit half steps each


def implicit(
    cells: int, courant: float, diffusion: float, edges: Edges, *, theta: float, damped: int = 0
) -> Steps:
    """Centred differences, with the share `theta` of each step taken implicitly.

    A `theta` of 1/2 is Crank-Nicolson. It damps no short wave, so its first `damped` steps can each
    be taken as two fully implicit half steps (Rannacher 1984), which have the same matrix.
    """
    # A cell draws these shares of its differences from the cell behind and the cell ahead. At an
    # edge, the difference beyond is a multiple of the one inside.
    behind = np.full(cells, theta * (diffusion + courant / 2))
    ahead = np.full(cells, theta * (diffusion - courant / 2))
    ahead[0] -= edges[0][0] * behind[0]
    behind[-1] -= edges[1][0] * ahead[-1]
    behind[0] = ahead[-1] = 0.0
    factors, scratch = np.empty((3, cells)), np.empty(cells)
    _factorise(behind, ahead, factors)

    def steps(psi: Array, count: int) -> Array:
        nonlocal damped
        halved = min(count, damped)
        damped -= halved
        _implicit_steps(psi, scratch, factors, 1.0, 2 * halved)
        _implicit_steps(psi, scratch, factors, theta, count - halved)
        return psi

    return steps


@kernel
def _factorise(behind: Array, ahead: Array, factors: Array) -> None:
    """Factor the matrix with rows (-behind, 1 + behind + ahead, -ahead) by Thomas's elimination.

    The rows of `factors` get the reciprocal pivots, and the multipliers of the two sweeps.
    """
    pivots, forward, backward = factors[0], factors[1], factors[2]
    for i in range(len(behind)):
        forward[i] = behind[i] * pivots[i - 1] if i else 0.0
        eliminated = forward[i] * ahead[i - 1] if i else 0.0
        pivots[i] = 1 / (1 + behind[i] + ahead[i] - eliminated)
        backward[i] = ahead[i] * pivots[i]


@kernel
def _implicit_steps(psi: Array, scratch: Array, factors: Array, theta: float, steps: int) -> None:
    """Take `steps` steps in place, with the `factors` of the step's implicit share, `theta`.

    The solve gives the field at the share `theta` of the step, and a straight line through the old
    field carries that on to its end. So no explicit half has to be computed.
    """
    pivots, forward, backward = factors[0], factors[1], factors[2]
    new, old = 1 / theta, 1 - 1 / theta
    for _ in range(steps):
        # Each sweep waits for one multiply-add a cell. Where the field is zero, the carried value
        # would decay into the denormal numbers, which are slow: `NEGLIGIBLE` holds it above them.
        carried = 0.0
        for i in range(len(psi)):
            carried = fused(forward[i], carried, psi[i] + NEGLIGIBLE)
            scratch[i] = carried
        carried = 0.0
        for i in range(len(psi) - 1, -1, -1):
            carried = fused(backward[i], carried, scratch[i] * pivots[i])
            psi[i] = fused(new, carried, old * psi[i])
