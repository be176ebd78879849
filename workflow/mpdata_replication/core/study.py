"""What a study declares. The rules, the config's schema and the documents are driven by it."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.variations import EVERY_STEP, Variation
from mpdata_replication.csv_files import write_csv
from mpdata_replication.files import FilePath, write_text

DEFAULT = "all"  # the target of a bare ./reproduce


@dataclass(frozen=True, kw_only=True)
class Table:
    """A rule whose `make` returns a DataFrame or a text for each of its `outputs`.

    It sees only its `inputs`, which are paths under the results, and the config's dotted
    `settings`, so it cannot depend on anything that Snakemake does not know of. A study's
    errors stand for its run files too.
    """

    rule: str
    make: Callable[[Evidence], Sequence[pd.DataFrame | str]]
    outputs: tuple[str, ...]
    inputs: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    caption: str = ""  # for a table that `workflow/schemas/tables.yaml` does not describe
    is_slow: bool = False  # it takes many seconds, so no edit to a claim or a plot reruns it

    def write(self, folder: FilePath, settings: Settings) -> None:
        """Make the outputs in a results folder."""
        contents = self.make(Evidence(Path(folder), settings, inputs=self.inputs))
        for name, content in zip(self.outputs, contents, strict=True):
            (write_text if isinstance(content, str) else write_csv)(Path(folder, name), content)


@dataclass(frozen=True, kw_only=True)
class Plot:
    """`figures/NAME.pdf` and `.png`, drawn by `draw(figure, *paths of the inputs)`.

    An input `runs/STUDY` stands for all of that study's run files. The module of `draw` is loaded
    whenever a build is planned, so it should take matplotlib's types from `style`.
    """

    name: str
    caption: str
    inputs: tuple[str, ...]
    draw: Callable[..., None]
    in_the_original: bool = False  # it replaces the next figure of the authors' manuscript
    in_the_readme: bool = False  # or in another page; `update_expected` copies it to docs/figures


@dataclass(frozen=True, kw_only=True)
class Study:
    """Runs to make, and all that follows from them. A claim reads it, but is no part of it."""

    name: str
    section: str = "checks"  # the dotted key of its part of the config
    # Each key's kind: a name in the schema's `$defs`, a JSON schema, or a dict of further keys.
    keys: Mapping[str, Any] = field(default_factory=dict)
    points: Callable[[Settings], Iterable[Point]] = lambda _: ()
    target: str = DEFAULT
    needs_the_paper: bool = True  # it runs only with the paper's parameters
    for_other_experiments: bool = False  # it runs only with parameters other than the paper's
    on_request: bool = False  # with other parameters it runs if one of its files is asked for

    may_blow_up: bool = False  # a blow-up is then a finding, not a fault
    may_fail: bool = False  # an error that a scheme's code raises is then stored with the run
    watches_every_step: bool = False  # its run files hold each step's oscillation and lowest value
    from_the_spot: bool = False  # errors count only from the spot up

    reruns: Sequence[Variation] = ()  # its points are also run under each of these variations
    is_rerun: Callable[[Point], bool] = lambda _: True  # unless this says that no verdict needs it

    sweeps: Sequence[Sweep] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
    # What it gives the article, as LaTeX under the keys that `\result` looks up.
    numbers: Callable[[Evidence], Mapping[str, str]] = field(default=lambda _: {})
    # Unrounded figures that `verify` compares, besides all that the article prints.
    record: Callable[[Evidence], Mapping[str, float]] = field(default=lambda _: {})

    def is_part_of(self, the_papers_experiment: bool) -> bool:
        """Whether it runs unasked in the paper's experiment, or else in any other."""
        return not (self.for_other_experiments if the_papers_experiment else self.needs_the_paper)

    @property
    def terms(self) -> dict[str, Any]:
        """The keyword arguments by which its runs differ from their model's usual ones."""
        terms = {
            "may_blow_up": self.may_blow_up,
            "may_fail": self.may_fail,
            "watch_every_step": self.watches_every_step,
        }
        return {name: term for name, term in terms.items() if term}


def varied(study: Study) -> Study:
    """The study that holds the runs of a `study`'s `reruns`, and derives nothing from them."""
    name = f"{study.name}_varied"

    def points(settings: Settings) -> Iterator[Point]:
        ours = list(filter(study.is_rerun, study.points(settings)))
        for variation, point in itertools.product(study.reruns, ours):
            if variation.rerun and variation.only(point):
                other, prefixed = variation.rerun(point), f"{variation.name}_{point.name}"
                yield replace(other, study=name, variation=variation.name, name=prefixed)

    return Study(
        name=name,
        section=study.section,
        points=points,
        on_request=study.on_request,
        may_blow_up=study.may_blow_up,
        watches_every_step=study.watches_every_step or EVERY_STEP in study.reruns,
        from_the_spot=study.from_the_spot,
    )


def sweeps_of(studies: Iterable[Study]) -> dict[str, Sweep]:
    """Each sweep, under the name of the rows that it fits."""
    return {sweep.rows or study.name: sweep for study in studies for sweep in study.sweeps}
