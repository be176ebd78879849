"""The order in space: the slope of the RMS error against dx, at a fixed lambda^2."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from mpdata_replication import cases
from mpdata_replication.checks import Check, Score
from mpdata_replication.config.sections import NamedScheme, Settings
from mpdata_replication.core.errors import row
from mpdata_replication.core.orders import Sweep, slope
from mpdata_replication.core.points import Point
from mpdata_replication.core.regridding import resolved
from mpdata_replication.core.run_file import StoredRun
from mpdata_replication.core.study import Study
from mpdata_replication.core.sweeps import grid_points

LAMBDA2 = 4.0  # twice the paper's, so that no explicit scheme here is at its limit of stability
CELLS_PER_DEVIATION = (4, 8, 16, 32)


def study(
    name: str,
    cases: Callable[[Settings], Iterable[Point]],
    schemes: Callable[[Settings], Sequence[NamedScheme]],
    keys: Settings,
    fixed: tuple[str, ...] = (),
    **terms: Any,
) -> Study:
    """The study of these `cases` and `schemes` on the grids of the config's `checks.NAME`.

    It fits an order for each scheme, and for each value of the `fixed` columns.
    """
    return Study(
        name=name,
        section=f"checks.{name}",
        keys=keys | {"courant": "fitted_sweep", "lambda2": "positive"},
        points=lambda settings: grid_points(
            name, cases(settings), settings["checks"][name], schemes(settings)
        ),
        sweeps=[Sweep("dx", fixed)],
        **terms,
    )


def smooth_case(settings: Settings) -> Point:
    """A step that is nearly as wide as diffusion makes a kink, so that coarse grids resolve it."""
    return cases.about_the_spot(settings, "smooth-step", 0.0, 0.7)


def _cases(settings: Settings) -> list[Point]:
    case = smooth_case(settings)
    return [replace(resolved(case, n, LAMBDA2), case=f"cells{n}") for n in CELLS_PER_DEVIATION]


def _score(runs: Sequence[StoredRun]) -> list[Score]:
    return [slope([run.dx for run in runs], [row(run)["rms"] for run in runs])]


CHECK = Check(name="space", cases=_cases, columns=["order_in_space"], score=_score)
