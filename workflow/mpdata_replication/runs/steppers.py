"""Stand-ins for the solver's `Line`, which step it in ways that only the replication needs."""

import math
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import kernel
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.line.kernel import march

# Where psi is raised to the payoff, and whether that is discounted to the time that the step leaves
# rather than to the one that it arrives at. A "lagged" source is found before the step and added
# after it. The printed equations, "after-step", are the solver's own. The first two are named
# only by run files of format 1, which must still replay.
CONSTRAINTS = {
    "old-time": ("after", True),
    "before-step": ("before", True),
    "lift-first": ("before", False),
    "lagged": ("lagged", False),
    "lagged-old-time": ("lagged", True),
}


class Stepper(Protocol):
    """What `carry` asks of a `Line`."""

    field: Array
    inflow: float

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps, above `floor * exp(-decay * steps still to take)`."""


class Constrained:
    """Early exercise at another place in the step than eqs. A.4-A.6 give it."""

    def __init__(self, line: Line, constraint: str) -> None:
        self._line, self.field, self.inflow = line, line.field, 0.0
        self._place, self._old_time = CONSTRAINTS[constraint]
        self._shortfall = np.zeros_like(line.field)

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps."""
        assert floor is not None
        floor = floor * math.exp(-decay * self._old_time)
        if self._place == "after":
            self._line.advance(steps, floor, decay)
            self.inflow = self._line.inflow
            return
        line, lagged = self._line, self._place == "lagged"
        one_step: tuple[Any, ...] = (
            line._psi,
            line._work,
            (1, 0),
            line.flow,
            None,
            line.source,
            *line._settings,
        )
        one_step += (line.source, 0.0, 0.0)  # and no floor
        self.inflow += _early_source(
            self.field, self._shortfall, floor, decay, steps, lagged, one_step
        )


@kernel
def _early_source(
    psi: Array, shortfall: Array, floor: Array, decay: float, steps: int, lagged: bool, step: Any
) -> float:
    """Steps whose source is found before the transport, and added before it or, if `lagged`, after.

    A loop in Python around the solver's kernel would take a sixth of the whole build.
    """
    inflow = 0.0
    for left in range(steps - 1, -1, -1):
        discount = math.exp(-decay * left)
        for i in range(len(psi)):
            shortfall[i] = max(discount * floor[i] - psi[i], 0.0) if lagged else 0.0
            psi[i] = psi[i] if lagged else max(psi[i], discount * floor[i])
        inflow += march(*step)
        for i in range(len(psi)):
            psi[i] += shortfall[i]
    return inflow


class Watched:
    """Shows `watcher` the count and the field, as a share of its first maximum, every few steps.

    Once it answers False, those steps are undone and no more are taken.
    """

    def __init__(self, inner: Stepper, watcher: Callable[[int, Array], bool], every: int) -> None:
        self._inner, self._watcher, self._height = inner, watcher, inner.field.max()
        self.field, self._taken, self._going = inner.field.copy(), 0, True
        self._every, self.inflow = every, 0.0

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps, unless the run is stopped."""
        while steps and self._going:
            taken = min(steps, self._every)
            steps, self._taken = steps - taken, self._taken + taken
            then = None if floor is None else floor * math.exp(-decay * steps)
            self._inner.advance(taken, then, decay)
            self._going = self._watcher(self._taken, self._inner.field / self._height)
            if self._going:
                self.field[:], self.inflow = self._inner.field, self._inner.inflow
