"""The scorecard, on schemes whose scores theory gives."""

from pathlib import Path

import pandas as pd
import pytest
from checkout import Checkout

from mpdata_replication.core.errors import row
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.csv_files import read_csv
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import PipelineError
from mpdata_replication.runners import run
from mpdata_replication.studies import scorecard, scorecard_table

HEAD = "def step(psi, courant, diffusion, pad):\n"
CENTRED = """\
def change(psi, courant, diffusion, pad):
    west, east = pad(psi, 1)[:-2], pad(psi, 1)[2:]
    return courant / 2 * (west - east) + diffusion * (west - 2 * psi + east)
"""
HEUN = (
    CENTRED
    + HEAD
    + "    first = psi + change(psi, courant, diffusion, pad)\n"
    + "    return (psi + first + change(first, courant, diffusion, pad)) / 2\n"
)


def scored(*overrides):
    """The scorecard of a config, made in this process."""
    plan = make_plan(*overrides)
    evidence = Evidence(Path("nowhere"), plan.settings)
    for study in scorecard.CHECKS:
        runs = [run(point, **STUDIES[study].terms) for point in plan.points_of(study).values()]
        evidence.stored[study] = runs
        evidence.tables[f"errors/{study}.csv"] = pd.DataFrame(map(row, runs))
    return scorecard.table(evidence)[0]


def scored_file(folder, source, *overrides):
    (folder / "mine.py").write_text(source)
    schemes = {"mine": {"file": str(folder / "mine.py")}}
    return scored({"schemes": schemes, "scorecard": {"schemes": ["mine"]}}, *overrides)


@pytest.fixture(scope="module")
def card(results):
    return results.table(scorecard.TABLE).set_index("scheme")


@pytest.mark.parametrize(
    ("scheme", "orders"),
    [("ftcs", (2, 1, 1)), ("crank-nicolson", (2, 2, 2)), ("upwind", (1, 1, 1))],
)
def test_a_textbook_scheme_has_its_orders(card, scheme, orders):
    found = card.loc[scheme, ["order_in_space", "order_in_time", "order_together"]]
    assert list(found) == pytest.approx(orders, abs=0.06)


def test_a_mid_step_velocity_gives_second_order_only_as_cells_and_steps_shrink_together(card):
    found = card.loc["mid-step", ["order_in_time", "order_together"]]
    assert list(found) == pytest.approx([1, 2], abs=0.1)


def test_only_the_linear_schemes_add_up_and_none_of_second_order_stays_monotone(card):
    linear = card.loc[["ftcs", "crank-nicolson", "richardson"]]
    assert linear["nonlinearity"].max() < 1e-12
    assert card.loc["mpdata", "nonlinearity"] > 1e-4
    assert (linear["oscillation"] > 0).all()  # Godunov's theorem
    assert list(card.loc["van-leer", ["lowest", "oscillation"]]) == [0, 0]


def test_the_limits_of_stability_are_von_neumann_s_and_the_paper_s(card):
    assert list(card.loc[["ftcs", "mpdata", "crank-nicolson"], "stable_from"]) == [1, 2, 0.1]


def test_the_error_for_the_work_is_the_contest_s(card, results):
    contest = results.table("errors/work_precision.csv").set_index("point")["max_error"]
    for scheme in ("mpdata", "ftcs"):
        expected = contest[f"corridor_C0.04_16384_{scheme}"]
        assert card.loc[scheme, "error_for_work"] == pytest.approx(expected, rel=0.2)


def test_a_user_s_runge_kutta_scheme_is_second_order_in_a_market_with_no_drift(tmp_path):
    market = {"european": {"market": {"rate": 0.02, "volatility": 0.2}}}
    (found,) = scored_file(tmp_path, HEUN, market).itertuples()
    orders = [found.order_in_space, found.order_in_time, found.order_together]
    assert orders == pytest.approx([2, 2, 2], abs=0.06)
    assert (found.stable_from, found.fault) == (1, "")


def test_a_scheme_that_blows_up_gets_cells_that_say_so(tmp_path):
    table = scored_file(tmp_path, HEAD + "    return 3 * psi\n")
    assert set(table[list(scorecard_table.HEADINGS)].iloc[0]) == {"blew up"}


def test_a_scheme_that_cannot_take_one_check_is_scored_in_the_others(tmp_path):
    source = HEUN.replace(HEAD, HEAD + "    assert abs(courant) < 0.1, 'too much wind'\n")
    table = scored_file(tmp_path, source)
    assert table["oscillation"].item() == "cannot run"
    assert table["order_in_space"].item() == pytest.approx(2, abs=0.06)
    assert "too much wind" in scorecard_table.to_text(table)


def test_a_scheme_that_never_runs_is_an_error_with_its_line(tmp_path):
    with pytest.raises(PipelineError, match=r"mine\.py, line 2: NameError"):
        scored_file(tmp_path, HEAD + "    return wnid\n")


@pytest.mark.slow
def test_the_target_prints_each_file_of_the_config_beside_the_usual_schemes(tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "heun.py").write_text(HEUN)
    config = "schemes: {heun: {file: heun.py}}\neuropean: {market: {rate: 0.02, volatility: 0.2}}"
    (tmp_path / "mine.yaml").write_text(config)
    said = checkout.run("scorecard")
    table = read_csv(checkout.results / scorecard.TABLE)
    assert list(table["scheme"]) == [*scorecard.PAPERS, *scorecard.OURS, *scorecard.RIVALS, "heun"]
    assert "\nheun " in said
    assert (checkout.results / "figures/scorecard.png").is_file()
