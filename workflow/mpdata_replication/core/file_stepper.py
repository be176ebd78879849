"""Step a field by the code in a scheme's file. A fault there is reported with its file and line."""

import inspect
import math
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_pricing.transport.line import Line
from mpdata_replication.config.scheme_files import describe
from mpdata_replication.core.loading import load
from mpdata_replication.core.padding import Edges, Steps, pad
from mpdata_replication.core.points import Point, path_of
from mpdata_replication.files import PipelineError

# A field that has grown by this factor has blown up. It is stepped no further, so that a value
# which is not finite can only come from a fault in the scheme's code.
RUNAWAY = 1e6


class SchemeError(PipelineError):
    """A fault in the code of a scheme's file, which showed when a run called it."""


def stand_in(point: Point, edges: Edges, line: Line) -> "FileStepper":
    """What steps the field of a point whose scheme is a file, in place of the solver's `line`."""
    path = path_of(point)
    assert path is not None
    return FileStepper(path, line.field, *line.flow, edges, point.parameters)


class FileStepper:
    """Steps a copy of `field` as a `Line` would, by the `step` or the `stepper` of a file."""

    def __init__(
        self,
        path: Path,
        field: Array,
        courant: float,
        diffusion: float,
        edges: Edges,
        parameters: dict[str, Any],
    ) -> None:
        self.field, self.inflow = field.copy(), 0.0
        self._path, self._height = path, np.abs(field).max()
        self._limit, self._ran_away = RUNAWAY * self._height, False
        self._flow = float(courant), float(diffusion)
        self._pad, self._parameters = partial(pad, edges=edges), parameters
        self._steps: Steps | None = None
        with self._blaming_the_file():
            module = load(path)
            self._function = getattr(module, "stepper", None) or getattr(module, "step", None)
            if hasattr(module, "stepper"):
                self._steps = self._made_by(module.stepper, edges)
        if not callable(self._function):
            raise PipelineError(f"{path}, line 1: define step(psi, courant, diffusion, pad)")

    def _made_by(self, stepper: Callable[..., Steps], edges: Edges) -> Steps:
        """Call a file's `stepper`. It gets `pad` if it names that, in place of `edges` or after."""
        names = list(inspect.signature(stepper).parameters)
        fourth = self._pad if names[3:4] == ["pad"] else edges
        further = {"pad": self._pad} if "pad" in names[4:] else {}
        steps = stepper(self.field.copy(), *self._flow, fourth, **further, **self._parameters)
        if not callable(steps):
            raise SchemeError(f"{self._path}: stepper() must return a function steps(psi, count)")
        return steps

    def advance(self, steps: int, floor: Array | None = None, decay: float = 0.0) -> None:
        """Take `steps` steps, each ending at or above `floor * exp(-decay * steps left)`."""
        if floor is not None and not describe(self._path).early_exercise:
            raise PipelineError(f"the scheme in {self._path} has no early exercise")
        # An unstable run may overflow. That is a finding, of which NumPy need not warn.
        with self._blaming_the_file(), np.errstate(all="ignore"):
            if floor is None:
                self._take(steps)
                return
            for steps_left in reversed(range(steps)):
                self._take(1)
                np.maximum(self.field, floor * math.exp(-decay * steps_left), out=self.field)

    def _take(self, steps: int) -> None:
        if self._ran_away:
            return
        before = self.field.sum()
        if self._steps:
            self._keep(self._steps(self.field.copy(), steps), may_overflow=steps > 1)
        elif step := self._function:
            while steps and not self._ran_away:
                new = step(self.field.copy(), *self._flow, self._pad, **self._parameters)
                self._keep(new, may_overflow=False)
                steps -= 1
        self.inflow += self.field.sum() - before  # the fluxes between inner cells cancel

    def _keep(self, returned: Any, may_overflow: bool) -> None:
        """Take what the file's function `returned` as the new field, if it is one."""
        new = np.asarray(returned)
        if new.shape != self.field.shape or new.dtype.kind != "f":
            found = "None" if returned is None else f"{new.dtype} of shape {new.shape}"
            raise self._fault(f"returned {found}, not floats of the shape {self.field.shape}")
        if not (largest := np.abs(new).max()) <= self._limit:
            is_growing = may_overflow or np.abs(self.field).max() > 2 * self._height
            if not (math.isfinite(largest) or is_growing):
                raise self._fault(f"returned {largest} from a field that was sound")
            new, self._ran_away = np.where(np.abs(new) <= self._limit, new, self._limit), True
        self.field = new.astype(float, copy=False)

    def _fault(self, words: str) -> SchemeError:
        """An error in what the file's function returned, placed at that function's first line."""
        function: Any = getattr(self._function, "__wrapped__", self._function)
        line = function.__code__.co_firstlineno if hasattr(function, "__code__") else 1
        name = "stepper" if self._steps else "step"
        return SchemeError(f"{self._path}, line {line}: {name}() {words}")

    @contextmanager
    def _blaming_the_file(self) -> Iterator[None]:
        """Report an exception in the block at the last line of the file that it passed through."""
        try:
            yield
        except PipelineError:
            raise
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(self._path)]
            words = f"{type(error).__name__}: {error}"
            if not lines and hasattr(self, "_function"):
                raise self._fault(f"could not be called: {words}") from None
            raise SchemeError(f"{self._path}, line {[1, *lines][-1]}: {words}") from None
