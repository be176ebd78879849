"""Early exercise at other places in a step than the printed one. Table 1 as run needs "lagged"."""

import math
from typing import Any, NamedTuple

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.compilation import kernel
from mpdata_pricing.transport.edges import Edge
from mpdata_pricing.transport.line import Line, Stepper
from mpdata_pricing.transport.line.kernel import march
from mpdata_replication.core.points import Point


class Constraint(NamedTuple):
    """A way to apply early exercise other than the printed equations, which are "after-step".

    `place` is where psi is raised to the payoff: "before" the transport, "after" it, or "lagged",
    which finds the shortfall before the transport and adds it after. With `old_time` the payoff is
    discounted to the time that the step leaves, and not to the one that it arrives at.
    """

    place: str
    old_time: bool


# Run files store these names, so they cannot change.
CONSTRAINTS = {
    "lift-first": Constraint("before", old_time=False),
    "lagged": Constraint("lagged", old_time=False),
    "lagged-old-time": Constraint("lagged", old_time=True),
    # Only run files of format 1 name these two, and they must still replay.
    "old-time": Constraint("after", old_time=True),
    "before-step": Constraint("before", old_time=True),
}


def stand_in(point: Point, edges: tuple[Edge, Edge], line: Line) -> Stepper:
    """The solver's `line`, with early exercise applied as the point's `constraint` says."""
    return Constrained(line, point.constraint)


class Constrained:
    """Steps a `line` with early exercise applied as the `constraint` of that name prescribes."""

    def __init__(self, line: Line, constraint: str) -> None:
        self._line, self.field, self.inflow = line, line.field, 0.0
        self._constraint = CONSTRAINTS[constraint]
        self._shortfall = np.zeros_like(line.field)

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps. With no `floor` they are simply those of the line."""
        if floor is not None and self._constraint.old_time:
            floor = floor * math.exp(-decay)
        if floor is None or self._constraint.place == "after":
            self._line.advance(steps, floor, decay)
        else:
            lagged, one_step = self._constraint.place == "lagged", self._line.one_step()
            self._line.inflow += _exercise_before_transport(
                self.field, self._shortfall, floor, decay, steps, lagged, one_step
            )
        self.inflow = self._line.inflow


@kernel
def _exercise_before_transport(
    psi: Array, shortfall: Array, floor: Array, decay: float, steps: int, lagged: bool, step: Any
) -> float:
    """Take steps that compare `psi` with the payoff before the transport, and return the inflow.

    `psi` is raised at once or, if `lagged`, gets its `shortfall` after the transport. This is
    compiled because a loop in Python around the solver's kernel took a sixth of the whole build.
    """
    inflow = 0.0
    for steps_left in range(steps - 1, -1, -1):
        discount = math.exp(-decay * steps_left)
        for i in range(len(psi)):
            shortfall[i] = max(discount * floor[i] - psi[i], 0.0) if lagged else 0.0
            psi[i] = psi[i] if lagged else max(psi[i], discount * floor[i])
        inflow += march(*step)
        for i in range(len(psi)):
            psi[i] += shortfall[i]
    return inflow
