"""An edit remakes all that it affects, and only an edit to the solver runs the solver again."""

from pathlib import Path

import pytest
from checkout import Checkout
from helpers import pdf_text

from mpdata_replication.csv_files import read_csv

PDF, ERRORS = "results/paper.pdf", "results/errors.csv"
FIG2, BATCH = "results/errors/fig2.csv", "results/errors/scorecard_linearity.csv"
SMALL_CONTEST = ("checks.rivals.courant=0.04", "checks.rivals.peclet=[1, 4]")
SCHEME = """
from helper import SHARE
NAME = "First name"
LOOK = {"color": "red"}
CONTEST = "drawn"
def step(psi, courant, diffusion, pad):
    p = pad(psi, 1)
    return psi - courant * (p[2:] - p[:-2]) / 2 + SHARE * diffusion * (p[2:] - 2 * psi + p[:-2])
"""
LIBRARY, PIPELINE = "src/mpdata_pricing", "workflow/mpdata_replication"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    checkout = Checkout(tmp_path_factory.mktemp("reruns") / "checkout")
    checkout.run(ERRORS)
    return checkout


@pytest.fixture
def checkout(shared):
    with shared.borrowed():
        yield shared


def runs(names):
    return {name for name in names if name.startswith("runs/")}


def test_no_comment_claim_study_or_plot_runs_a_solver_job(checkout):
    for folder in (LIBRARY, PIPELINE):
        for path in (checkout.root / folder).rglob("*.py"):
            path.write_text(path.read_text() + "# reworded\n")
    checkout.edit(f"{LIBRARY}/transport/line/kernel.py", '"""', '"""Reworded. ')
    for folder in ("claims", "checks", "studies", "investigations", "replication"):
        for path in (checkout.root / PIPELINE / folder).rglob("*.py"):
            path.write_text(path.read_text() + "EDITED = True\n")
    rebuilt = checkout.rebuilt(ERRORS)
    assert "errors.csv" in rebuilt
    assert not runs(rebuilt)


@pytest.mark.slow
def test_a_run_of_a_study_with_one_job_is_made_by_name_and_is_mended_with_its_errors(checkout):
    checkout.run(BATCH)
    first, second = sorted((checkout.results / "runs" / Path(BATCH).stem).iterdir())[:2]
    whole = {path: path.read_bytes() for path in (first, second)}
    for path in whole:
        path.write_bytes(b"damaged")
    name = str(first.relative_to(checkout.results))
    assert runs(checkout.rebuilt(f"results/{name}")) == {name}
    checkout.run(BATCH)
    assert {path: path.read_bytes() for path in whole} == whole


def with_a_scheme(checkout):
    (checkout.root / "helper.py").write_text("SHARE = 1.0\n")
    (checkout.root / "mine.py").write_text(SCHEME)
    keys = "schemes: {mine: {file: mine.py}}\nfig2: {schemes: [mpdata, mine], "
    checkout.edit("mine.yaml", "fig2: {", keys)


@pytest.mark.slow
def test_an_edit_to_a_scheme_s_helper_reruns_that_scheme_alone(checkout):
    with_a_scheme(checkout)
    checkout.run(FIG2)
    before = read_csv(checkout.root / FIG2).set_index("point")["error"]
    checkout.edit("helper.py", "1.0", "0.9")
    ours = {name for name in before.index if name.startswith("mine")}
    assert runs(checkout.rebuilt(FIG2)) == {f"runs/fig2/{name}.npz" for name in ours}
    after = read_csv(checkout.root / FIG2).set_index("point")["error"]
    assert set(before.index[before != after]) == ours


@pytest.mark.slow
def test_a_scheme_s_name_look_and_part_in_the_contest_reach_its_table_and_figure(checkout):
    with_a_scheme(checkout)
    figure, table = "results/figures/rivals.pdf", "results/tables/entrants.csv"
    settings = ("--config", *SMALL_CONTEST)
    checkout.run(figure, *settings)
    checkout.edit("mine.py", "First name", "Second name")
    checkout.run(figure, *settings)
    assert "Second name" in (checkout.root / table).read_text()
    assert "Second name" in pdf_text(checkout.root / figure)
    before = (checkout.root / figure).read_bytes()
    checkout.edit("mine.py", "red", "green")
    checkout.run(figure, *settings)
    assert (checkout.root / figure).read_bytes() != before
    checkout.edit("mine.py", "drawn", "entered")
    checkout.run(figure, *settings)
    assert "Second name" not in pdf_text(checkout.root / figure)


