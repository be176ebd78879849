"""The sawtooth in Table 1's longest puts amplifies the last bit of the grid's prices."""

import numpy as np
import pytest

from mpdata_pricing.solver.grid import Grid
from mpdata_replication.core.errors import row
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.runners import run

# The one run whose error does not print as it does in the paper, which has -13.0.
POINT = make_plan().points["table1"]["mpdata_T3_S100_C0.005_L2"]


def test_a_run_does_not_depend_on_the_last_bit_of_numpys_exp(monkeypatch):
    before, exp = run(POINT), np.exp
    monkeypatch.setattr(np, "exp", lambda x: np.nextafter(exp(x), np.inf))
    np.testing.assert_array_equal(run(POINT).values, before.values)


def test_round_off_decides_the_one_digit_that_differs_from_the_papers(monkeypatch):
    spots, errors, prices = POINT.make_grid().spots, [], []
    for seed in range(1, 41):
        # One node in twenty is moved, as when one library's exp is swapped for another's.
        moves = np.random.default_rng(seed).choice([-1, 0, 1], len(spots), p=[0.025, 0.95, 0.025])
        monkeypatch.setattr(Grid, "spots", spots + moves * np.spacing(spots))
        measured = row(run(POINT, **STUDIES["table1"].terms))
        errors.append(np.log2(measured["error"]))
        prices.append(measured["price"])
    assert set(np.round(errors, 1)) == {-13.0, -13.1}
    assert errors == pytest.approx([-13.05] * 40, abs=0.005)
    assert np.ptp(prices) < 1e-10
