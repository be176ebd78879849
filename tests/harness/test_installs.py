"""Fresh environments: a wheel, a git URL, the lowest versions, and the checkout's own set-up.

These use the network, and the last commit where they clone.
"""

import re
import runpy
import subprocess
import sys
import tomllib

import pytest
import yaml
from helpers import DATA, ROOT, TINY

pytestmark = pytest.mark.installs
uv = runpy.run_path(str(ROOT / "tools/bootstrap.py"))["uv"]

RELEASED_RULES = (
    "all claims compare_table1 converged_errors converged_reference errors extension_errors "
    "extension_table extensions figure measure notebook numbers orders paper provenance solve "
    "supplement table1 update_expected verify"
)


def run(*command, cwd):
    done = subprocess.run(
        command,
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-3000:]
    return done.stdout


def install(folder, *requirements):
    uv("venv", "--python", sys.executable, folder / "env")
    uv("pip", "install", "--python", folder / "env", *requirements)
    return folder / "env/bin/mpdata-pricing"


def floors(declared):
    """Exact pins: a resolver asked for the lowest would quietly rise above one that cannot be."""
    return ["==".join(re.match(r"([\w-]+)>=([\d.]+)", each).groups()) for each in declared]


def check_released_names(command, results):
    program = (command.with_name("python"), DATA / "released_program.py", results)
    assert "works" in run(*program, cwd=results)
    rules = run(command, "reproduce", "--list-rules", cwd=results.parent)
    assert set(RELEASED_RULES.split()) <= set(re.findall(r"^\w+", rules, re.MULTILINE))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def test_a_wheel_with_no_extras_builds_quietly_and_plans_the_codecheck_manifest(wheel, tmp_path):
    command, study = install(tmp_path, wheel), tmp_path / "my study"
    output = run(command, "reproduce", study.name, "--configfile", TINY, cwd=tmp_path)
    assert len(output.splitlines()) <= 20
    planned = run(command, "reproduce", study.name, "--summary", cwd=tmp_path).split()
    manifest = yaml.safe_load((ROOT / "codecheck.yml").read_text())["manifest"]
    assert [x["file"] for x in manifest if x["file"] not in planned] == []
    notebooks = [command, "notebooks", study / "results"]
    refusal = subprocess.run(notebooks, capture_output=True, text=True, check=False).stderr
    assert "pip install jupyterlab" in refusal
    check_released_names(command, study / "results")


def test_an_install_from_a_git_url_runs_the_shipped_examples(tmp_path):
    command = install(tmp_path, f"git+{ROOT.as_uri()}")
    for example in ROOT.glob("config/examples/*.yaml"):
        run(command, "reproduce", "--configfile", example, cwd=tmp_path)
        assert (tmp_path / f"results-{example.stem}/paper.pdf").is_file()
    check_released_names(command, tmp_path / f"results-{example.stem}")


def test_the_lowest_versions_that_we_declare_build_a_tiny_config(wheel, tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    command = install(tmp_path, wheel, *floors(project["dependencies"] + extras["notebooks"]))
    run(command, "reproduce", "--configfile", TINY, cwd=tmp_path)
    assert (tmp_path / "results/paper.pdf").is_file()
    run(command, "notebooks", "--version", cwd=tmp_path)  # JupyterLab answers this, and ends
    assert (tmp_path / "results/notebooks/one_run.ipynb").is_file()
    # The plugin needs a later NumPy and pandas than we do, so it comes after the build.
    uv("pip", "install", "--python", tmp_path / "env", *floors(extras["slurm"]))
    known = run(command.with_name("snakemake"), "--help", cwd=tmp_path)
    used = (ROOT / "docs/running.md").read_text() + (ROOT / "tools/try-slurm").read_text()
    assert [flag for flag in re.findall(r"--slurm-[\w-]+", used) if flag not in known] == []


def test_set_up_works_from_anywhere_in_an_awkward_clone_and_repairs_itself(tmp_path):
    clone = tmp_path / "zażółć gęślą"
    run("git", "clone", "-c", "core.autocrlf=true", ROOT, clone, cwd=tmp_path)  # as on Windows
    command = (clone / "reproduce", "--configfile", TINY)
    assert "Setting up" in run(*command, cwd=tmp_path)
    assert (clone / "results/paper.pdf").is_file()
    check_released_names(clone / ".venv/bin/mpdata-pricing", clone / "results")
    assert "Setting up" not in run(*command, cwd=tmp_path)
    next(clone.glob(".venv/lib/*/site-packages/numpy/version.py")).unlink()
    assert "Nothing to be done" in run(*command, cwd=tmp_path)
    bare = (".venv/bin/snakemake", "--cores", "1", "--configfile", TINY)
    assert "Nothing to be done" in run(*bare, cwd=clone)
