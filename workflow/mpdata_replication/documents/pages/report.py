"""The pages under `report/`, which Snakemake's report shows and a browser can open alone."""

from pathlib import Path

from mpdata_replication.claims.findings import SIGNS
from mpdata_replication.claims.ledger import Entry, read_ledger
from mpdata_replication.core.run_file import load_run
from mpdata_replication.csv_files import read_csv
from mpdata_replication.documents.pages import markup, run_words, sweeps, table1
from mpdata_replication.documents.pages.links import links_from
from mpdata_replication.documents.pages.markup import Html, code, element, joined
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import FilePath, write_text

PICTURE_WIDTH = 800  # in pixels


def write_page(title: str, results: FilePath, output: FilePath) -> None:
    """Write the page that has this `title`, which is one of `links.PAGES`."""
    folder, others = Path(results), {"Verdicts": _verdicts, "Table 1": _table1, "Sources": _sources}
    parts = others[title](folder) if title in others else _figure(folder, f"fig{title[-1]}")
    style = element("style", Html(markup.STYLE))
    head = element("head", element("meta", charset="utf-8"), element("title", title), style)
    links = links_from(f"report/{title}.html")
    body = element("body", links, element("h1", title), *parts, class_="mpdata")
    write_text(output, f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n")


def _figure(folder: Path, study: str) -> list[Html]:
    """One of Figs. 1-3, and the run behind each of its points."""
    errors, caption = read_csv(folder / f"errors/{study}.csv"), STUDIES[study].plots[0].caption
    run = load_run(folder / f"runs/{study}/{errors['point'].iloc[0]}.npz")
    png = (folder / f"figures/{study}.png").read_bytes()
    words = f"{caption} {run_words.contract(run)}. It follows the paper's caption and text; "
    parts = [
        element("p", words, "we never saw the original figure."),
        markup.image(png, caption, PICTURE_WIDTH),
    ]
    if study in sweeps.FIGURES:
        return [*parts, sweeps.runs_of_points(study, errors)]
    return [*parts, element("p", "Its run is ", code(f"runs/{study}/{run.point.name}.npz"), ".")]


def _table1(folder: Path) -> list[Html]:
    versions = table1.versions(folder)
    return [show(each) for each in versions for show in (table1.side_by_side, table1.runs_of_cells)]


def _verdicts(folder: Path) -> list[Html]:
    if not (entries := read_ledger(folder / "tables/findings.json")):
        return [element("p", "These are not the paper's parameters, so no claim is judged.")]
    key = (
        "A criterion is met ✓, not met ✗ or inconclusive ?. Each claim was judged again under "
        "other fair choices, varied one at a time. Such a trial is unchanged if every criterion "
        "keeps its outcome. The equations, figures and table are the paper's."
    )
    headings = ["Claim", "Verdict", "What we measured", "Criteria"]
    return [element("p", key), markup.table(headings, map(_verdict, entries), "prose")]


def _verdict(entry: Entry) -> list[str]:
    row, finding = entry.row(), entry.finding
    criteria = (element("div", f"{SIGNS[each]} {text}") for text, each in finding.outcomes.items())
    trials = element("div", f"{row['unchanged']} of {row['variations']} trials unchanged")
    return [
        joined(
            [element("b", row["claim"]), element("div", f"{row['where']}: {row['published']}.")]
        ),
        joined([element("b", finding.verdict_with_kind), trials]),
        row["measured"],
        joined(criteria),
    ]


def _sources(folder: Path) -> list[Html]:
    advice = (
        "Search this page for a number as the PDF prints it, or for the words before it. The paths "
        "are under the results, and the code is under workflow/mpdata_replication/. The file of "
        "errors of a study names each of its runs."
    )
    parts = [element("p", advice)]
    for section, rows in read_csv(folder / "tables/sources.csv").groupby("section", sort=False):
        cells = (
            [
                joined([f"{row.context} ", element("b", f"{row.value}")]),
                joined([f"{row.kind} ", code(row.name)]),
                *(joined(map(code, paths.split()), " ") for paths in (row.tables, row.runs)),
                code(row.code),
            ]
            for row in rows.itertuples()
        )
        headings = ["In the PDF", "Name", "Read from", "Runs", "Code"]
        parts += [element("h2", str(section)), markup.table(headings, cells, "prose")]
    return parts
