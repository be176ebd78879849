"""The control without the pseudo-velocity, and the study that compares the two."""

from dataclasses import replace

import numpy as np
import pytest
from in_memory import built
from numpy_scheme import step

from mpdata_pricing import BlackScholes, Call, Option, Put, advect, solve
from mpdata_pricing.transport.edges import ZERO_GRADIENT
from mpdata_replication.config.scheme_files import shipped
from mpdata_replication.core.file_stepper import FileStepper
from mpdata_replication.core.orders import slope
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run
from mpdata_replication.studies import pseudo_velocity


def control(field, edges):
    return FileStepper(shipped()["wind-then-diffusion"].path, field, 0.1, 0.25, edges, {})


@pytest.fixture(scope="module")
def evidence():
    return built(pseudo_velocity.STUDY)


@pytest.fixture(scope="module")
def table(evidence):
    return evidence.table(pseudo_velocity.TABLE)


def test_a_step_is_mpdata_for_the_wind_and_then_a_three_point_average():
    psi = np.random.default_rng(0).random(30)
    stepper = control(psi, (ZERO_GRADIENT, ZERO_GRADIENT))
    stepper.advance(5)
    for _ in range(5):
        psi = np.convolve(np.pad(step(psi, 0.1, np.inf), 1, "edge"), [0.25, 0.5, 0.25], "valid")
    np.testing.assert_allclose(stepper.field, psi, atol=1e-13)


def test_both_schemes_of_a_row_ran_on_one_grid(evidence):
    rows = evidence.rows(pseudo_velocity.NAME).query("variant not in ('cash', 'parity')")
    grids = rows[["variant", "spot", "dx", "dt", "cells", "reference_price"]].to_numpy()
    assert (grids[::2] == grids[1::2]).all()
    assert (rows["scheme"].to_numpy()[::2] == "mpdata").all()


@pytest.mark.parametrize("side", ["paper", "control"])
def test_both_schemes_are_of_about_second_order(table, side):
    curves = table.query("variant == 'corridor' and lambda2 <= 4").groupby("lambda2")
    orders = [slope(curve["dx"], curve[f"{side}_rms"]) for _, curve in curves]
    assert orders == pytest.approx([1.95] * len(curves), abs=0.25)


def test_at_lambda2_of_2_only_the_control_is_monotone_wherever_the_strike_lies(table):
    rows = table[table["variant"] == "placement"]
    cells = np.log(rows["spot"] / 125) / rows["dx"]
    np.testing.assert_allclose(cells, np.tile(np.arange(1, 8) / 8, 2))
    assert (rows["paper_worst_oscillation"] > 0).all()
    assert (table["control_worst_oscillation"] == 0).all()


def test_the_pseudo_velocity_loses_on_the_corridor_at_lambda2_of_2_and_wins_on_linear_payoffs(
    table,
):
    assert (table.query("variant == 'corridor' and lambda2 == 2")["ratio_rms"] > 1.5).all()
    assert (table.query("variant in ('forward', 'call')")["ratio_rms"] < 0.8).all()
    assert (
        table.query("variant == 'corridor' and lambda2 == 8")["ratio_rms"].between(0.85, 1.15).all()
    )


def test_cash_changes_mpdata_s_price_and_leaves_a_linear_scheme_s_alone():
    (fig1,) = make_plan().points["fig1"].values()

    def change(point):
        return np.abs(run(replace(point, cash=1.0)).values - run(point).values).max()

    assert change(fig1) > 0.1
    assert change(replace(fig1, scheme="ftcs", options=None)) < 1e-12


def test_with_no_wind_and_ever_more_cash_a_step_of_mpdata_tends_to_one_of_ftcs():
    psi = np.random.default_rng(0).random(30)
    ftcs = np.convolve(np.pad(psi, 1, "edge"), [0.2, 0.6, 0.2], "valid")
    gaps = [
        np.abs(advect(psi + cash, 0.0, 1, diffusion=0.2) - cash - ftcs).max() for cash in (1e2, 1e4)
    ]
    assert gaps[0] / gaps[1] == pytest.approx(100, rel=0.05)  # the gap goes as 1 / cash


def test_the_table_of_parity_is_what_solve_gives(evidence):
    market, grid = BlackScholes(125, 0.008, 0.6), {"courant": 0.04, "lambda2": 2}
    call, put = (
        solve(Option(payoff(125), 0.5), market, domain=(10, 2000), **grid).price
        for payoff in (Call, Put)
    )
    parity = evidence.table(pseudo_velocity.PARITY_TABLE).set_index(["grid", "scheme"])
    forward = 125 - 125 * np.exp(-0.008 * 0.5)
    assert parity["parity_error"]["fig1", "mpdata"] == pytest.approx(call - put - forward)
