"""The committed record of what the paper's experiment gives, and drift from it."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from mpdata_replication.claims.ledger import Entry, read_ledger
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.study import DEFAULT, Study
from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.documents import title_block
from mpdata_replication.documents.claims_page import claims_page
from mpdata_replication.documents.columns import tables_page
from mpdata_replication.documents.pages.site import findings
from mpdata_replication.experiment.registry import PAPER, STUDIES
from mpdata_replication.files import PIPELINE, FilePath, PipelineError, copy, write_text
from mpdata_replication.latex import read_macros

RECORD = PIPELINE / "config" / "expected.csv"
DOCS = PIPELINE / "docs"
# The room that any unrounded number gets, for another processor's exp and log. A row that amplifies
# round-off has a wider `tolerance` in the record, which tools/measure_round_off.py measures.
RELATIVE, ABSOLUTE = 1e-6, 1e-9
# The files of macros from which each document takes every number that it prints.
PRINTED = {
    "article": ("tables/numbers.tex",),
    "supplement": ("extensions/numbers.tex", "benchop/benchop_numbers.tex"),
}
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


def summarise(evidence: Evidence, documents: Iterable[str] = PRINTED) -> pd.DataFrame:
    """All that is on record, as keys, values and relative tolerances.

    That is each verdict and criterion, and every macro of the `documents`, which must be the very
    same text; and the orders and other unrounded figures of the studies.
    """
    numbers = {
        f"order_rms {fit.study} {fit.scheme} {fit.setting}": fit.order_rms
        for fit in evidence.table("tables/orders.csv").itertuples()
    }
    numbers |= _figures(evidence, (each for each in STUDIES.values() if each.target == DEFAULT))
    printed: dict[str, str] = {}
    for document in documents:
        for name in PRINTED[document]:
            printed |= _printed(document, evidence.folder / name)
    judgements = _judgements(read_ledger(evidence.folder / "tables/findings.json"))
    return pd.concat([_exact(judgements), _unrounded(numbers), _exact(printed)], ignore_index=True)


def _figures(evidence: Evidence, studies: Iterable[Study]) -> dict[str, float]:
    return {key: number for study in studies for key, number in study.record(evidence).items()}


def _exact(texts: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame(texts.items(), columns=["key", "value"]).assign(tolerance=0.0)


def _unrounded(numbers: dict[str, float]) -> pd.DataFrame:
    texts = {key: f"{number:.9g}" for key, number in numbers.items()}
    return _exact(texts).assign(tolerance=RELATIVE)


def _judgements(entries: Iterable[Entry]) -> dict[str, str]:
    """Each claim's verdict, the state of each of its criteria, and its verdict in each trial."""
    values = {}
    for entry in entries:
        finding = entry.finding
        values[f"verdict {finding.number}. {finding.claim}"] = finding.verdict
        for criterion, outcome in finding.outcomes.items():
            values[f"criterion {finding.number}: {criterion}"] = outcome.value
        for trial in entry.trials:
            values[f"variation {finding.number}: {trial.variation}"] = trial.verdict
    return values


def _printed(document: str, path: Path) -> dict[str, str]:
    """The macros in a file. A typeset table gets a key for each line, so that drift is located."""
    values = {}
    for key, text in read_macros(path.read_text(encoding="utf-8")).items():
        if key.startswith(title_block.PREFIX):  # naming the authors changes no result
            continue
        if "\n" not in text:
            values[f"{document} {key}"] = text
            continue
        for number, line in enumerate(text.splitlines(), start=1):
            values[f"{document} {key}, line {number}"] = line
    return values


