"""Finding the kinks and jumps of a payoff function, which the grid must average over."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mpdata_pricing.arrays import Array

SCAN_POINTS = 16_385  # a feature that falls between two of these points is not seen
MOST_ZOOMS = 2_000


@dataclass(frozen=True, eq=False)
class Roughness:
    """A function's kinks and jumps, and a `mesh` between whose points it is smooth."""

    breaks: Array
    mesh: Array


def find_roughness(function: Callable[[Array], Array], low: float, high: float) -> Roughness:
    """Scan `function` for large fourth differences, and zoom in on each."""
    breaks, mesh = [], [np.empty(0)]
    pending = deque([(low, high, SCAN_POINTS)])
    noise = None
    for _ in range(MOST_ZOOMS):
        if not pending:
            break
        start, end, count = pending.popleft()
        x = np.linspace(start, end, count)
        values = function(x)
        if noise is None:
            core = values[count // 4 : -count // 4]
            noise = 1e-13 * (np.abs(core).max() + np.ptp(core) / (high - low))
        local = np.abs(values[2:-2]) + np.abs(values[4:] - values[:-4]) / (x[4] - x[0])
        rough = np.flatnonzero(np.abs(np.diff(values, 4)) > noise + 1e-13 * local)
        if end - start < 1e-11 * max(1.0, abs(start)) or not rough.size:
            # A smooth function stops looking rough long before a kink does.
            if end - start < 1e-6 * (high - low):
                breaks.append((start + end) / 2)
            continue
        for run in np.split(rough, np.flatnonzero(np.diff(rough) > 4) + 1):
            mesh.append(x[run[0] : run[-1] + 5])
            if len(run) < count // 2:
                pending.append((x[run[0]], x[run[-1] + 4], 65 + 8 * min(len(run), 64)))
    return Roughness(np.sort(breaks), np.concatenate(mesh))
