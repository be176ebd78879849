"""Orders of convergence: least-squares slopes of an error against a grid parameter."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.files import FilePath, PipelineError


@dataclass(frozen=True)
class Sweep:
    """How to fit a study's orders: the column that is `refined` along each curve of errors.

    There is a curve for each scheme and each value of the `fixed` columns.

    With a `title`, its orders are in the PDF on a user's experiment. `rows` is the value of the
    column `study` in the rows to fit, if it is not the name of the study that has the sweep.
    """

    refined: str
    fixed: tuple[str, ...] = ()
    title: str = ""
    rows: str = ""
    causes: str = ""  # the likely causes of an error that does not fall; with them it is flagged


# An error of a lower order than this is flagged as not falling: halving the cells takes less than
# a sixth off it. Upwind, the poorest scheme here, has an order of 0.6 or more.
STALLED = 0.25

EUROPEAN_CAUSES = (
    "edges that do not suit the payoff (european.edges), too narrow a domain (european.domain), "
    "or grids too coarse to resolve the payoff"
)
AMERICAN_CAUSES = (
    "edges that do not suit the payoff (american.edges), too narrow a domain (american.domain), "
    "or the lag of table1.procedure=as-run"
)

COLUMNS = ["study", "scheme", "setting", "refined", "order_error", "order_rms"]
COLUMNS += ["grids", "standard_error_error", "standard_error_rms"]


def slope(x: ArrayLike, y: ArrayLike) -> float:
    """The least-squares slope of log y against log x."""
    return float(np.polyfit(np.log(x), np.log(np.maximum(y, np.finfo(float).tiny)), 1)[0])


def standard_error(x: ArrayLike, y: ArrayLike) -> float:
    """The standard error of the `slope`, from the scatter of three points or more."""
    across, up = np.log(x), np.log(np.maximum(y, np.finfo(float).tiny))
    across, up = across - across.mean(), up - up.mean()
    scatter = np.sum((up - slope(x, y) * across) ** 2) / (len(up) - 2)
    return float(np.sqrt(scatter / np.sum(across**2)))


def fit(errors: pd.DataFrame, sweeps: Mapping[str, Sweep], grids: str = "all") -> pd.DataFrame:
    """A row of orders for each curve that has two grids or more and no blow-up.

    With `grids` as "coarser" or "finer", only that half of each curve is fitted.
    """
    rows = []
    for study, sweep in sweeps.items():
        runs = errors[errors["study"] == study]
        for (scheme, *setting), whole in runs.groupby(["scheme", *sweep.fixed], sort=False):
            _refuse_pooled_curves(whole, study)
            # Several requests can be rounded to one grid, which must count only once.
            curve = half_of(whole.drop_duplicates(sweep.refined), sweep.refined, grids)
            if len(curve) < 2 or curve["blew_up"].any():
                continue
            pairs = zip(sweep.fixed, setting, strict=True)
            named = " ".join(f"{key}={value}" for key, value in pairs) or "all"
            sizes = curve[sweep.refined].to_numpy()
            lines = [(sizes, curve[measure].to_numpy()) for measure in ("error", "rms")]
            slopes = [slope(*line) for line in lines]
            spreads = [_spread(curve, whole, sweep.refined, each) for each in ("error", "rms")]
            rows.append([study, scheme, named, sweep.refined, *slopes, len(curve), *spreads])
    return pd.DataFrame(rows, columns=COLUMNS)


def _spread(curve: pd.DataFrame, whole: pd.DataFrame, refined: str, measure: str) -> float | str:
    """The standard error of the order of a `curve`, or "" if even the `whole` has only two grids.

    Two grids show no scatter of their own, so a half that has no more takes that of the whole.
    """
    source = curve if len(curve) > 2 else whole
    if len(source) <= 2:
        return ""
    own, borrowed = (np.log(each[refined].to_numpy()) for each in (curve, source))
    leverage = np.sqrt(len(borrowed) * borrowed.var() / (len(own) * own.var()))
    return float(leverage * standard_error(source[refined].to_numpy(), source[measure].to_numpy()))


def half_of(curve: pd.DataFrame, refined: str, grids: str) -> pd.DataFrame:
    """The "coarser" or "finer" half of a curve's grids, or "all". Both halves have the middle."""
    if grids == "all":
        return curve
    half = max(2, (len(curve) + 1) // 2)
    return curve.nlargest(half, refined) if grids == "coarser" else curve.nsmallest(half, refined)


def _refuse_pooled_curves(curve: pd.DataFrame, study: str) -> None:
    """One line through the runs of two different cases would give an order that means nothing."""
    one_case = curve["variant"].nunique() == curve["maturity"].nunique() == 1
    one_sweep = curve["courant_requested"].is_unique or curve["lambda2_requested"].is_unique
    if not (one_case and one_sweep):
        raise PipelineError(
            f"study {study}: one fit would pool several curves ({', '.join(curve['point'][:4])}, "
            "...): tell them apart by a column such as `variant`, and put it in the Sweep's `fixed`"
        )


def stalled_sweeps(orders: pd.DataFrame, sweeps: Mapping[str, Sweep]) -> list[str]:
    """A warning for each of the `sweeps` whose error does not fall, with the likely causes."""
    warnings = []
    for study, sweep in sweeps.items():
        fits = orders[orders["study"] == study]
        stalled = fits[fits["order_rms"] < STALLED]
        if sweep.causes and len(stalled):
            warnings.append(
                f"In {study} the error does not fall as the grid is refined: the order is below "
                f"{STALLED:g} on {len(stalled)} of {len(fits)} curves. "
                f"Likely causes: {sweep.causes}."
            )
    return warnings


def write_orders(errors: Iterable[FilePath], sweeps: Mapping[str, Sweep], output: FilePath) -> None:
    """Fit every curve in the given files of errors."""
    write_csv(output, fit(pd.concat(map(read_csv, errors)), sweeps))
