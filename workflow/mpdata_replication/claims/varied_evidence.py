"""The results as they look under a variation, so that a claim's own code can judge them again."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep, fit
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.study import Table
from mpdata_replication.core.variations import Variation


@dataclass(frozen=True, kw_only=True)
class VariedEvidence(Evidence):
    """`base`, with the runs of the `variation` in place of those of the studies that it `reran`.

    What is derived from those runs is derived again in memory, by the same `recipes` and `sweeps`.
    """

    base: Evidence
    variation: Variation
    reran: Collection[str]
    recipes: Mapping[str, Table]  # under each of their outputs
    sweeps: Mapping[str, Sweep]
    fits: dict[str, pd.DataFrame] = field(default_factory=dict)  # by study, each fitted once

    def table(self, name: str) -> pd.DataFrame:
        """A CSV file of the results, as the variation would have made it."""
        if name not in self.tables:
            study = name.removeprefix("errors/").removesuffix(".csv")
            recipe = self.recipes.get(name)
            if study in self.reran:
                self.tables[name] = self.base.rerun_rows(study, self.variation.name)
            elif recipe and recipe.inputs and self.variation.rerun:
                self.tables.update(zip(recipe.outputs, recipe.make(self), strict=True))
            else:
                self.tables[name] = self.base.table(name)
        return self.tables[name]

    def rows(self, study: str, scheme: str | None = None) -> pd.DataFrame:
        """The errors of a study, or of one scheme in it, that the variation keeps."""
        rows = super().rows(study, scheme)
        return rows.query(self.variation.where) if self.variation.where else rows

    def orders(self, study: str, scheme: str | None = None) -> pd.DataFrame:
        """The orders, fitted again to those rows."""
        if study not in self.fits:
            self.fits[study] = self.fit(self.rows(study), self.sweeps[study])
        fits = self.fits[study]
        return fits if scheme is None else fits[fits["scheme"] == scheme]

    def fit(self, rows: pd.DataFrame, sweep: Sweep) -> pd.DataFrame:
        """The order of each curve in `rows`, over the grids that the variation keeps."""
        return fit(rows, dict.fromkeys(rows["study"], sweep), self.variation.grids)

    def runs(self, study: str) -> list[StoredRun]:
        """The whole runs of a study, in the order of its rows."""
        points = self.rows(study)["point"]
        if study not in self.reran:
            ours = dict(zip(self.base.rows(study)["point"], self.base.runs(study), strict=True))
            return [ours[point] for point in points]
        if study not in self.stored:
            folder = self.folder / "runs" / f"{study}_varied"
            names = (f"{self.variation.name}_{point}.npz" for point in points)
            self.stored[study] = [load_run(folder / name) for name in names]
        return self.stored[study]

    def looks_at_every_step(self, usually: bool) -> bool:
        """Whether to judge every step of a run, for a claim that `usually` does or does not."""
        return usually if self.variation.step == "own" else self.variation.step == "every"

    def has_read_a_rerun(self) -> bool:
        """Whether a claim has looked at any of the variation's own runs."""
        return any(f"errors/{study}.csv" in self.tables for study in self.reran)
