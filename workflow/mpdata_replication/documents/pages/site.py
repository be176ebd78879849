"""Write `index.html` and the pages under `report/`."""

from collections.abc import Sequence
from pathlib import Path

import mistune

from mpdata_replication.claims.findings import SIGNS
from mpdata_replication.claims.ledger import read_ledger
from mpdata_replication.core.run_file import load_run
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents.columns import described
from mpdata_replication.documents.pages import findings, markup, run_words, sweeps, table1
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import FilePath, write_text
from mpdata_replication.studies import scorecard_table


def write_pages(results: FilePath, files: Sequence[str], is_paper: bool, *pages: FilePath) -> None:
    """Write each of the `pages` from the template of its name. Figs. 1-3 share a template.

    `files` are the tables and figures of this build. The folder may also hold an earlier build's.
    """
    folder = Path(results)
    captions = {plot.name: plot.caption for study in STUDIES.values() for plot in study.plots}
    context = {
        "files": files,
        "is_paper": is_paper,
        "findings": markup.Html(mistune.markdown(findings.as_markdown(folder)) if is_paper else ""),
        "ledger": read_ledger(folder / "tables/findings.json"),
        "versions": table1.versions(folder),
        "captions": captions,
        "described": described(),
        "read": lambda name: read_csv(folder / name),
        "contract": lambda name: run_words.contract(load_run(folder / name)),
        # Snakemake's report shows a page without its neighbours, so it must hold its own pictures.
        "embedded": lambda name: markup.image(
            (folder / f"figures/{name}.png").read_bytes(), captions[name]
        ),
        "sweeps": sweeps,
        "scorecard": scorecard_table,
        "SIGNS": SIGNS,
    }
    for page in map(Path, pages):
        name = "figure.html" if page.stem.startswith("Fig.") else page.name.lower().replace(" ", "")
        template = markup.TEMPLATES.get_template(name)
        write_text(page, template.render(context, title=page.stem) + "\n")
