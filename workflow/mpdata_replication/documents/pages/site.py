"""Write `index.html` and the pages under `report/`."""

import re
from collections.abc import Sequence
from pathlib import Path

import mistune
from jinja2 import StrictUndefined, Template
from mistune.renderers.rst import RSTRenderer

from mpdata_replication.claims.findings import SIGNS
from mpdata_replication.claims.ledger import read_ledger
from mpdata_replication.core.run_file import load_run
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents.columns import described
from mpdata_replication.documents.pages import markup, run_words, sweeps, table1
from mpdata_replication.documents.sources import PLOTS, plain
from mpdata_replication.files import PIPELINE, FilePath, write_text
from mpdata_replication.latex import read_macros
from mpdata_replication.studies import scorecard_table

OTHER_PARAMETERS = "These are not the parameters of Arabas & Farhat, so no claim is judged."


def findings(results: FilePath) -> str:
    """`paper/findings.md` with the article's numbers in it, as Markdown."""
    macros = read_macros(Path(results, "tables/numbers.tex").read_text(encoding="utf-8"))
    source = (PIPELINE / "paper/findings.md").read_text(encoding="utf-8")
    numbers = {key: plain(latex) for key, latex in macros.items()}
    return Template(source, undefined=StrictUndefined).render(n=numbers)


def write_pages(results: FilePath, files: Sequence[str], is_paper: bool, *pages: FilePath) -> None:
    """Write each of the `pages` from the template of its name. Figs. 1-3 share a template.

    `files` are the tables and figures of this build. The folder may also hold an earlier build's.
    """
    folder, opening = Path(results), findings(results) if is_paper else OTHER_PARAMETERS
    # The findings are also the README's, whose links into the repository would lead nowhere here.
    opening = re.sub(r"\[([^]]*)\]\((?!https://)[^)]*\)", r"\1", opening)
    context = {
        "files": files,
        "is_paper": is_paper,
        "opening": markup.Html(mistune.create_markdown()(opening)),
        "opening_as_rst": mistune.create_markdown(renderer=RSTRenderer())(opening),
        "ledger": read_ledger(folder / "tables/findings.json"),
        "versions": table1.versions(folder),
        "plots": {name: plot for name, plot in PLOTS.items() if f"figures/{name}.png" in files},
        "read": lambda name: read_csv(folder / name),
        "contract": lambda name: run_words.contract(load_run(folder / name)),
        "embedded": lambda name, alt: markup.image((folder / name).read_bytes(), alt),
        "described": described(),
        "sweeps": sweeps,
        "scorecard": scorecard_table,
        "SIGNS": SIGNS,
    }
    for page in map(Path, pages):
        name = "figure.html" if page.stem.startswith("Fig.") else page.name.lower().replace(" ", "")
        write_text(page, markup.TEMPLATES.get_template(name).render(context, title=page.stem))
