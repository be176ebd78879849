"""`snakemake --cores N` has the bar, the summary, dotted keys, short errors and a quick Ctrl-C."""

import re
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from checkout import Checkout
from helpers import ROOT

from mpdata_replication.core.run_file import load_run
from mpdata_replication.csv_files import read_csv, write_csv
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.harness.summary import summary

ERRORS = "results/errors.csv"


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "checkout", plain=True)


@pytest.mark.slow
def test_dotted_keys_work_and_a_pipe_gets_a_few_lines_with_a_warning_of_a_stalled_sweep(checkout):
    call = ("contract.payoff=call", "contract.strikes=100", "edges=zero-gradient")
    output = checkout.run("results/tables/orders.csv", "--config", *(f"european.{x}" for x in call))
    assert load_run(next(checkout.results.glob("runs/fig2/*"))).point.payoff == "call"
    shares = [int(share) for share in re.findall(r"^ *(\d+)% ", output, re.MULTILINE)]
    assert 3 <= len(shares) == len({share // 10 for share in shares})
    assert len(output.splitlines()) < 20
    assert "Warning: In fig2 the error does not fall" in output
    assert output.splitlines()[-1] == f"Results: {checkout.results}"


@pytest.mark.slow
@pytest.mark.parametrize("columns", [50, 100])
def test_a_terminal_gets_one_bar_that_fits_it(checkout, columns):
    screen = checkout.run_at_a_terminal("results/figures/fig2.png", columns=columns)
    frames = [frame for frame in re.split(r"[\r\n]", screen) if "%|" in frame]
    assert frames
    for frame in frames:
        assert len(frame) <= columns
        assert re.fullmatch(r" *\d+%\|.{10}\| \d\d:\d\d gone, (\?|\d\d:\d\d) left.*", frame)
    assert screen.count("\n") == 3  # the profile in use, how long it took, where the results are


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--config", "european.market.volatilty=0.3"], "did you mean european.market.volatility"),
        pytest.param(["verify"], "verify is for the paper's experiment", marks=pytest.mark.slow),
    ],
)
def test_a_mistake_takes_one_line_and_makes_nothing(checkout, arguments, said):
    _profile_in_use, line = checkout.run(*arguments, ok=False).splitlines()
    assert said in line
    assert not checkout.results.exists()


@pytest.mark.slow
def test_ctrl_c_stops_a_long_run_and_the_next_build_carries_on(checkout):
    """Left alone, the last of these runs would take many minutes."""
    long = ("fig2.schemes=mpdata", "fig2.courant=[0.04, 0.00002]", "limits.cell_steps=1e15")
    command = checkout.command(ERRORS, "--config", *long)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(
        command,
        cwd=checkout.root,
        env=checkout.env,
        preexec_fn=hear_ctrl_c,  # noqa: PLW1509
        **pipes,
    ) as process:
        try:
            while process.poll() is None and "errors/table1.csv" not in receipts(checkout):
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            process.send_signal(signal.SIGINT)
            output = process.communicate(timeout=30)[0]
        finally:
            process.kill()
    assert process.returncode == 130
    assert output.splitlines()[-1].startswith("Interrupted. Run the same command")
    assert "Traceback" not in output
    rebuilt = checkout.rebuilt(ERRORS)
    assert not any("table1" in name for name in rebuilt)
    assert set(read_csv(checkout.root / ERRORS)["study"]) >= {"fig2", "table1"}


def hear_ctrl_c():
    """A test suite that runs in the background ignores SIGINT, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def receipts(checkout):
    return "".join(path.read_text() for path in checkout.results.glob(".receipts/[!.]*"))


def test_the_summary_has_the_verdicts_only_when_they_are_new_and_ends_with_the_pdf(tmp_path):
    claims = {"claim": ["1. Small", "2. Smooth"], "verdict": ["partly", "reproduced"]}
    write_csv(tmp_path / "claims.csv", pd.DataFrame(claims | {"holds_for": ["calls", ""]}))
    built = [tmp_path / "paper.pdf", tmp_path / "claims.csv"]
    words = " ".join(summary(make_plan(), tmp_path, built, remade=built).split())
    assert "hold: 2. Smooth These hold in part: 1. Small holds: calls" in words
    assert words.endswith(f"PDF: {tmp_path / 'paper.pdf'}")
    assert "Small" not in summary(make_plan(), tmp_path, built, remade=[])


def test_a_snakemake_without_our_package_is_told_what_to_run(tmp_path):
    program = f"""
import sys
sys.path = [entry for entry in sys.path if not entry.endswith("workflow")]
sys.modules["mpdata_replication"] = None
from snakemake.cli import main
main(["-n", "-d", {str(tmp_path)!r}])
"""
    command = [sys.executable, "-c", program]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert "run ./reproduce" in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr


@pytest.mark.slow
def test_another_workflow_in_the_same_environment_is_left_alone(tmp_path):
    (tmp_path / "Snakefile").write_text("print('got', config)\nrule all:\n    input: []\n")
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--config", "size=3"]
    assert "got {'size': 3}" in subprocess.check_output(command, cwd=tmp_path, text=True)


@pytest.mark.slow
def test_without_the_default_profile_a_damaged_result_is_still_made_again(checkout):
    arguments = ("results/errors/fig1.csv", "--workflow-profile", "none")
    checkout.run(*arguments)
    whole = (path := checkout.root / arguments[0]).read_bytes()
    path.write_bytes(whole[:-9])
    checkout.run(*arguments)
    assert path.read_bytes() == whole
