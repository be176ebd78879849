"""From run files to rows of errors."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from mpdata_pricing.arrays import Array
from mpdata_pricing.solver.diagnostics import oscillation
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.work import per_cell_step
from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.files import FilePath, PipelineError


def norms(difference: Array, steps: int) -> dict[str, float]:
    """The paper's E (eq. 19), the plain RMS error, and the largest error."""
    rms = float(np.sqrt(np.mean(difference**2)))
    largest = float(np.abs(difference).max())
    return {"error": rms / math.sqrt(max(1, steps)), "rms": rms, "max_error": largest}


def row(run: StoredRun, from_the_spot: bool = False) -> dict[str, Any]:
    """One row of `errors.csv`. The errors are over the whole grid, or `from_the_spot` up."""
    point = run.point
    counted = slice(run.spot_index if from_the_spot else 0, None)
    return {
        "study": point.study,
        "point": point.name,
        "scheme": point.scheme,
        "variant": point.variant,
        "maturity": point.maturity,
        "spot": float(run.spots[run.spot_index]),
        "courant_requested": point.courant or abs(run.courant),
        "lambda2_requested": point.lambda2 or run.lambda2,
        "courant": abs(run.courant),
        "lambda2": run.lambda2,
        "dx": run.dx,
        "dt": run.dt,
        "cells": run.cells,
        "steps": run.steps,
        **norms((run.values - run.reference)[counted], run.steps),
        "price": float(run.values[run.spot_index]),
        "reference_price": float(run.reference[run.spot_index]),
        "blew_up": run.blew_up,
        **(_on_a_line(run, counted) if point.level is None else {}),
        "variation": point.variation,
        "payoff": point.payoff,
        "strikes": " ".join(f"{strike:.12g}" for strike in point.strikes),
        "exercise": point.exercise,
        "rate": point.market["rate"],
        "dividend": point.market.get("dividend", "" if "dividends" in point.market else 0.0),
        "volatility": point.market.get("volatility", ""),  # two factors may have several
        "cash": point.cash,
        "smoothed": point.smoothed,
        "case": point.case or point.payoff,
    }


def _on_a_line(run: StoredRun, counted: slice) -> dict[str, float]:
    """The columns that only one-factor runs have, such as the error in the slope, or delta."""
    slopes = np.diff((run.values - run.reference)[counted]) / np.diff(run.spots[counted])
    return {
        "delta_error": float(np.abs(slopes).max()),
        "lowest": float(run.values.min()),
        "oscillation": oscillation(run.values, run.payoff),
        "peclet": 2 * abs(run.courant) * run.lambda2,
        "operations": per_cell_step(run.point) * run.cells * run.steps,
    }


def at_nodes(converged: pd.DataFrame, run: StoredRun) -> Array:
    """The prices at an American run's nodes, from the table of `converged` ones, which has each."""
    curve = converged[converged["maturity"] == run.point.maturity]
    return np.asarray(np.interp(run.spots, curve["spot"], curve["converged"]))


def against(converged: pd.DataFrame, run: StoredRun) -> dict[str, Any]:
    """An American run's row of errors, measured against the `converged` prices."""
    return row(replace(run, reference=at_nodes(converged, run)))


def measure(
    paths: Iterable[FilePath],
    points: dict[str, dict[str, Any]],
    solvers: Iterable[str],
    from_the_spot: bool,
    output: FilePath,
) -> None:
    """Write one study's rows of errors, if each file holds the run of its point by its solver."""
    rows, faults = [], []
    for path, point, solver in zip(paths, points.values(), solvers, strict=True):
        try:
            run = load_run(path)
        except PipelineError as error:
            faults.append(str(error))
            continue
        if run.point.as_dict() != point or run.solver != solver:
            faults.append(f"{path} is from another point or solver: delete it and run again")
        rows.append(row(run, from_the_spot))
    if faults:
        raise PipelineError("\n".join(faults))
    write_csv(output, pd.DataFrame(rows))


def gather(paths: Iterable[FilePath], output: FilePath) -> None:
    """Join the studies' files of errors into one."""
    write_csv(output, pd.concat(map(read_csv, paths), ignore_index=True))
