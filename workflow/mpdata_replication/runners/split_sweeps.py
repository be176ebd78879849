"""Splitting by dimension: a scheme for a line, applied to each line of a plane in turn.

A sweep is compiled whole, because one step of a short line takes less time than a call from Python.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import kernel
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.line.kernel import march
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.core.padding import Edges
from mpdata_replication.schemes._explicit import GHOSTS
from mpdata_replication.schemes.van_leer import van_leer_steps

# A sweep takes one step, in place, on each row of the array that it is given.
Sweep = Callable[[Array], None]


def mpdata_sweep(
    scheme: Scheme, cells: int, courants: Array, diffusion: float, edges: Edges
) -> Sweep:
    """The sweep by MPDATA of rows of this many `cells`, each with its own of the `courants`."""
    line = Line(np.zeros(cells), courant=0, diffusion=diffusion, scheme=scheme, edges=edges)
    return partial(_mpdata_rows, courants, diffusion, line.field, line.one_step())


def van_leer_sweep(cells: int, courants: Array, diffusion: float, edges: Edges) -> Sweep:
    """The same sweep by van Leer's limiter."""
    padded, spare = np.zeros((2, cells + 2 * GHOSTS))
    return partial(_van_leer_rows, courants, diffusion, edges, padded, np.zeros(cells + 1), spare)


@kernel
def _mpdata_rows(courants: Array, diffusion: float, field: Array, step: Any, rows: Array) -> None:
    """Pass each row through the `field` of a `Line`, and take its `step` with the row's flow."""
    psi, work, countdown = step[:3]
    for row in range(len(rows)):
        for i in range(len(field)):
            field[i] = rows[row, i]
        march(psi, work, countdown, (courants[row], diffusion), *step[4:])
        for i in range(len(field)):
            rows[row, i] = field[i]


@kernel
def _van_leer_rows(
    courants: Array,
    diffusion: float,
    edges: Edges,
    padded: Array,
    fluxes: Array,
    spare: Array,
    rows: Array,
) -> None:
    """Pass each row through `padded`, and take one step of van Leer's scheme there."""
    for row in range(len(rows)):
        for i in range(rows.shape[1]):
            padded[GHOSTS + i] = rows[row, i]
        van_leer_steps(padded, fluxes, spare, courants[row], diffusion, edges, 1)
        for i in range(rows.shape[1]):
            rows[row, i] = padded[GHOSTS + i]
