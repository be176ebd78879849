"""Repeatable bytes, kills, locks, damaged files and awkward names, through the real Snakemake."""

import hashlib
import html
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest
from checkout import Checkout, artifact_bytes
from helpers import DATA, pdf_text
from links import reached_from_the_index

from mpdata_replication.csv_files import read_csv
from mpdata_replication.harness import lock
from mpdata_replication.player import Player
from mpdata_replication.results import Results, effective_courant

PDF = "results/paper.pdf"
NAME = r"=_λ 50% $x^2$ & {\input} #1; `touch pwned` é, 'q'"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """A whole tiny build with a hostile scheme name, in an awkward path and environment."""
    folder = tmp_path_factory.mktemp("built")
    checkout = Checkout(folder / "zażółć {x} gęślą")
    (scratch := folder / ("long" * 30)).mkdir()
    (startup := folder / "ipython/profile_default/startup").mkdir(parents=True)
    checkout.trace = folder / "the start-up file ran"
    (startup / "mine.py").write_text(f"open({str(checkout.trace)!r}, 'w').close()")
    checkout.env |= {"TMPDIR": str(scratch), "IPYTHONDIR": str(folder / "ipython")}
    checkout.env["PYTHONSTARTUP"] = str(startup / "mine.py")
    quoted = json.dumps(NAME, ensure_ascii=False)
    checkout.edit(
        "mine.yaml",
        "fig2: {",
        f"schemes: {{{quoted}: {{}}}}\nfig2: {{schemes: [upwind, {quoted}], ",
    )
    checkout.output = checkout.run()
    checkout.bytes = artifact_bytes(checkout.results)
    return checkout


@pytest.fixture
def built(shared):
    with shared.borrowed():
        yield shared


def test_another_experiment_claims_nothing_about_the_paper(built):
    assert read_csv(built.results / "claims.csv").empty
    text = pdf_text(built.results / "paper.pdf")
    assert not any(word in text for word in ("[Re]", "reproduced", "Arabas"))
    assert "not the paper's parameters" in built.output
    assert built.output.strip().endswith(str(built.results / "paper.pdf"))


def test_a_name_from_the_config_stays_text(built):
    assert NAME in set(read_csv(built.results / "errors.csv")["scheme"])
    assert ",=" not in (built.results / "errors.csv").read_text().replace('"', "")
    assert "$x^2$" in pdf_text(built.results / "figures/fig2.pdf")
    assert "touch pwned" in pdf_text(built.results / "paper.pdf")
    assert not list(built.root.rglob("pwned"))


@pytest.mark.slow
def test_verbose_shows_each_job_and_still_ends_with_the_summary(built):
    assert "jobid" not in built.output
    (built.results / "errors/fig1.csv").unlink()
    output = built.run("results/errors/fig1.csv", "--verbose")
    assert "Finished jobid" in output
    assert f"Results: {built.results}" in output


def test_notebooks_are_executed_into_html_that_needs_no_network(built):
    pages = list(built.results.glob("notebooks/*.html"))
    assert len(pages) == 3
    assert all("data:image/png" in page.read_text() for page in pages)
    assert not any(
        re.search(r'<(script|link|img)[^>]*="(https?:)?//', page.read_text()) for page in pages
    )
    assert not built.trace.exists()


def test_the_site_of_another_experiment_is_whole_and_claims_nothing(built):
    assert {"paper.pdf", "figures/fig2.png"} <= reached_from_the_index(built.results)
    index = (built.results / "index.html").read_text()
    assert "These are not the parameters" in index
    assert not re.search("reproduced|published ones|authors.png|scorecard", index)
    page = (built.results / "report/Fig. 2.html").read_text()
    assert NAME in html.unescape(page)
    assert NAME not in page


def test_the_player_goes_from_maturity_to_the_stored_solution(shared):
    results = Results(shared.results)
    player = Player(results, "fig1", results.table("errors.csv")["point"][0])
    player.studies.value = "table1"
    player.points.index = 2
    run = results.run("table1", player.points.value)
    solution, courant = player.curves
    assert solution.get_ydata() == pytest.approx(run.terminal)
    first = player.picture.value
    player.slider.value = player.slider.max
    assert solution.get_ydata() == pytest.approx(run.values)
    assert courant.get_ydata() == pytest.approx(effective_courant(run, run.values))
    assert player.picture.value != first


def test_provenance_holds_the_checksum_of_each_artifact(built):
    record = json.loads((built.results / "provenance.json").read_text())
    assert {"commit", "dirty", "config_sha256"} <= set(record)
    assert "numba" in record["packages"]
    for name in ("errors.csv", "figures/fig1.png", "paper.pdf"):
        assert record["sha256"][name] == hashlib.sha256(built.bytes[name]).hexdigest()


@pytest.mark.slow
def test_the_report_of_another_experiment_has_its_pages_and_claims_nothing(built):
    built.run("--report", "report.zip")
    with zipfile.ZipFile(built.root / "report.zip") as report:
        assert {"Fig. 1.html", "Table 1.html"} <= {Path(name).name for name in report.namelist()}
        assert b"These are not the parameters" in report.read("report/report.html")


