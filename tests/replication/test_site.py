"""What the site's pages say. `test_in_a_browser.py` has how they look, and follows their links."""

import html
import re
from dataclasses import replace

import pandas as pd
import pytest
from jinja2 import UndefinedError

from mpdata_replication.claims.ledger import read_ledger
from mpdata_replication.documents.expected import write_findings
from mpdata_replication.documents.pages import markup, site
from mpdata_replication.documents.sources import PLOTS, plain
from mpdata_replication.latex import escape, measured

FILES = ["tables/swirl.csv", *(f"figures/{name}.png" for name in PLOTS)]


@pytest.fixture
def page(results, tmp_path):
    """Write a page from the paper's tables, and give its HTML. Its pictures are left empty."""
    folder = tmp_path / "results"
    (folder / "figures").mkdir(parents=True)
    for name in ("errors.csv", "errors", "runs", "tables"):
        (folder / name).symlink_to(results.folder.absolute() / name)
    for name in PLOTS:
        (folder / f"figures/{name}.png").touch()

    def write(title, files=FILES, suffix=".html"):
        site.write_pages(folder, files, True, path := tmp_path / f"{title}{suffix}")
        return path.read_text()

    return write


def words_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def test_the_index_opens_on_the_findings_and_goes_on_in_a_referee_s_order(page, results):
    index = words_of(page("index").partition("<h1>")[2])
    equal = results.table("tables/table1_comparison.csv").query(
        "column not in ('bs93', 'european')"
    )
    landmarks = [f"{equal['agrees'].sum()} of 60", "Beside the authors'", "The verdicts"]
    places = [index.index(words) for words in (*landmarks, "The scorecard", "and the data")]
    assert places == sorted(places)


def test_a_file_left_by_another_build_is_not_shown(page):
    ours = [f"figures/fig{number}.png" for number in (1, 2, 3)]
    assert "figures/scorecard.png" in page("index")
    assert not re.search(r"figures/(scorecard|authors)\.png", page("index", files=ours))


def test_findings_that_quote_a_number_which_is_gone_stop_the_build(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/numbers.tex").touch()
    with pytest.raises(UndefinedError):
        site.findings(tmp_path)


def test_the_readme_the_index_and_the_report_open_on_the_same_findings(page, results, tmp_path):
    readme, form = tmp_path / "README.md", "Before\n<!-- findings -->\n{}<!-- end of findings -->\n"
    readme.write_text(form.format(""))
    for _ in range(2):
        write_findings(results.folder, readme)
    findings = site.findings(results.folder)
    assert readme.read_text() == form.format(findings + "\n")
    assert not re.search(r"[\\{}$]", findings)
    for heading in re.findall(r"\*\*(.*?)\*\*", findings):
        assert heading in words_of(page("index"))
        assert heading in page("front", suffix=".rst")


def test_a_link_from_the_findings_into_the_repository_is_left_off_the_site(page, monkeypatch):
    monkeypatch.setattr(site, "findings", lambda _: "[a](docs/a.md), [b](https://example.org)")
    assert '<p>a, <a href="https://example.org">b</a></p>' in page("index")


@pytest.mark.parametrize("title", ["index", *markup.PAGES])
def test_a_page_explains_e_and_has_no_missing_value_or_outdated_saying(page, title):
    words = words_of(page(title).partition("<body")[2])
    assert title == "Sources" or "error E is the root-mean-square" in words
    assert "cell-step" not in words or "cost differs between schemes" in words
    assert not re.search(r"\b(nan|NaN|None|inf)\b|never saw|unseen|promise fails", words)
    assert not re.search(r"[a-z]{3}\.[A-Z\d]\w* ", words)  # sentences that a template ran together


def test_every_figure_is_on_a_page_and_so_is_splitting(page, results):
    pages = page("index") + page("Studies")
    assert [name for name in PLOTS if f"figures/{name}.png" not in pages] == []
    assert all(f"{rms:.4f}" in pages for rms in results.table("tables/swirl.csv")["rms"])


@pytest.mark.parametrize(
    ("ours", "printed"),
    [("-2.5e-05", "−2.5×10⁻⁵"), ("1e-03", "10⁻³"), ("λ² ≥ 1.9 ± 0.1, 5%", "λ² ≥ 1.9 ± 0.1, 5%")],
)
def test_a_number_of_the_article_comes_back_from_latex_as_it_prints(ours, printed):
    assert plain(measured(ours)) == printed


def test_a_user_s_name_comes_back_from_latex_as_it_was():
    assert plain(escape("my_scheme {≈ 1} & $2")) == "my_scheme {≈ 1} & $2"


def test_each_verdict_shows_its_test_its_notes_its_evidence_and_its_trials(page, results):
    opening, *sections, _ = page("Verdicts").split("<h2")
    assert all(f"<b>{term}</b>" in opening for term in ("cannot fail", "E", "C", "λ²"))
    ledger = read_ledger(results.folder / "tables/findings.json")
    for entry, section in zip(ledger, sections, strict=True):
        finding, trials = entry.finding, [trial.words for trial in entry.trials]
        for words in (finding.measurement, *finding.checks, *finding.notes, *trials):
            assert words in words_of(section)
        assert finding.evidence, finding.claim
        assert all(f'href="../{path}"' in section for path in finding.evidence)


def test_each_point_of_our_figures_and_of_the_authors_links_to_its_run(page, results):
    pages = "".join(page(f"Fig. {number}") for number in (1, 2, 3))
    theirs = results.table("tables/figures_comparison.csv")
    assert pages.count('href="../runs/authors/') == len(theirs)
    assert pages.count("<mark>") == (~theirs["agrees"]).sum()
    for study in ("fig1", "fig2", "fig3", "authors"):
        for point in results.rows(study)["point"]:
            assert f'href="../runs/{study}/{point}.npz"' in pages


def test_a_name_with_markup_in_it_stays_text(results, monkeypatch, page):
    name = '<script>"{{ 1 }}'
    assert name not in markup.part("table", pd.DataFrame({name: [name]}))
    assert name not in markup.image(b"", name)
    (entry, *_) = read_ledger(results.folder / "tables/findings.json")
    entry = replace(entry, finding=replace(entry.finding, claim=name))
    monkeypatch.setattr(site, "read_ledger", lambda _: [entry])
    assert name not in page("Verdicts")
    assert name in words_of(page("Verdicts"))
