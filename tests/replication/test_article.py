"""The article: its size, its title block, and its sentences that guard themselves."""

import re

import pytest
import yaml
from helpers import ROOT, pdf_text

from mpdata_replication.claims.findings import ADDED, CANNOT_FAIL, PAPERS, Finding
from mpdata_replication.claims.ledger import Entry
from mpdata_replication.documents.latexmk import typeset
from mpdata_replication.documents.numbers import count_verdicts
from mpdata_replication.documents.title_block import METADATA, title_block
from mpdata_replication.files import PipelineError
from mpdata_replication.latex import macros, read_macros


@pytest.fixture
def page(tmp_path):
    """Typeset a body under the project's preamble and some macros, and return its text."""

    def text_of(body, values):
        (tmp_path / "numbers.tex").write_text(macros(values))
        source = (
            rf"\documentclass{{article}}\input{{preamble}}\begin{{document}}{body}\end{{document}}"
        )
        (tmp_path / "page.tex").write_text(source)
        files = [tmp_path / "page.tex", ROOT / "paper/preamble.tex", tmp_path / "numbers.tex"]
        typeset(files, tmp_path / "page.pdf", tmp_path / "page.log")
        return pdf_text(tmp_path / "page.pdf")

    return text_of


def test_a_sentence_whose_result_has_changed_stops_the_build(page):
    sentence, default = r"It holds.\assume{a.verdict}{reproduced}", {"default_checks": "yes"}
    assert page(sentence, default | {"a.verdict": "reproduced"}).startswith("It holds.")
    with pytest.raises(PipelineError, match=r'a\.verdict is "reproduced".*"partly"'):
        page(sentence, default | {"a.verdict": "partly"})


def test_with_a_user_s_own_checks_that_sentence_is_flagged_instead(page):
    text = page(r"It holds.\assume{a}{yes}", {"default_checks": "no", "a": "no"})
    assert "may not hold" in text


def test_the_abstract_has_at_most_200_words_and_five_numbers(results):
    values = read_macros((results.folder / "tables/numbers.tex").read_text())
    source = (ROOT / "paper/article.tex").read_text()
    abstract = re.search(r"begin\{abstract\}(.*)\\end\{abstract\}", source, re.DOTALL)[1]
    abstract = re.sub(r"\\assume\{.*?\}\{.*?\}", "", abstract)
    abstract = re.sub(r"\\result\{(.*?)\}", lambda key: values[key[1]], abstract)
    assert 100 < len(abstract.split()) <= 200
    assert len(re.findall(r"\d[\d.,]*", abstract)) <= 5


def test_an_added_claim_is_not_counted_among_the_paper_s():
    words = dict.fromkeys(("key", "claim", "where", "published", "measured"), "")
    entries = [
        Entry(Finding(number=1, kind=kind, checks={"holds": True}, **words), [])
        for kind in (PAPERS, CANNOT_FAIL, ADDED)
    ]
    counts = count_verdicts(entries)
    assert (counts["count.claims"], counts["count.reproduced"]) == ("2", "2")


def test_the_title_block_comes_from_the_metadata(page, tmp_path):
    metadata = yaml.safe_load(METADATA.read_text())
    metadata["authors"] = [{"name": "Name & Surname", "orcid": "0000-0000", "affiliations": "1,*"}]
    metadata["affiliations"] = [{"code": 1, "name": "Institute", "address": "Town"}]
    metadata["code"] = [{"url": "https://example.org/a_b"}]
    (tmp_path / "metadata.yaml").write_text(yaml.safe_dump(metadata))
    body = (
        r"\title{\result{metadata.title}}\author{\result{metadata.authors}}"
        r"\date{\result{metadata.affiliations}.}\maketitle\result{metadata.code}"
    )
    text = page(body, title_block(tmp_path / "metadata.yaml"))
    for part in ("[Re] Derivative", "Name & Surname", "0000-0000", "Town", "example.org/a_b"):
        assert part in text


def test_metadata_of_another_form_is_named(tmp_path):
    (tmp_path / "metadata.yaml").write_text("title: Only a title")
    with pytest.raises(PipelineError, match=r"metadata\.yaml is not in .*authors"):
        title_block(tmp_path / "metadata.yaml")
