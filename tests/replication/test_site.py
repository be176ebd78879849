"""What the site's pages say. `test_in_a_browser.py` has how they look, and follows their links."""

import html
import re
from dataclasses import replace

import pytest
from jinja2 import UndefinedError

from mpdata_replication.claims.ledger import read_ledger
from mpdata_replication.documents.pages import findings, markup, site
from mpdata_replication.documents.sources import plain
from mpdata_replication.latex import measured

EXTRAS = ["tables/figures_comparison.csv", "tables/scorecard.csv"]


@pytest.fixture
def page(results, tmp_path):
    """Write a page from the paper's results, and give its HTML."""

    def write(title, files=EXTRAS):
        site.write_pages(results.folder, files, True, path := tmp_path / f"{title}.html")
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
    places = [index.index(words) for words in (*landmarks, "The scorecard", "The data")]
    assert places == sorted(places)


def test_a_file_left_by_another_build_is_not_shown(page):
    assert "figures/scorecard.png" in page("index")
    assert not re.search(r"figures/(scorecard|authors)\.png", page("index", files=[]))


def test_findings_that_quote_a_number_which_is_gone_stop_the_build(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables/numbers.tex").touch()
    with pytest.raises(UndefinedError):
        findings.as_markdown(tmp_path)


@pytest.mark.parametrize(
    ("ours", "printed"),
    [("-2.5e-05", "−2.5×10⁻⁵"), ("1e-03", "10⁻³"), ("λ² ≥ 1.9 ± 0.1, 5%", "λ² ≥ 1.9 ± 0.1, 5%")],
)
def test_a_number_of_the_article_comes_back_from_latex_as_it_prints(ours, printed):
    assert plain(measured(ours)) == printed


def test_each_verdict_shows_its_test_its_notes_its_evidence_and_its_trials(page, results):
    opening, *sections = page("Verdicts").split("<h2")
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
    assert name not in markup.table([name], [[name]]) + markup.image(b"", name)
    (entry, *_) = read_ledger(results.folder / "tables/findings.json")
    entry = replace(entry, finding=replace(entry.finding, claim=name))
    monkeypatch.setattr(site, "read_ledger", lambda _: [entry])
    assert name not in page("Verdicts")
    assert name in words_of(page("Verdicts"))
