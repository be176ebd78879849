"""Table 1 cell by cell: ours beside the published one, by each procedure, and each cell's run."""

from pathlib import Path

import pandas as pd

from mpdata_replication.core.run_file import load_run
from mpdata_replication.core.style import scheme_label
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents.pages import run_words
from mpdata_replication.replication import table1_layout as layout

# The file of the table that each study makes. Only the paper's experiment has the second.
TABLES = {"table1": "tables/table1.csv", "as_described": "tables/table1_as_described.csv"}


def versions(folder: Path) -> list[pd.DataFrame]:
    """Table 1 by each procedure that the results in `folder` have, with a row for each cell.

    A row has the cell's `maturity`, `spot` and `heading`, its `text`, a sentence `about` it, and
    the `study` and `point` of its run. In the paper's experiment, it also has the text that is
    `theirs`, and whether ours `agrees`.
    """
    # Files may be left from an earlier build, so this build's table of errors decides.
    is_paper = "as_described" in set(read_csv(folder / "errors.csv")["study"])
    found = [_cells(folder, study, is_paper) for study in (TABLES if is_paper else ["table1"])]
    return found[:1] if found[0]["procedure"][0] == found[-1]["procedure"][0] else found


def _cells(folder: Path, study: str, is_paper: bool) -> pd.DataFrame:
    """The cells of a `study`'s table, in reading order. A closed form gets its row's finest run."""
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
    cells["text"] = _printed(cells, "ours")
    sentence = "T = {0.maturity:g}, spot {0.spot:g}, {0.heading}: ours is {0.ours:.5f}."
    cells["about"] = [sentence.format(cell).replace(" -", " −") for cell in cells.itertuples()]
    if is_paper:
        cells = cells.merge(layout.compare(table)[[*layout.KEYS, "column", "published", "agrees"]])
        cells["theirs"] = _printed(cells, "published")
        cells["about"] += " The paper's is " + cells["theirs"] + "."
        cells["computed_equal"], cells["closed_forms_equal"] = layout.equal_as_printed(cells)
    run = load_run(folder / f"runs/{study}/{runs['point'].iloc[0]}.npz")
    return cells.assign(
        study=study,
        file=TABLES[study],
        procedure="as described" if run.point.constraint == "after-step" else "as run",
        subject=f"{scheme_label(run.point.scheme)}, {run_words.contract(run).split(', T =')[0]}",
        is_solved=~cells["column"].isin(layout.CLOSED_FORMS),
    )


def _printed(cells: pd.DataFrame, side: str) -> list[str]:
    """The entries that are "ours" or "published", to the paper's digits."""
    return [text.replace("-", "−") for text in map(layout.printed, cells["column"], cells[side])]
