"""The results as they look under a variation, so that a claim's own code can judge them again."""

import itertools
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep, fit
from mpdata_replication.core.points import Point
from mpdata_replication.core.run_file import StoredRun, load_run
from mpdata_replication.core.study import Study
from mpdata_replication.core.tables import Table
from mpdata_replication.core.variations import EVERY_STEP, Variation


def varied_name(study: str) -> str:
    """The name of the study that holds the runs of all of a `study`'s variations."""
    return f"{study}_varied"


def varied(study: Study) -> Study:
    """The study that holds the runs of a `study`'s `reruns`, and derives nothing from them."""
    name = varied_name(study.name)

    def points(settings: Settings) -> Iterator[Point]:
        ours = list(filter(study.is_rerun, study.points(settings)))
        for variation, point in itertools.product(study.reruns, ours):
            if not variation.only(point):
                continue
            other = variation.rerun(point) if variation.rerun else point
            yield replace(
                other, study=name, variation=variation.name, name=f"{variation.name}_{point.name}"
            )

    return Study(
        name=name,
        section=study.section,
        keys={},
        points=points,
        on_request=study.on_request,
        reference=study.reference,
        payoff=study.payoff,
        may_blow_up=study.may_blow_up,
        watches_every_step=study.watches_every_step or EVERY_STEP in study.reruns,
        from_the_spot=study.from_the_spot,
    )


def rerun_rows(evidence: Evidence, study: str, variation: Variation) -> pd.DataFrame:
    """The errors of a study's runs under a `variation`, named as the runs that they stand for."""
    rows, prefix = evidence.rows(varied_name(study)), f"{variation.name}_"
    rows = rows[rows["point"].str.startswith(prefix)].reset_index(drop=True)
    return rows.assign(study=study, point=rows["point"].str.removeprefix(prefix))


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
                self.tables[name] = rerun_rows(self.base, study, self.variation)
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
            folder = self.folder / "runs" / varied_name(study)
            names = (f"{self.variation.name}_{point}.npz" for point in points)
            self.stored[study] = [load_run(folder / name) for name in names]
        return self.stored[study]

    def looks_at_every_step(self, usually: bool) -> bool:
        """Whether to judge every step of a run, for a claim that `usually` does or does not."""
        return usually if self.variation.step == "own" else self.variation.step == "every"

    def has_read_a_rerun(self) -> bool:
        """Whether a claim has looked at any of the variation's own runs."""
        return any(f"errors/{study}.csv" in self.tables for study in self.reran)
