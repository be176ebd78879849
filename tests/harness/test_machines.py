"""Other people's machines: profiles, Slurm, read-only folders, and other Snakemakes."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from checkout import Checkout, read_only
from helpers import ROOT, TINY, pdf_text

from mpdata_pricing import cli
from mpdata_replication.documents import latexmk, tex_live
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.files import PipelineError
from mpdata_replication.harness import launch, targets
from mpdata_replication.harness.command_line import read_layers
from mpdata_replication.harness.jobs import in_a_process
from mpdata_replication.harness.launch import parse_command


def python(code, *before, **options):
    command = [*before, sys.executable, "-c", code]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    return (done.stdout + done.stderr).strip()


def programs(folder, **scripts):
    folder.mkdir(exist_ok=True)
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)


@pytest.mark.parametrize(
    "keys",
    [
        "configfile: tiny.yaml\nconfig: {results: '2024', european: {market: {rate: 0.01}}}",
        "configfiles: [tiny.yaml]\nconfig: [results=2024, european.market.rate=0.01]",
    ],
)
def test_a_profile_s_settings_hold_and_the_command_line_adds_to_them(keys, tmp_path, monkeypatch):
    (profile := tmp_path / "mine").mkdir()
    overruled = "european: {market: {rate: 0.02}}\n"
    (profile / "tiny.yaml").write_text(TINY.read_text() + overruled)
    (profile / "config.yaml").write_text(f"{keys}\ncores: 7\n")
    monkeypatch.chdir(tmp_path)
    words = ["--profile", "mine", "--config", "fig2.lambda2=3"]
    parser, options = parse_command(tmp_path / "study", words)
    settings = make_plan(*read_layers(options, parser)).settings
    assert (settings["results"], settings["european"]["market"]["rate"]) == ("2024", 0.01)
    assert (settings["fig2"]["courant"], settings["fig2"]["lambda2"]) == ([0.04, 0.02], [3])
    assert options.cores == 7
    assert options.force_use_threads  # the workflow's own profile still applies


@pytest.mark.parametrize("words", [["--profile", "profiles/slurm"], ["--profile=profiles/slurm"]])
def test_the_shipped_profile_is_found_with_no_checkout(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert parse_command(tmp_path, words)[1].executor == "slurm"
    with pytest.raises(PipelineError, match="profiles/slurn"):
        parse_command(tmp_path, [word.replace("slurm", "slurn") for word in words])


@pytest.mark.slow
@pytest.mark.parametrize("plain", [True, False])
def test_a_group_asks_for_one_small_job_on_any_login_node_and_a_refusal_is_shown(plain, tmp_path):
    checkout = Checkout(tmp_path / "checkout", plain=plain)
    refuse = 'echo "sbatch: error: quota exceeded" >&2; exit 1'
    others = dict.fromkeys(("sacct", "sacctmgr", "scancel", "scontrol", "squeue", "srun"), "")
    programs(tmp_path / "bin", sbatch=refuse, sinfo="echo 'trial*'", **others)
    (checkout.root / "src/sitecustomize.py").write_text(
        "import os; os.cpu_count = lambda: 64; os.sched_getaffinity = lambda _: set(range(64))"
    )
    checkout.env["PATH"] = f"{tmp_path / 'bin'}:{os.environ['PATH']}"
    flags = "--slurm-status-command squeue --slurm-no-account --profile=profiles/slurm"
    quick = "--slurm-init-seconds-before-status-checks 1 --seconds-between-status-checks 1"
    output = checkout.run("results/errors/fig2.csv", *f"{flags} {quick}".split(), ok=False)
    (log,) = checkout.root.glob(".snakemake/log/*.log")
    assert "quota exceeded" in output
    assert "quota exceeded" in log.read_text()
    asked = re.findall(r"(?:-t|--mem|--cpus-per-task)[ =]'?(\d+)", output)
    assert asked == ["4", "500", "1"]  # a minute for each of the four runs


@pytest.mark.slow
def test_a_file_server_whose_clock_is_behind_fails_no_job(tmp_path):
    checkout = Checkout(tmp_path)
    (checkout.root / "src/sitecustomize.py").write_text(
        "import time\n"
        "seconds, nanoseconds = time.time, time.time_ns\n"
        "time.time = lambda: seconds() + 120\n"
        "time.time_ns = lambda: nanoseconds() + 120 * 10**9\n"
    )
    checkout.run("results/errors/fig1.csv")
    (checkout.results / "errors/fig1.csv").write_text("damaged")
    assert checkout.rebuilt("results/errors/fig1.csv") == {"errors/fig1.csv", "manifest.tsv"}


@pytest.mark.slow
def test_under_a_latin_1_locale_the_summary_comes_with_no_traceback(tmp_path):
    make = ["localedef", "--inputfile=POSIX", "--charmap=ISO-8859-1", tmp_path / "latin1"]
    if not shutil.which("localedef") or subprocess.run(make, check=False).returncode > 1:
        pytest.skip("this needs localedef, and the sources of the locales")
    checkout = Checkout(tmp_path / "checkout")
    checkout.env |= {"LOCPATH": str(tmp_path), "LC_ALL": "latin1", "PYTHONUTF8": "0"}
    output = checkout.run("scorecard", "--config", "scorecard.schemes=ftcs")
    assert r"\u03bb" in output  # λ
    assert "Traceback" not in output


def test_a_kernel_follows_its_callees_in_any_cache_and_runs_with_none(tmp_path):
    (package := tmp_path / "frozen/solver").mkdir(parents=True)
    shutil.copy(ROOT / "src/mpdata_pricing/transport/compilation.py", package)
    (package / "main.py").write_text(
        "from .compilation import kernel\nfrom .callee import f\ng = kernel(lambda: f())"
    )

    def answer(number, home):
        (package / "callee.py").write_text(
            f"from solver.compilation import jitable\nf = jitable(lambda: {number})"
        )
        with read_only(package.parent) as unprivileged:
            code, env = "from solver.main import g; print(g())", {"HOME": str(home)}
            return python(code, *unprivileged, cwd=package.parent, env=env)

    assert [answer(1, tmp_path), answer(2, tmp_path)] == ["1", "2"]
    assert list(tmp_path.glob(".cache/numba/*/*.nbi"))
    assert answer(3, package / "nonexistent") == "3"


@pytest.mark.slow
def test_a_read_only_checkout_with_no_home_builds_into_a_folder_that_it_is_given(tmp_path):
    checkout = Checkout(tmp_path / "checkout")
    checkout.env = {key: checkout.env[key] for key in ("PATH", "PYTHONPATH")}
    checkout.env["HOME"] = str(checkout.root / "nonexistent")
    with read_only(checkout.root) as unprivileged:
        (line,) = checkout.run(ok=False, before=unprivileged).splitlines()
        output = checkout.run("--config", f"results={tmp_path}/out", before=unprivileged)
    assert "--config results=" in line
    assert "nonexistent" not in output
    assert (tmp_path / "out/paper.pdf").is_file()


def test_a_tex_live_of_the_user_s_own_is_mended_with_tlmgr(tmp_path, monkeypatch):
    programs(tmp_path, tlmgr="", env=f"echo >{tmp_path}/installing", sudo="", **{"apt-get": ""})
    monkeypatch.setenv("PATH", str(tmp_path))
    assert not tex_live.ensure()
    assert not (tmp_path / "installing").exists()
    assert "tlmgr install" in tex_live.advice()


def test_conda_s_tex_neither_hides_a_working_one_nor_is_advised(tmp_path, monkeypatch):
    (tmp_path / "conda-meta").mkdir()
    programs(
        tmp_path / "bin", **dict.fromkeys(("kpsewhich", "latexmk", "pdflatex", "tlmgr"), "exit 1")
    )
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{os.environ['PATH']}")
    (tmp_path / "a.tex").write_text(r"\documentclass{article}\begin{document}Set\end{document}")
    latexmk.typeset([tmp_path / "a.tex"], tmp_path / "a.pdf", tmp_path / "log")
    assert "Set" in pdf_text(tmp_path / "a.pdf")

    (system := tmp_path / "system").mkdir()
    programs(system / "bin", **{"apt-get": ""})
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}:{system / 'bin'}")
    assert not tex_live.is_installed()
    assert re.search(r"texlive-core cannot typeset.*\n.*apt-get install", tex_live.advice())


@pytest.mark.parametrize(
    ("words", "folder", "rest"),
    [
        ("verify", ".", "verify"),
        ("paper -n", ".", "paper -n"),  # though a checkout has a folder of that name
        ("results/figures/fig2.png", ".", "results/figures/fig2.png"),
        ("./verify", "verify", ""),
        ("study verify", "study", "verify"),
    ],
)
def test_a_target_is_not_taken_for_a_folder(words, folder, rest, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(launch, "reproduce", lambda path, arguments: (str(path), arguments))
    assert cli.main(["reproduce", *words.split()]) == (folder, rest.split())


@pytest.mark.slow
def test_every_rule_that_snakemake_offers_is_known_as_a_target(tmp_path):
    command = [sys.executable, "-m", "mpdata_pricing", "reproduce", "--list-target-rules"]
    listed = subprocess.check_output(command, cwd=tmp_path, text=True)
    names = re.findall(r"^\w+", listed, re.MULTILINE)
    assert "verify" in names
    assert [name for name in names if not targets.is_target(name)] == []


def test_a_job_in_a_process_of_its_own_reports_its_fault():
    with pytest.raises(PipelineError, match=r"No module named mpdata_replication\.absent"):
        in_a_process("absent")
