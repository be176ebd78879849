"""A table that a study derives from its results, as a rule of the workflow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.csv_files import write_csv
from mpdata_replication.files import FilePath, write_text


@dataclass(frozen=True, kw_only=True)
class Table:
    """A rule whose `make` returns a DataFrame or a text for each of its `outputs`.

    It sees only its `inputs`, which are paths under the results, and the config's dotted
    `settings`, so it cannot depend on anything that Snakemake does not know of.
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
