"""What a study reads when it judges a claim, makes a table or gives the article a number."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.orders import Sweep, fit
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.thresholds import Thresholds
from mpdata_replication.csv_files import read_csv


@dataclass(frozen=True)
class Evidence:
    """The results in `folder`, each read once, and the `thresholds` to judge them by.

    If there are `inputs`, only those files may be read, so that a rule cannot depend on a file that
    Snakemake does not know of.
    """

    folder: Path
    settings: Settings = field(default_factory=dict)
    is_paper: bool = True
    inputs: tuple[str, ...] | None = None
    thresholds: Thresholds = field(default_factory=Thresholds)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    stored: dict[str, list[StoredRun]] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)  # the tables that were asked for, to trace a number

    def table(self, name: str) -> pd.DataFrame:
        """A CSV file of the results."""
        if self.inputs is not None and name not in self.inputs:
            raise LookupError(f"{name} is read, so it must be among the inputs {self.inputs}")
        self.read.add(name)
        if name not in self.tables:
            self.tables[name] = read_csv(self.folder / name)
        return self.tables[name]

    def rows(self, study: str, scheme: str | None = None) -> pd.DataFrame:
        """The errors of a study, or of one scheme in it."""
        rows = self.table(f"errors/{study}.csv")
        return rows if scheme is None else rows[rows["scheme"] == scheme]

    def rerun_rows(self, study: str, variation: str) -> pd.DataFrame:
        """The errors of a study's runs under a `variation`, named as the runs that they replace."""
        rows = self.rows(f"{study}_varied").query("variation == @variation").reset_index(drop=True)
        return rows.assign(study=study, point=rows["point"].str.removeprefix(f"{variation}_"))

    def orders(self, study: str, scheme: str | None = None) -> pd.DataFrame:
        """The fitted orders of a study, or of one scheme in it."""
        self.read.add(f"errors/{study}.csv")
        fits = self.table("tables/orders.csv")
        fits = fits[fits["study"] == study]
        return fits if scheme is None else fits[fits["scheme"] == scheme]

    def fit(self, rows: pd.DataFrame, sweep: Sweep) -> pd.DataFrame:
        """The order of each curve in some `rows` of errors, for a fit that no study declares."""
        return fit(rows, dict.fromkeys(rows["study"], sweep))

    def looks_at_every_step(self, usually: bool) -> bool:
        """Whether to judge every step of a run. Only a variation departs from what is usual."""
        return usually

    def runs(self, study: str) -> list[StoredRun]:
        """The whole runs of a study, in the order of its rows."""
        self.read.add(f"errors/{study}.csv")
        if study not in self.stored:
            paths = (f"runs/{study}/{point}.npz" for point in self.rows(study)["point"])
            self.stored[study] = [load_run(self.folder / path) for path in paths]
        return self.stored[study]

    def errors_by_point(self, study: str) -> dict[str, float]:
        """The paper's error measure E of each run of a study, under its key in the record."""
        return {f"error {study} {run.point}": run.error for run in self.rows(study).itertuples()}
