"""Table 1 cell by cell: ours beside the published one, by each procedure, and each cell's run."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mpdata_replication.core.run_file import load_run
from mpdata_replication.core.style import scheme_label
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents.pages import run_words
from mpdata_replication.replication import table1_layout as layout

# The file of the table that each study makes. Only the paper's experiment has the second.
TABLES = {"table1": "tables/table1.csv", "as_described": "tables/table1_as_described.csv"}


@dataclass(frozen=True, kw_only=True)
class Version:
    """Table 1 by one procedure.

    `cells` has a row for each cell, in reading order: its `maturity`, `spot`, `column` and
    `heading`, the value that is `ours`, its `text`, whether it `is_solved` or a closed form, the
    `study` and `point` of its run, and a sentence `about` it. In the paper's experiment, it also
    has the text that is `theirs`, and whether ours `agrees`.
    """

    procedure: str
    file: str
    subject: str  # the scheme and the contract
    cells: pd.DataFrame
    tally: tuple[str, str] | None  # how many computed entries and closed forms equal the paper's


def versions(folder: Path) -> list[Version]:
    """Table 1 by each procedure that the results in `folder` have."""
    # The files of the paper's experiment may be left from an earlier build, so the test is whether
    # its studies are in this build's table of errors.
    is_paper = "as_described" in set(read_csv(folder / "errors.csv")["study"])
    found: dict[str, Version] = {}
    for study in TABLES if is_paper else ["table1"]:
        version = _version(folder, study, is_paper)
        found.setdefault(version.procedure, version)
    return list(found.values())


def _version(folder: Path, study: str, is_paper: bool) -> Version:
    """The table that a `study` makes, with the run behind each cell."""
    table, runs = read_csv(folder / TABLES[study]), read_csv(folder / f"errors/{study}.csv")
    runs = runs[runs["scheme"] == runs["scheme"].iloc[0]]  # the table shows the first scheme
    points = runs.set_index([*layout.KEYS, "courant_requested"])["point"]
    grids = sorted(runs["courant_requested"].unique(), reverse=True)
    courants = dict(zip(layout.error_columns(table), grids, strict=True))
    headings = {column: f"log₂ E, C ≈ {courant:g}" for column, courant in courants.items()}
    headings |= {"price": f"price, C ≈ {grids[-1]:g}"} | layout.CLOSED_FORMS
    cells = pd.DataFrame(
        {key: row[key] for key in layout.KEYS}
        | {"column": column, "heading": heading, "ours": row[column]}
        | {"point": points[row["maturity"], row["spot"], courants.get(column, grids[-1])]}
        for row in table.to_dict("records")
        for column, heading in headings.items()
    )
    cells["is_solved"] = ~cells["column"].isin(layout.CLOSED_FORMS)
    cells["text"] = _printed(cells, "ours")
    if is_paper:
        cells = cells.merge(layout.compare(table)[[*layout.KEYS, "column", "published", "agrees"]])
        cells["theirs"] = _printed(cells, "published")
    run = load_run(folder / f"runs/{study}/{runs['point'].iloc[0]}.npz")
    procedure = "as described" if run.point.constraint == "after-step" else "as run"
    return Version(
        procedure=procedure,
        file=TABLES[study],
        subject=f"{scheme_label(run.point.scheme)}, {run_words.contract(run).split(', T =')[0]}",
        cells=cells.assign(study=study, procedure=procedure, about=cells.apply(_about, axis=1)),
        tally=layout.equal_as_printed(cells) if is_paper else None,
    )


def _printed(cells: pd.DataFrame, side: str) -> list[str]:
    """The entries that are "ours" or "published", to the paper's digits."""
    return [text.replace("-", "−") for text in map(layout.printed, cells["column"], cells[side])]


def _about(cell: pd.Series) -> str:
    """A cell in words."""
    words = f"T = {cell['maturity']:g}, spot {cell['spot']:g}, {cell['heading']}: "
    words += f"ours is {cell['ours']:.5f}, printed as {cell['text']}.".replace("-", "−")
    if "theirs" in cell:
        words += f" The paper's is {cell['theirs']}."
    if not cell["is_solved"]:
        words += " It is a closed form, so the run is the finest of its row."
    return words
