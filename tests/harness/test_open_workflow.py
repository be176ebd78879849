"""A Snakemake user can read the workflow, add a rule to it, and import it as a module."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from checkout import Checkout
from helpers import ROOT, TINY

from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import PAPER

COPY = """
rule copy:
    input:
        "data.txt",
        "results/errors/fig1.csv",
    output:
        "copy.txt",
    shell:
        "cp {input[0]} {output}; "
        "echo {config[fig1][courant]} {config[custom][my][size]} >> {output}"
"""
LISTING = """
import json
listed = {
    each.name: [each.docstring, bool(each.output), "guard" in each.input.keys()]
    for each in workflow.rules
}
print("RULES", json.dumps(listed))
"""


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """What a dry run of the paper's default target prints, after a list of all the rules."""
    checkout = Checkout(tmp_path_factory.mktemp("planned"), plain=True)
    (checkout.root / "mine.yaml").write_text(f"manuscript: {ROOT / 'tests/data/manuscript.tex'}")
    with (checkout.root / "Snakefile").open("a") as snakefile:
        snakefile.write(LISTING)
    return checkout.run("--dry-run")


@pytest.fixture
def rules(planned):
    return json.loads(re.search("^RULES (.*)", planned, re.MULTILINE)[1])


def test_the_default_build_takes_at_most_800_jobs_and_each_run_of_the_paper_is_one(planned):
    jobs = {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", planned)}
    assert jobs["total"] <= 800
    points = make_plan().points
    assert jobs["solve"] == sum(len(points[study.name]) for study in PAPER)


def test_every_rule_has_a_description_of_its_own(rules):
    descriptions = [description for description, _, _ in rules.values()]
    assert all(descriptions)
    assert len(set(descriptions)) == len(rules) > 40


def test_every_rule_that_makes_a_file_has_the_guard(rules):
    assert [name for name, (_, makes, guarded) in rules.items() if makes and not guarded] == []


def test_the_docs_list_the_targets_that_make_no_file_of_their_own(rules):
    page = (ROOT / "docs/running.md").read_text()
    targets = [name for name, (_, makes, _) in rules.items() if not makes]
    assert [name for name in targets if f"`{name}`" not in page] == []


@pytest.mark.slow
def test_a_user_s_rule_has_the_settings_and_its_own_keys_and_follows_its_input(tmp_path):
    checkout = Checkout(tmp_path, plain=True)
    (tmp_path / "Snakefile").write_text((tmp_path / "Snakefile").read_text() + COPY)
    arguments = ("copy.txt", "--config", "custom.my.size=1e-3")
    (tmp_path / "data.txt").write_text("first ")
    checkout.run(*arguments)
    (tmp_path / "data.txt").write_text("second ")
    assert checkout.rebuilt(*arguments) <= {"manifest.tsv"}
    assert (tmp_path / "copy.txt").read_text() == "second 0.04 0.001\n"


def test_a_user_s_own_keys_may_be_anything_and_leave_the_experiment_the_paper_s():
    keys = {"Day": "2026-01-31", "runs": [{"n": "3", "on": "true"}], "share": "5%", "none": None}
    plan = make_plan({"custom": keys})
    assert plan.settings["custom"] == keys | {"runs": [{"n": 3, "on": True}]}
    assert plan.is_paper


@pytest.mark.slow
@pytest.mark.parametrize(
    ("prefix", "as_in_the_docs"), [("theirs/", True), ("", True), ("theirs/", False)]
)
def test_the_docs_module_builds_and_mends_in_an_empty_folder(prefix, as_in_the_docs, tmp_path):
    page = (ROOT / "docs/experiments.md").read_text()
    text = re.search(r"```python\n(module .*?)```", page, re.DOTALL)[1]
    text = text.replace("PATH/TO/mpdata-pricing", str(ROOT)).replace("fig2", "fig1")
    if prefix:
        text = text.replace("config: config", f"config: config\n    prefix: {prefix!r}")
        text = text.replace('"results/', f'"{prefix}results/')
    shutil.copy(TINY, tmp_path)
    command = [sys.executable, "-m", "snakemake", "largest.csv", "-c1", "--configfile", TINY.name]
    if as_in_the_docs:
        command += ["--profile", ROOT / "profiles/default"]
    else:  # with neither our hooks nor our profile
        text = re.sub(r"(?m)^on\w+:.*", "", text)
    (tmp_path / "Snakefile").write_text(text)

    subprocess.run(command, cwd=tmp_path, check=True)
    whole = (errors := tmp_path / prefix / "results/errors/fig1.csv").read_bytes()
    errors.write_bytes(whole[:-9])
    subprocess.run(command, cwd=tmp_path, check=True)
    assert errors.read_bytes() == whole
    assert (tmp_path / "results").exists() == (not prefix)
