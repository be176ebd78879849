"""The file that holds one solver run: a NumPy `.npz` archive, described in docs/results.md."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mpdata_pricing.arrays import Array
from mpdata_replication.core.points import Point
from mpdata_replication.files import FilePath, PipelineError, whole

FORMAT_VERSION = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class StoredRun:
    """A point, its grid, and today's `values` and `reference` at `spots`.

    If the run `blew_up`, they are the last values that were in bounds, after `steps` steps.
    """

    point: Point
    solver: str = ""  # a digest of the code that made the run
    courant: float  # with the sign of the drift
    lambda2: float
    dx: float
    dt: float
    cells: int
    steps: int
    spot_index: int
    blew_up: bool = False
    fault: str = ""  # what its scheme's file raised, in a study that goes on without the run
    inflow: float = 0.0  # through the edges, in units of the sum of the values
    spots: Array = field(repr=False)
    values: Array = field(repr=False)
    reference: Array = field(repr=False)
    # One-factor runs only. `terminal` is the discounted payoff; `boundary`, rows of (time, spot).
    payoff: Array = field(repr=False, default_factory=lambda: np.empty(0))
    terminal: Array = field(repr=False, default_factory=lambda: np.empty(0))
    boundary: Array = field(repr=False, default_factory=lambda: np.empty((0, 2)))
    # If the run was watched at every step: rows of (oscillation, lowest value), one for each step.
    history: Array = field(repr=False, default_factory=lambda: np.empty((0, 2)))

    def save(self, path: FilePath) -> None:
        """Write the run in the current format. A value that is not finite is refused."""
        fields: dict[str, Any] = vars(self) | {"point": self.point.as_dict()}
        arrays = {
            key: fields.pop(key) for key in list(fields) if isinstance(fields[key], np.ndarray)
        }
        if not all(np.isfinite(array).all() for array in arrays.values()):
            raise PipelineError(f"{path}: the run holds a value that is not finite")
        header = json.dumps(fields, sort_keys=True, allow_nan=False)
        archive = io.BytesIO()  # on disk, a zip file would take dozens of small writes and seeks
        np.savez(archive, format_version=FORMAT_VERSION, header=np.bytes_(header), **arrays)
        with whole(path) as partial:
            partial.write_bytes(archive.getvalue())


def _from_format_1(point: dict[str, Any]) -> dict[str, Any]:
    """A point of format 1, with its `model` filled in from its level and its market's keys."""
    if point["level"] is None:
        return point | {"model": "black-scholes"}
    market = point["market"]
    model = "two-assets" if "spots" in market else "heston" if "v0" in market else "asian"
    return point | {"model": model}


def load_run(path: FilePath) -> StoredRun:
    """Read a run of any format so far, or say what is wrong with its file.

    Formats 1 and 2 have no `history`, which is then empty. The points of formats 1 to 3 have no
    `file`, `variation`, `cash` or `smoothed`, and those of formats 1 to 4 no `case`, `parameters`,
    `steps` or `reference`. They get the defaults.
    """
    try:
        with np.load(io.BytesIO(Path(path).read_bytes())) as archive:
            if (version := int(archive["format_version"])) in range(1, FORMAT_VERSION + 1):
                arrays = {key: archive[key] for key in archive if key != "format_version"}
                header = json.loads(arrays.pop("header").item())
                point = _from_format_1(header["point"]) if version == 1 else header["point"]
                return StoredRun(**header | {"point": Point(**point)}, **arrays)
    except FileNotFoundError:
        raise PipelineError(f"{path} is missing: run ./reproduce") from None
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error):
        raise PipelineError(
            f"{path} is truncated or is not a run file: delete it and run again"
        ) from None
    raise PipelineError(
        f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}: "
        "upgrade mpdata-pricing, or delete the file and run again"
    )
