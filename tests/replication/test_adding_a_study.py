"""Follow "Adding a study" in docs/experiments.md to the letter."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from checkout import Checkout
from helpers import ROOT, pdf_text

from mpdata_replication.latex import read_macros
from mpdata_replication.results import Results


def counts(folder):
    values = read_macros((folder / "tables/numbers.tex").read_text())
    return {key: text for key, text in values.items() if key.startswith("count.")}


@pytest.mark.slow
def test_the_study_in_the_docs_builds_and_leaves_the_tests_passing(results, tmp_path):
    page = (ROOT / "docs/experiments.md").read_text().split("## Adding a study")[1]
    source, section, prose, command = (
        re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]
        for language in ("python", "yaml", "latex", "sh")
    )
    checkout, studies = Checkout(tmp_path), "workflow/mpdata_replication/studies"
    for name in ("docs", "tests"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("README.md", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    shutil.copytree(results.folder, checkout.results)  # so that only the new runs are made
    (tmp_path / "mine.yaml").write_text("")  # the paper's experiment, so that claims are judged

    (tmp_path / studies / "yields.py").write_text(source)
    checkout.edit("config/config.yaml", "checks:\n", section)
    checkout.edit("paper/article.tex", r"\section{Concl", prose + r"\section{Concl")
    checkout.run(*command.split()[1:])

    built = Results(checkout.results)
    fits = built.table("tables/orders.csv").query("study == 'yields'")
    assert list(fits["setting"]) == ["case=q0.02", "case=q0.05"]
    added = built.table("claims.csv").iloc[-1]
    assert (added["claim"][:3], added["verdict"], added["variations"]) == ("18.", "reproduced", 2)
    assert "With a dividend yield the order is" in pdf_text(checkout.results / "paper.pdf")
    assert counts(checkout.results) == counts(results.folder)

    names = ("criteria", "record", "variations")
    tests = [f"tests/replication/test_{name}.py" for name in names]
    environment = checkout.env | {"MPDATA_TEST_RESULTS": os.fspath(checkout.results)}
    pytest_command = [sys.executable, "-m", "pytest", "-q", *tests]
    subprocess.run(pytest_command, cwd=tmp_path, env=environment, check=True)

    checkout.edit(f"{studies}/yields.py", "keeps the order", "leaves the order alone")
    checkout.edit(f"{studies}/../claims/accuracy.py", "no payoff is named", "it names no payoff")
    rebuilt = checkout.rebuilt("results/claims.csv")
    assert "claims.csv" in rebuilt
    assert not any(name.startswith("runs/") for name in rebuilt)
