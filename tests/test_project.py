"""The files around the code say what the code does."""

import doctest
import json
import re
import tomllib

import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import mpdata_pricing
from mpdata_replication.results import NotBuiltError

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = PROJECT["dependencies"] + [
    r for x in PROJECT["optional-dependencies"].values() for r in x
]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))


def test_the_conda_environment_pins_each_dependency_within_its_bounds():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    # conda-forge gives these endings to a package without its optional parts.
    pins = dict(re.findall(r"([\w-]+?)(?:-base|-core)?==?([\d.]+)", " ".join(conda + pip["pip"])))
    extras = PROJECT["optional-dependencies"]
    needed = [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"]]
    needed = {
        each.name: each for each in map(Requirement, needed + extras["notebooks"] + extras["slurm"])
    }
    assert set(pins) == set(needed)
    assert [name for name in pins if pins[name] not in needed[name].specifier] == []


def test_the_lock_file_meets_every_requirement_and_holds_no_address():
    text = (ROOT / "requirements.lock").read_text()
    pins = re.findall(r"^([\w.-]+)==(\S+).*\\\n +--hash=sha256:", text, re.MULTILINE)
    for requirement in map(Requirement, REQUIRED):
        versions = [
            version for name, version in pins if name == canonicalize_name(requirement.name)
        ]
        assert versions, requirement
        assert all(version in requirement.specifier for version in versions), requirement
    assert "://" not in text


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/advect.md", "docs/library.md", "docs/one-factor.md", "docs/two-factors.md"],
)
def test_the_examples_in_the_docs_print_what_they_show(page):
    text = (ROOT / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted
    assert not outcome.failed


def test_every_exported_name_is_in_the_library_s_page():
    page = (ROOT / "docs/library.md").read_text()
    assert [name for name in mpdata_pricing.__all__ if f"`{name}" not in page] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_clean_and_says_what_to_run_first(path, tmp_path, monkeypatch):
    cells = [cell for cell in json.loads(path.read_text())["cells"] if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] or cell["execution_count"] for cell in cells)
    monkeypatch.setenv("MPDATA_RESULTS", str(tmp_path))
    with pytest.raises(NotBuiltError, match=r"Run \./reproduce"):
        exec("".join(cells[0]["source"]), {})


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_each_link_in_the_docs_leads_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text())
            slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in slugs, (target, anchor)
