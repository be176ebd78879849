"""How a rule runs its function: with a log, with plain errors, and in another process if needed."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from snakemake_interface_common.exceptions import WorkflowError

from mpdata_replication.core.points import Point
from mpdata_replication.core.tables import Table
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import PACKAGE, FilePath, PipelineError, write_text
from mpdata_replication.harness import digests, interrupt
from mpdata_replication.runners import solve_point


class JobError(WorkflowError):
    """A job's fault that the user can mend. `progress.py` shows it without a traceback."""


def logged(log: str, function: Callable[..., object], *arguments: Any) -> None:
    """Call `function`, and note in the job's `log` how long it took and how it ended."""
    interrupt.A_JOB_RAN_HERE.set()
    start, outcome = time.perf_counter(), "failed"
    try:
        function(*arguments)
        outcome = "done"
    except PipelineError as error:
        outcome = f"failed: {error}"
        raise JobError(str(error)) from None
    finally:
        with Path(log).open("a", encoding="utf-8") as file:
            print(f"after {time.perf_counter() - start:.3f} s, {outcome}", file=file)


def in_a_process(module: str, *arguments: FilePath) -> None:
    """Run `python -m mpdata_replication.MODULE ARGUMENTS`. If it fails, raise all that it said."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", f"{PACKAGE.name}.{module}", *arguments],
        env={name: value for name, value in os.environ.items() if name != "MPLBACKEND"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )
    if done.returncode:
        said = done.stdout.decode(errors="replace").strip()
        raise PipelineError(said or f"{module} ended with status {done.returncode}")


def _start_a_worker() -> None:
    """Leave Ctrl-C to the build, and end this process when the build ends, however it does."""

    def end_with_the_build() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_the_build, daemon=True).start()
    # matplotlib refuses to load if this names a backend that is absent, as a notebook's may be.
    os.environ.pop("MPLBACKEND", None)


# Loading the solver or matplotlib takes longer than most jobs, so a process serves many in turn.
# One is started only when all the others are busy, so there are at most as many as `--cores`.
_WORKERS = ProcessPoolExecutor(None, multiprocessing.get_context("spawn"), _start_a_worker)


def apart(function: Callable[..., object], *arguments: Any) -> None:
    """Call `function` in a worker process, where it has the interpreter to itself."""
    _WORKERS.submit(function, *arguments).result()


def solve(point: Point, path: str) -> None:
    """Make the run file of one point."""
    apart(_solve, [(point, digests.of_runs(point.file), str(path))])


def solve_all(points: Iterable[Point], paths: Sequence[str], listing: str) -> None:
    """Make the run file of each point, and then a `listing` of their names."""
    runs = zip(points, paths, strict=True)
    apart(_solve, [(point, digests.of_runs(point.file), path) for point, path in runs])
    write_text(listing, "".join(f"{Path(path).name}\n" for path in paths))


def _solve(runs: Iterable[tuple[Point, str, str]]) -> None:
    for point, code, path in runs:
        solve_point(point, STUDIES[point.study].terms, code, path)


def write_table(table: Table, results: str, settings: dict[str, Any]) -> None:
    """Make the outputs of a table that a study declares."""
    if table.is_slow:
        apart(table.write, results, settings)
    else:
        table.write(results, settings)


def draw(function: Callable[..., None], inputs: Sequence[str], pdf: str, png: str) -> None:
    """Draw a figure by `function`. matplotlib is not thread-safe, so that is done apart."""
    apart(_draw, function, list(map(str, inputs)), str(pdf), str(png))


def _draw(*arguments: Any) -> None:
    from mpdata_replication.core.drawing import draw_figure  # matplotlib is slow to load

    draw_figure(*arguments)
