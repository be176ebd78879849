"""Open a results folder, as the notebooks do."""

import difflib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from mpdata_pricing.arrays import Array
from mpdata_replication.core import one_factor
from mpdata_replication.core.one_factor import effective_courant
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.study import DEFAULT
from mpdata_replication.csv_files import read_csv
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import FilePath, PipelineError
from mpdata_replication.runners import stand_in_for

__all__ = ["FOLDER_VARIABLE", "NotBuiltError", "Results", "effective_courant", "replay"]

FOLDER_VARIABLE = "MPDATA_RESULTS"


class NotBuiltError(PipelineError):
    """A result that is not there: the pipeline has not made it yet, or its name is mistyped."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]  # IPython shows this in place of a traceback


def replay(stored: StoredRun, frames: int = 60) -> Iterator[tuple[float, Array]]:
    """Make a run again. Yields the time and the discounted value: at maturity, then in `frames`."""
    return one_factor.replay(stored, frames, stand_in_for(stored.point))


def _find(folder: FilePath | None) -> Path:
    """The first place that is a folder, among those that a user can mean by `folder`."""
    named = folder or os.environ.get(FOLDER_VARIABLE)
    here = Path(named or "results").expanduser()
    # Jupyter starts a kernel in its notebook's folder, but $PWD still tells where the user stood.
    typed_at = os.environ.get("PWD", "") / here
    if "JPY_PARENT_PID" in os.environ:  # in a kernel, under notebooks/ or results/notebooks/
        places = [here, typed_at] if folder else [typed_at, here]
        places += [".." / here, "../.." / here]
    else:
        places = [here] if folder else [here, typed_at if named else ".." / here]
    return next(filter(Path.is_dir, places), here)


class Results:
    """The files under `folder`: by default $MPDATA_RESULTS, or `results` here or one level up."""

    def __init__(self, folder: FilePath | None = None) -> None:
        self.folder = _find(folder)

    def has(self, name: str) -> bool:
        """Whether the pipeline has made the file `name`."""
        return (self.folder / name).is_file()

    def table(self, name: str) -> pd.DataFrame:
        """Read a CSV file, such as "errors.csv" or "tables/table1.csv"."""
        return read_csv(self._existing(name))

    def rows(self, study: str) -> pd.DataFrame:
        """The rows of `errors.csv` for one study. Their column `point` names its runs."""
        self._check_study(study)
        return self.table(f"errors/{study}.csv")

    def run(self, study: str, point: str) -> StoredRun:
        """Load the run that a row of `errors.csv` names in its first two columns."""
        name = f"runs/{study}/{point}.npz"
        if not self.has(name):
            self._check_study(study)
            points = list(self.rows(study)["point"]) if self.has(f"errors/{study}.csv") else []
            if points and point not in points:
                raise NotBuiltError(f"{study} has no run {point!r}. {_nearest(point, points)}")
        return load_run(self._existing(name))

    def _check_study(self, study: str) -> None:
        """Refuse a name that neither this folder nor the pipeline knows as a study's."""
        built = [path.name for path in self.folder.glob("runs/*")]
        if study not in STUDIES and study not in built and not self.has(f"errors/{study}.csv"):
            raise NotBuiltError(f"There is no study {study!r}. {_nearest(study, built or STUDIES)}")

    def _existing(self, name: str) -> Path:
        """The path of a result, or an error that names the target which builds it."""
        if self.has(name):
            return self.folder / name
        words = Path(name).with_suffix("").parts
        studies = [study for study in STUDIES.values() if study.name in words]
        target = next((f" {study.target}" for study in studies if study.target != DEFAULT), "")
        advice = f"Run ./reproduce{target} in the project's folder first."
        if not target and any(study.needs_the_paper for study in studies):
            advice += " It is made only with the paper's parameters."
        if not self.folder.is_dir():
            raise NotBuiltError(
                f"There is no folder {self.folder.absolute()}. If the results are elsewhere, give "
                f"Results their full path. If they are not built yet: {advice}"
            )
        found = [*self.folder.glob("*.csv"), *self.folder.glob("*/*.csv")]
        tables = [path.relative_to(self.folder).as_posix() for path in found]
        if name.endswith(".csv") and tables:
            advice += f" Or is the name mistyped? {_nearest(name, tables)}"
        raise NotBuiltError(f"There is no {self.folder / name} yet. {advice}")


def _nearest(name: str, names: Iterable[str]) -> str:
    """A sentence with the three `names` that are most like a mistyped `name`."""
    spelling = {each.lower(): each for each in names}
    nearest = difflib.get_close_matches(str(name).lower(), spelling, n=3, cutoff=0)
    return f"The nearest names are {', '.join(spelling[each] for each in nearest)}."
