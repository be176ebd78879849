"""What a reader of Figs. 1-3 and Table 1 must be told: of grids that mislead, and of blow-ups."""

from collections.abc import Collection

import pandas as pd

from mpdata_pricing.solver.grid import grid_warning
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.points import Point
from mpdata_replication.experiment.registry import PAPER

_CONFIGURED = [study for study in PAPER if not study.needs_the_paper]  # whose grids a user sets


def grid_warnings(settings: Settings, only: Collection[str] | None = None) -> list[str]:
    """A sentence for each study with a grid that is too coarse, or far from the one asked for."""
    warnings = []
    for study in (each for each in _CONFIGURED if only is None or each.name in only):
        points = list(study.points(settings))
        if doubtful := [point for point in points if _doubt(point)]:
            # Of all the advice, that for the point which needs the lowest C serves the others too.
            worst = min(doubtful, key=lambda point: point.make_grid().courant_for(1, point.lambda2))
            warnings.append(
                f"In {study.name}, {len(doubtful)} of {len(points)} runs have a grid that cannot "
                f"be trusted. At a maturity of {worst.maturity:g}, {_doubt(worst)} "
                f"({study.section}.courant). Or set `grids: scaled`, which gives any market about "
                "the paper's numbers of steps."
            )
    return warnings


def _doubt(point: Point) -> str | None:
    return grid_warning(point.make_grid(), courant=point.courant, lambda2=point.lambda2)


def blow_ups(errors: pd.DataFrame) -> list[str]:
    """A sentence for each scheme that blew up in one of those studies, given rows of `errors`."""
    ours = errors[errors["study"].isin([study.name for study in _CONFIGURED])]
    return [
        f"In {study}, the scheme {scheme} blew up in {runs['blew_up'].sum()} of {len(runs)} runs, "
        f"at lambda2 up to {runs['lambda2'][runs['blew_up']].max():.3g}. Those are not shown."
        for (study, scheme), runs in ours.groupby(["study", "scheme"], sort=False)
        if runs["blew_up"].any()
    ]
