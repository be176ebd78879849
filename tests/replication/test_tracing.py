"""The tables explain themselves, and each number of the article leads back to its runs."""

import re
import subprocess
import sys
from fnmatch import fnmatch

import pytest
from helpers import ROOT, pdf_text

from mpdata_replication.claims.ledger import read_ledger
from mpdata_replication.documents.columns import described, tables_page
from mpdata_replication.documents.sources import Origin, plain, trace
from mpdata_replication.latex import measured

ARTICLE = (ROOT / "paper/article.tex").read_text()


def test_the_page_of_tables_is_made_from_their_descriptions():
    assert (ROOT / "docs/tables.md").read_text() == tables_page()


def test_each_table_is_described_in_words_of_its_own_and_so_is_each_column(results):
    tables = described()
    assert len({table["about"] for table in tables.values()}) == len(tables)
    for path in results.folder.glob("**/*.csv"):
        name = path.relative_to(results.folder).as_posix()
        if name.startswith(("benchop/tests/", "benchmarks/")):
            continue
        table = tables.get(name, {"like": "errors.csv"}) if name[:7] == "errors/" else tables[name]
        known = tables[table["like"]]["columns"] if "like" in table else table["columns"]
        header = list(results.table(name))
        own = [x for x in header if x not in tables["errors.csv"]["columns"]]
        assert [x for x in own if not any(fnmatch(x, each) for each in known)] == [], name
        if "like" not in table:
            assert all(any(fnmatch(x, each) for x in header) for each in known), name
        assert all(known.values())


def test_a_row_of_errors_states_its_contract_and_its_variation(results):
    errors = results.table("errors.csv").set_index(["study", "point"])
    row = errors.loc["fig1_varied", "wider_mpdata_C0.04_L2"]
    columns = ["variation", "payoff", "strikes", "rate", "volatility"]
    assert list(row[columns]) == ["wider", "corridor", "75 125", 0.008, 0.6]


def test_the_sources_name_one_file_that_exists_and_show_no_latex(results):
    sources = results.table("tables/sources.csv")
    assert len(sources.query("kind != 'number'")) == ARTICLE.count("\\caption{")
    for row in sources.itertuples():
        assert not re.search(r"[\\{}$^]|htb|centering", f"{row.value} {row.section} {row.context}")
        assert results.has(row.tables) or (row.kind, row.tables) == ("number", "")
        assert (results.folder / row.runs).is_dir()


def test_a_number_that_is_traced_to_the_claims_is_among_them(results):
    numbers = results.table("tables/sources.csv").query("tables == 'tables/findings.json'")
    stated = {
        f"{entry.finding.key}.{name}": plain(measured(text))
        for entry in read_ledger(results.folder / "tables/findings.json")
        for name, text in (entry.finding.facts | {"verdict": entry.finding.verdict}).items()
    }
    assert len(numbers) > 5
    assert list(numbers["value"]) == list(numbers["name"].map(stated))


@pytest.mark.parametrize(
    ("value", "reads", "table"),
    [
        ("59 of 60", ["tables/cash.csv"], "tables/cash.csv"),
        ("1.99", ["errors/fig2.csv", "tables/orders.csv"], "errors/fig2.csv"),
        ("28", ["tables/cash.csv"], ""),  # it may be a constant
        ("0.73", ["errors/unsplit.csv", "tables/swirl.csv"], ""),
    ],
)
def test_a_number_gets_a_table_only_if_no_other_origin_is_possible(tmp_path, value, reads, table):
    (document := tmp_path / "mine.tex").write_text(r"As Fig.~\ref{a} shows, it is $\result{x}$.")
    (row,) = trace(document, {"x": value}, {"x": Origin(trace, reads)}, []).itertuples()
    assert (row.value, row.context, row.tables) == (value, "shows, it is", table)


@pytest.mark.slow
def test_the_archive_for_arxiv_typesets_by_itself(results, tmp_path):
    command = [sys.executable, "-m", "mpdata_pricing", "reproduce", results.folder.parent, "arxiv"]
    subprocess.run(command, check=True, stdin=subprocess.DEVNULL)
    subprocess.run(["tar", "xzf", results.folder / "arxiv.tar.gz"], cwd=tmp_path, check=True)
    for _ in range(2):  # as arXiv does, with no BibTeX
        subprocess.run(["pdflatex", "-halt-on-error", "article"], cwd=tmp_path, check=True)
    text = pdf_text(tmp_path / "article.pdf")
    assert "Smolarkiewicz" in text
    assert "??" not in text
    # Each caption runs from the label that the sources give it to the path of its data.
    captions = re.findall(r"((?:Figure|Table)[\dIVX]+):.*?Data:([\w/]+)", "".join(text.split()))
    sources = results.table("tables/sources.csv").query("kind != 'number'")
    assert {label.replace(" ", "") for label in sources["value"]} == set(dict(captions))
    for row in sources.itertuples():
        assert dict(captions)[row.value.replace(" ", "")] in f"{row.tables} {row.runs}"