def drift(expected: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    """The rows that differ beyond their `expected` tolerance, or that only one side has.

    They are in plain text, and in the order of their relative `change`, with the largest first.
    """
    both = expected.merge(measured[["key", "value"]], on="key", how="outer", suffixes=("", "_now"))
    then, now = (pd.to_numeric(both[side], errors="coerce") for side in ("value", "value_now"))
    room = ABSOLUTE + both["tolerance"] * then.abs()
    is_near = (both["tolerance"] > 0) & ((now - then).abs() <= room)
    rows = both[(both["value"] != both["value_now"]) & ~is_near]
    old, new = (rows[side].fillna("-").map(_plain) for side in ("value", "value_now"))
    rows = rows[["key"]].assign(value=old, value_now=new, change=list(map(_change, old, new)))
    return rows.sort_values("change", ascending=False, kind="stable")


def _plain(latex: str) -> str:
    """The words and numbers of some `latex`, with a power of ten written as in 2.5e-5."""
    text = re.sub(r"(\\times ?)?10\^\{(-?\d+)\}", lambda x: f"{'' if x[1] else 1}e{x[2]}", latex)
    text = re.sub(r"\\[a-zA-Z]+|[\\{}$]", "", text.replace(r"\pm", "±"))
    return " ".join(re.sub("[~&]", " ", text).split())


def _change(old: str, new: str) -> float:
    """The largest relative change of the numbers in a text, or infinity if its words changed."""
    if _NUMBER.sub("", old) != _NUMBER.sub("", new) or "-" in (old, new):
        return math.inf
    pairs = zip(*(map(float, _NUMBER.findall(text)) for text in (old, new)), strict=False)
    return max((abs(now - then) / (abs(then) or ABSOLUTE) for then, now in pairs), default=0.0)


def verify(results: FilePath, record: FilePath = RECORD) -> None:
    """Fail, with the rows that drifted, unless the results match the record."""
    _compare(read_csv(record), summarise(Evidence(Path(results))), record)


def verify_replication(results: FilePath, record: FilePath = RECORD) -> None:
    """Fail if a result of the target `replication` has drifted from the `record`."""
    measured, expected = _unrounded(_figures(Evidence(Path(results)), PAPER)), read_csv(record)
    studies = "|".join(study.name for study in PAPER)
    _compare(expected[expected["key"].str.match(f"(error )?({studies}) ")], measured, record)


def _compare(expected: pd.DataFrame, measured: pd.DataFrame, record: FilePath) -> None:
    if len(drifted := drift(expected, measured)):
        rows = (
            f"  {key}: {new}  (was {old})" + f"  off by {100 * change:.3g}%" * (change < math.inf)
            for key, old, new, change in drifted.to_numpy()
        )
        raise PipelineError(
            "\n".join([f"{len(drifted)} rows drifted from {record}, the largest first:", *rows])
            + "\nIf that is intended, run ./reproduce update_expected"
        )
    tqdm.write(f"All {len(expected)} rows match {Path(record).name}.")  # above any progress bar


def update(results: FilePath, pictures: Iterable[FilePath]) -> None:
    """Rewrite the record, and the docs' generated pages and copies of the `pictures`.

    A row keeps the tolerance that was measured for it.
    """
    record = summarise(Evidence(Path(results)))
    measured = record["key"].map(read_csv(RECORD).set_index("key")["tolerance"])
    write_csv(RECORD, record.assign(tolerance=measured.fillna(record["tolerance"])))
    write_text(DOCS / "claims.md", claims_page(read_ledger(Path(results, "tables/findings.json"))))
    write_text(DOCS / "tables.md", tables_page())
    if (readme := PIPELINE / "README.md").is_file():  # an installed package has none
        write_findings(results, readme)
    for picture in pictures:
        copy(picture, DOCS / "figures" / Path(picture).name)


def write_findings(results: FilePath, readme: Path) -> None:
    """Put the findings between the two lines of the `readme` that mark their place."""
    before, start, rest = readme.read_text(encoding="utf-8").partition("<!-- findings -->\n")
    _, end, after = rest.partition("<!-- end of findings -->")
    if end:
        write_text(readme, f"{before}{start}{findings(results)}\n{end}{after}")
