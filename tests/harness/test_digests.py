"""A digest covers all of our code that its job loads, and no comment."""

import ast
import os
from pathlib import Path

import pytest

from mpdata_replication.files import PACKAGE
from mpdata_replication.harness import digests
from mpdata_replication.harness.digests import Code, digest_of, edited_meanwhile

PROGRAM = '"""A module."""\ndef f(x):\n    """A function."""\n    return x + 1  # a comment\n'


def files_of(digest):
    return set(digests._FILES[digest])


def written(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "mine.py").write_text(text)
    return folder / "mine.py"


def imported_by(file):
    """The modules of the pipeline that a file imports, at its top or in a function."""
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(PACKAGE.name):
            module = PACKAGE.parent.joinpath(*node.module.split("."))
            paths = [module, *(module / alias.name for alias in node.names)]
            yield from filter(Path.is_file, (path.with_suffix(".py") for path in paths))


def test_the_code_of_the_runs_imports_nothing_outside_its_digest_that_decides_a_run():
    files = files_of(digests.of_runs())
    ours = (file for file in files if file.is_relative_to(PACKAGE))
    outside = {other for file in ours for other in imported_by(file)} - files
    # The first writes a file whole, and what the second reads from the config is in the point.
    assert outside <= {PACKAGE / "files.py", PACKAGE / "config/sections.py"}


def test_the_runs_depend_on_no_study_claim_plot_or_document():
    folders = ("replication", "studies", "investigations", "checks", "claims", "documents")
    apart = [PACKAGE / name for name in (*folders, "core/style.py", "core/drawing.py")]
    files = files_of(digests.of_runs())
    assert digests.LIBRARY / "transport/formulae.py" in files
    assert [file for file in files if any(map(file.is_relative_to, apart))] == []


def test_the_errors_and_the_slow_tables_depend_on_no_claim_or_plot():
    files = files_of(digest_of(digests.MEASURING))
    assert {PACKAGE / "core/errors.py", PACKAGE / "investigations/splitting/swirl.py"} <= files
    assert not {PACKAGE / "claims/ledger.py", PACKAGE / "replication/fig1_plot.py"} & files


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("a comment", "another\n\n", False),
        ("A function", "Reworded", False),
        ('"""A module."""', "", False),
        ("x + 1", "(x+1)", False),
        ("x + 1", "x + 2", True),
        ("x + 1", "x + 1.0", True),
        ("x + 1", "x +", True),
    ],
)
def test_a_module_counts_by_its_syntax_wherever_it_is(old, new, counts, tmp_path):
    here = Code((written(tmp_path / "here", PROGRAM),))
    there = Code((written(tmp_path / "there", PROGRAM.replace(old, new)),))
    assert (digest_of(here) != digest_of(there)) == counts


@pytest.mark.parametrize(
    ("name", "counts"),
    [("mine.py", True), ("new.py", True), (".#mine.py", False), ("mine.py~", False)],
)
def test_a_folder_counts_by_its_python_files_wherever_it_is(name, counts, tmp_path):
    folders = [tmp_path / place / "code" for place in ("here", "there")]
    for folder in folders:
        folder.parent.mkdir()
        written(folder, "x = 1")
    (folders[1] / name).write_text("x = 2")
    here, there = (digest_of(Code((folder,))) for folder in folders)
    assert (here != there) == counts


def test_code_saved_before_its_digest_but_after_the_start_is_in_doubt(tmp_path):
    os.utime(path := written(tmp_path, "x = 1"), (0, 0))
    assert edited_meanwhile([{"a": 1}, "caption", digest_of(Code((path,)))])
    assert not edited_meanwhile([{"a": 1}, "caption", digest_of(Code((Path(os.__file__),)))])
