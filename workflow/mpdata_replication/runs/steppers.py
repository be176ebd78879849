"""Stand-ins for the solver's `Line`, which step it in ways that only the replication needs."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from mpdata_pricing.arrays import Array

# Where psi is raised to the payoff, and whether that is discounted to the time that the step leaves
# rather than to the one that it arrives at. A "lagged" source is found before the step and added
# after it. The printed equations, "after-step", are the solver's own.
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


class Stepwise:
    """A stepper that takes one `step` at a time."""

    field: Array
    inflow = 0.0

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps."""
        for left in reversed(range(steps)):
            self.step(None if floor is None else floor * math.exp(-decay * left), decay)

    def step(self, floor: Array | None, decay: float) -> None:
        """Take one step; `floor` is the discounted payoff at the time that it arrives at."""
        raise NotImplementedError


class Constrained(Stepwise):
    """Early exercise at another place in the step than eqs. A.4-A.6 give it."""

    def __init__(self, inner: Stepper, constraint: str) -> None:
        self._inner, self.field = inner, inner.field
        self._place, self._old_time = CONSTRAINTS[constraint]

    def step(self, floor: Array | None, decay: float) -> None:
        """Take one step."""
        assert floor is not None
        if self._old_time:
            floor = floor * math.exp(-decay)
        if self._place == "lagged":
            shortfall = np.maximum(floor - self.field, 0.0)
            self._inner.advance(1)
            self.field += shortfall
        elif self._place == "before":
            np.maximum(self.field, floor, out=self.field)
            self._inner.advance(1)
        else:
            self._inner.advance(1, floor)
        self.inflow = self._inner.inflow


class Watched(Stepwise):
    """Shows `watcher` each step's count and field, as a share of the first field's maximum.

    Once it answers False, that step is undone and no more are taken.
    """

    def __init__(self, inner: Stepper, watcher: Callable[[int, Array], bool]) -> None:
        self._inner, self._watcher, self._height = inner, watcher, inner.field.max()
        self.field, self._taken, self._going = inner.field.copy(), 0, True

    def step(self, floor: Array | None, decay: float) -> None:
        """Take one step, unless the run has been stopped."""
        if self._going:
            self._inner.advance(1, floor, decay)
            self._taken += 1
            self._going = self._watcher(self._taken, self._inner.field / self._height)
        if self._going:
            self.field[:], self.inflow = self._inner.field, self._inner.inflow