@pytest.mark.slow
def test_a_worker_that_dies_fails_its_job_in_plain_words(checkout):
    with_a_scheme(checkout)
    checkout.edit("helper.py", "SHARE", "import os; os._exit(1); SHARE")
    output = checkout.run(FIG2, ok=False)
    assert "error: a job's process crashed" in output
    assert "Traceback" not in output


def test_a_build_with_nothing_to_do_loads_neither_the_compiler_nor_the_plotter(checkout):
    checkout.env |= {"PYTHONPROFILEIMPORTTIME": "1"}
    loaded = {line.rpartition("|")[2].strip() for line in checkout.run(ERRORS).splitlines()}
    assert "mpdata_replication.experiment.plan" in loaded
    assert not loaded & {"numba", "matplotlib", "QuantLib"}


@pytest.mark.slow
@pytest.mark.parametrize("notebook", ["one_run", "convergence", "american_put"])
def test_a_notebook_reads_only_what_is_made_before_it(checkout, notebook):
    checkout.run(f"alone/notebooks/{notebook}.html", "--config", "results=alone")
    assert "<img" in (checkout.root / f"alone/notebooks/{notebook}.html").read_text()


@pytest.mark.slow
def test_adding_a_point_runs_it_and_removing_it_drops_its_row(checkout):
    before = (checkout.results / "errors.csv").read_bytes()
    checkout.edit("mine.yaml", "[90, 100]", "[90, 100, 110]")
    added = {f"runs/table1/mpdata_T0.25_S110_C{courant}_L2.npz" for courant in (0.04, 0.02)}
    assert runs(checkout.rebuilt(ERRORS)) == added
    assert 110 in set(read_csv(checkout.results / "errors.csv")["spot"])
    checkout.edit("mine.yaml", "[90, 100, 110]", "[90, 100]")
    assert not runs(checkout.rebuilt(ERRORS))
    assert (checkout.results / "errors.csv").read_bytes() == before


@pytest.mark.slow
def test_changing_a_parameter_reruns_just_the_points_that_have_it(checkout):
    checkout.edit("mine.yaml", "table1:", "american: {market: {rate: 0.07}}\ntable1:")
    assert [name.split("/")[1] for name in runs(checkout.rebuilt(ERRORS))] == ["table1"] * 4


@pytest.mark.slow
def test_editing_a_compiled_callee_reruns_every_run_with_the_new_code(checkout):
    before = read_csv(checkout.results / "errors.csv")
    checkout.edit(f"{LIBRARY}/transport/formulae.py", "-2.0 * diffusion", "-1.9 * diffusion")
    assert len(runs(checkout.rebuilt(ERRORS))) == len(before)
    assert (read_csv(checkout.results / "errors.csv")["error"] != before["error"]).all()


@pytest.mark.slow
def test_a_document_counts_by_its_content_and_a_library_by_its_version(checkout):
    checkout.run(PDF)
    before = (checkout.results / "paper.pdf").read_bytes()
    checkout.edit("paper/preamble.tex", "\\usepackage", "\\linespread{2}\\usepackage")
    remade = {"tables/numbers.tex", "tables/sources.csv", "paper.pdf", "manifest.tsv"}
    assert checkout.rebuilt(PDF) == remade
    assert (checkout.results / "paper.pdf").read_bytes() != before

    checkout.edit("paper/preamble.tex", "\\linespread{2}", "")
    (record := checkout.root / "src/matplotlib-99.dist-info").mkdir()  # ahead on the path
    (record / "METADATA").write_text("Name: matplotlib\nVersion: 99\n")
    rebuilt = checkout.rebuilt(PDF)
    assert {"figures/fig1.pdf", "figures/fig3.png"} <= rebuilt
    assert "errors.csv" not in rebuilt
    assert (checkout.results / "paper.pdf").read_bytes() == before


@pytest.mark.slow
def test_forcing_a_rule_remakes_what_follows_from_it(checkout):
    rebuilt = checkout.rebuilt(ERRORS, "--forcerun", "measure")
    assert {"errors/fig2.csv", "errors.csv"} <= rebuilt
    assert not runs(rebuilt)