@pytest.mark.slow
def test_killed_again_and_again_elsewhere_on_one_core_it_ends_with_the_same_bytes(built, tmp_path):
    other = Checkout(tmp_path)
    shutil.copy(built.root / "mine.yaml", other.root)
    for sign in ("runs/fig2/*.npz", "errors/*.csv", "tables/numbers.tex"):
        command = other.command(PDF, "--cores", "1")
        with subprocess.Popen(command, env=other.env, start_new_session=True) as process:
            while not any(other.results.glob(sign)) and process.poll() is None:
                time.sleep(0.002)
            assert process.poll() is None
            os.killpg(process.pid, signal.SIGKILL)
    other.run("--cores", "1")
    assert artifact_bytes(other.results) == built.bytes


@pytest.mark.slow
def test_a_second_run_beside_a_live_one_is_told_so(built):
    hold = f"import sys, {lock.__name__} as m; m.acquire(sys.argv[1]); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", hold, built.results], **pipes) as owner:
        owner.stdout.readline()
        assert f"Another run (process {owner.pid} " in built.run(ok=False)
        owner.kill()
    assert lock.lock_file(built.results).exists()
    output = built.run()
    assert "Nothing to be done" in output
    assert output.splitlines()[-1] == f"PDF: {built.results / 'paper.pdf'}"


@pytest.mark.slow
def test_a_truncated_pdf_or_page_is_made_again_and_nothing_else_is(built):
    for name in ("paper.pdf", "notebooks/convergence.html"):
        os.truncate(built.results / name, 2000)
    remade = {"paper.pdf", "notebooks/convergence.html", "provenance.json", "manifest.tsv"}
    assert built.rebuilt() - {"index.html", "report/front.rst"} == remade  # those link to it
    assert artifact_bytes(built.results) == built.bytes


@pytest.mark.slow
def test_the_user_s_manuscript_is_rebuilt_and_left_as_it_was(built, tmp_path):
    source = shutil.copy(DATA / "manuscript.tex", tmp_path / "their paper.tex")
    built.run("results/original/paper.pdf", "--config", f"manuscript={source}")
    text = pdf_text(built.results / "original/paper.pdf")
    assert text.count("Regenerated by mpdata-pricing, with other parameters") == 4
    assert "BS93" in text
    assert "placeholder" not in text
    assert list(tmp_path.iterdir()) == [source]
    assert source.read_bytes() == (DATA / "manuscript.tex").read_bytes()


@pytest.mark.slow
def test_a_latex_error_or_a_failing_cell_fails_the_build_and_leaves_no_old_file(built):
    built.edit("paper/experiment.tex", "\\end{document}", "\\oops\\end{document}")
    line = (built.root / "paper/experiment.tex").read_text().partition("\\oops")[0].count("\n") + 1
    built.edit("notebooks/one_run.ipynb", "results = Results()", "raise KeyError('on purpose')")
    output = built.run(PDF, "results/notebooks/one_run.html", "--keep-going", ok=False)
    assert f"error: {built.root}/paper/experiment.tex:{line}: Undefined control sequence" in output
    assert "RuleException" not in output
    assert "on purpose" in output
    assert "Error in rule paper, making results/paper.pdf" in output
    assert not (built.results / "paper.pdf").exists()
    assert not (built.results / "notebooks/one_run.html").exists()


@pytest.mark.slow
def test_without_tex_all_else_is_built_and_the_last_line_says_how_to_get_it(built, tmp_path):
    shutil.rmtree(built.results / "figures")
    for tool in ("bash", "sh", "which"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    (tmp_path / "dnf").symlink_to(shutil.which("false"))
    built.env["PATH"] = str(tmp_path)
    output = built.run(PDF, "results/provenance.json", ok=False)
    assert "dnf install texlive" in output.splitlines()[-1]
    assert (built.results / "figures/fig3.png").exists()


@pytest.mark.slow
def test_the_build_that_installs_tex_records_its_pdf_and_the_next_is_idle(built, tmp_path):
    hidden = ("latexmk", "tlmgr", "apt-get", "sudo")
    for folder in built.env["PATH"].split(os.pathsep):
        for tool in Path(folder).iterdir() if os.access(folder, os.R_OK) else []:
            if tool.name not in hidden and not (tmp_path / tool.name).is_symlink():
                (tmp_path / tool.name).symlink_to(tool)
    stand_ins = {
        "apt-get": f"ln -sf '{shutil.which('latexmk')}' '{tmp_path}'",
        "sudo": 'shift; exec "$@"',
    }
    for name, line in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)
    built.env["PATH"] = str(tmp_path)
    (built.results / "paper.pdf").unlink()

    built.run("--dry-run")
    assert not (tmp_path / "latexmk").exists()
    assert "Installing" in built.run()
    assert "paper.pdf" in json.loads((built.results / "provenance.json").read_text())["sha256"]
    assert "Nothing to be done" in built.run()
