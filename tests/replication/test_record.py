"""The committed record, and the docs that quote it, are what the pipeline gives."""

import re
import shutil

import pandas as pd
import pytest
from checkout import Checkout
from helpers import ROOT

from mpdata_replication.claims.ledger import read_ledger
from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.documents import expected
from mpdata_replication.documents.claims_page import claims_page
from mpdata_replication.files import PipelineError

RECORD = read_csv(expected.RECORD)
ON_RECORD = dict(RECORD[["key", "value"]].to_numpy())


def test_the_results_are_those_on_record(evidence):
    # The supplement is another target's, which `./reproduce verify` builds and compares too.
    record = RECORD[~RECORD["key"].str.startswith("supplement ")]
    drifted = expected.drift(record, expected.summarise(evidence, ["article"]))
    assert drifted.empty, drifted.to_string()


@pytest.mark.parametrize("document", ["article", "supplement"])
def test_every_number_that_a_document_prints_is_on_record(document):
    keys = re.findall(r"\\result\{([^}#]+)\}", (ROOT / f"paper/{document}.tex").read_text())
    printed = {key for key in keys if not key.startswith("metadata.") and key != "key"}
    recorded = {key.removeprefix(f"{document} ").partition(", line")[0] for key in ON_RECORD}
    assert printed
    assert printed <= recorded


def test_the_page_of_claims_is_the_ledger(results):
    page = claims_page(read_ledger(results.folder / "tables/findings.json"))
    assert (ROOT / "docs/claims.md").read_text() == page


def test_drift_from_the_record_is_printed_row_by_row(evidence, tmp_path):
    folder = tmp_path / "results"
    for name in ("errors", "tables"):
        shutil.copytree(evidence.folder / name, folder / name)
    for name in expected.PRINTED["supplement"]:
        (folder / name).parent.mkdir()
        (folder / name).write_text(f"\\defineresult{{{name}}}{{3 to 5}}\n")
    record = expected.summarise(type(evidence)(folder)).set_index("key")
    write_csv(tmp_path / "record.csv", record.reset_index())
    expected.verify(folder, tmp_path / "record.csv")

    number, text = "error fig1 mpdata_C0.04_L2", "supplement extensions/numbers.tex"
    record.loc[number, "value"] = str(float(record.loc[number, "value"]) * (1 + 1e-5))
    record.loc[text, "value"] = "0 to 0"
    write_csv(tmp_path / "record.csv", record.reset_index())
    with pytest.raises(PipelineError, match="2 rows drifted") as drift:
        expected.verify(folder, tmp_path / "record.csv")
    assert number in str(drift.value)
    assert f"{text}: 3 to 5  (was 0 to 0)" in str(drift.value)


def test_drift_is_in_plain_numbers_with_the_largest_first():
    then = {
        "a": "1.0",
        "b": r"\ensuremath{2\times10^{-5}}",
        "c": r"$0.5$ & \theirs{3} \\",
        "d": "yes",
    }
    now = {"a": "1.01", "b": r"\ensuremath{10^{-4}}", "c": r"$0.6$ & \theirs{3} \\", "d": "no"}
    sides = (pd.DataFrame(each.items(), columns=["key", "value"]) for each in (then, now))
    rows = expected.drift(*(side.assign(tolerance=0.0) for side in sides))
    assert rows[["key", "value", "value_now"]].to_numpy().tolist() == [
        ["d", "yes", "no"],
        ["b", "2e-5", "1e-4"],
        ["c", "0.5 3", "0.6 3"],
        ["a", "1.0", "1.01"],
    ]


def test_the_paper_s_own_rows_are_on_record(results, capsys):
    expected.verify_replication(results.folder)
    rows = int(re.search(r"All (\d+) rows", capsys.readouterr().out)[1])
    tables = [f"errors/{name}.csv" for name in ("fig1", "fig2", "fig3", "authors")]
    assert rows > sum(
        len(results.table(name)) for name in [*tables, "tables/table1_comparison.csv"]
    )


def test_a_verdict_or_a_printed_number_gets_no_tolerance_and_few_rows_get_a_wide_one():
    is_text = RECORD["key"].str.match("(verdict|criterion|variation|article|supplement) ")
    assert ((RECORD["tolerance"] == 0) == is_text).all()
    assert (RECORD["tolerance"][~is_text] > expected.RELATIVE).mean() < 0.1
    printed = RECORD[RECORD["key"] == "article figure.rise"]
    assert len(expected.drift(printed, printed.assign(value=printed["value"] + "0000001"))) == 1


@pytest.mark.slow
def test_without_fused_multiply_add_the_replication_verifies_but_not_after_a_real_change(tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "mine.yaml").write_text("")
    checkout.env["NUMBA_CPU_NAME"] = "generic"
    checkout.env["PYTHONIOENCODING"] = "ascii"  # nor may the summary need more than that
    assert "59 of 60 solver entries match" in checkout.run("verify_replication")

    formulae = "src/mpdata_pricing/transport/formulae.py"
    checkout.edit(formulae, "-2.0 * diffusion", "-1.9998 * diffusion")
    assert re.search(r"\d\d\d rows drifted", checkout.run("verify_replication", ok=False))


def test_the_article_s_guards_are_in_force_for_the_settings_on_record():
    """Otherwise a sentence that has become false would only be marked, and the build would pass."""
    has_own_study = any(key.startswith("verdict 18") for key in ON_RECORD)
    assert ON_RECORD["article default_checks"] == "yes" or has_own_study
