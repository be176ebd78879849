"""The schemes that MPDATA is compared with are what their names say."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpdata_replication.config.scheme_files import shipped
from mpdata_replication.core.errors import row
from mpdata_replication.core.file_stepper import FileStepper
from mpdata_replication.core.orders import slope
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run

PLAN = make_plan()
FIG1 = PLAN.points["fig1"]["mpdata_C0.04_L2"]
COURANTS = (0.02, 0.01, 0.005, 0.0025)
FLAT = ((0.0, 0.0), (0.0, 0.0))
BUMP = np.exp(-(np.linspace(-8, 8, 81) ** 2))
RIVALS = [name for name, file in shipped().items() if not file.switches]


def rival_stepper(name, *terms):
    return FileStepper(shipped()[name].path, *terms, {})


def after(steps, name, field, courant, diffusion, edges=FLAT):
    rival = rival_stepper(name, field, courant, diffusion, edges)
    rival.advance(steps)
    return rival.field


@pytest.mark.parametrize(
    ("name", "order"),
    [("crank-nicolson", 2), ("rannacher", 2), ("moving-frame", 2), ("fitted", 1), ("ftcs", 1)],
)
def test_a_rival_has_its_order_in_time(name, order):
    fields = [after(steps, name, BUMP, 6 / steps, 8 / steps) for steps in (64, 128, 256, 512)]
    changes = np.abs(np.diff(fields, axis=0)).max(axis=1)
    assert slope([4, 2, 1], changes) == pytest.approx(order, abs=0.05)


@pytest.mark.parametrize("name", RIVALS)
@pytest.mark.parametrize(
    "contract",
    [{}, {"payoff": "call", "strikes": [125.0], "edges": "log-linear"}],
    ids=["corridor", "call"],
)
def test_a_rival_converges_to_the_formula(name, contract):
    point = replace(FIG1, scheme=name, options=None, **contract)
    rows = [row(run(replace(point, courant=courant))) for courant in COURANTS]
    order = slope([each["dx"] for each in rows], [each["rms"] for each in rows])
    assert order == pytest.approx(1 if name == "upwind-centred" else 2, abs=0.3)


def test_crank_nicolson_is_the_textbook_s_pair_of_matrices():
    courant, diffusion, size = 1.3, 0.4, len(BUMP)
    change = (diffusion + courant / 2) * np.eye(size, k=-1)
    change += (diffusion - courant / 2) * np.eye(size, k=1)
    change -= np.diag(change.sum(axis=1))  # at a flat edge, nothing is drawn from beyond
    step = np.linalg.solve(np.eye(size) - change / 2, np.eye(size) + change / 2)
    expected = np.linalg.matrix_power(step, 40) @ BUMP
    found = after(40, "crank-nicolson", BUMP, courant, diffusion)
    np.testing.assert_allclose(found, expected, atol=1e-13)


@pytest.mark.parametrize("sign", [1, -1])
def test_van_leer_s_step_is_sweby_s_form_with_van_leer_s_limiter(sign):
    field, courant = np.random.default_rng(0).random(30), 0.3
    padded = np.pad(field, 2, "edge")
    ahead, behind = np.diff(padded)[1:-1], np.diff(padded)[:-2]
    ratio = np.divide(behind, ahead, out=np.zeros_like(ahead), where=ahead != 0)
    limiter = (ratio + np.abs(ratio)) / (1 + np.abs(ratio))
    fluxes = courant * padded[1:-2] + courant * (1 - courant) / 2 * limiter * ahead
    found = after(1, "van-leer", field[::sign], sign * courant, 0.0)[::sign]
    np.testing.assert_allclose(found, field - np.diff(fluxes), atol=1e-15)


@given(
    rises=st.lists(st.floats(0, 1), min_size=3, max_size=20),
    courant=st.floats(-1, 1),
    diffusion=st.floats(0, 0.5),
)
def test_van_leer_keeps_a_staircase_monotone(rises, courant, diffusion):
    assert np.diff(after(7, "van-leer", np.cumsum(rises), courant, diffusion)).min() > -1e-13


@pytest.mark.parametrize("cells", [7, -7])
def test_the_moving_frame_carries_a_jump_without_smearing_it(cells):
    jump = np.repeat([0.0, 1.0], 20)
    expected = np.repeat([0.0, 1.0], [20 + cells, 20 - cells])
    found = after(10, "moving-frame", jump, cells / 10, 0.0)
    np.testing.assert_allclose(found, expected, atol=1e-12)


def test_the_fitted_scheme_keeps_the_steady_solution_whatever_the_peclet_number():
    steady = np.exp(5.0 * np.arange(-8, 1))  # exp(u x / nu), at a cell Péclet number of 5
    edges = ((np.exp(-5), 0.0), (np.exp(5), 0.0))
    fitted, centred = (after(1, name, steady, 0.05, 0.01, edges) for name in ("fitted", "ftcs"))
    np.testing.assert_allclose(fitted, steady, atol=1e-12)
    assert np.abs(centred - steady).max() > 1e-3


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_s_steps_can_be_taken_in_several_calls(name):
    rival = rival_stepper(name, BUMP, 0.3, 0.2, FLAT)
    for steps in (1, 3, 5):
        rival.advance(steps)
    np.testing.assert_allclose(rival.field, after(9, name, BUMP, 0.3, 0.2), atol=1e-14)


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_prices_an_american_put_as_mpdata_does_or_refuses_it(name):
    put = replace(PLAN.points["as_described"]["mpdata_T0.5_S100_C0.005_L2"], lambda2=2.2)
    if shipped()[name].early_exercise:
        found = row(run(replace(put, scheme=name, options=None)))["price"]
        assert found == pytest.approx(row(run(put))["price"], abs=0.03)
    else:
        with pytest.raises(ValueError, match="no early exercise"):
            run(replace(put, scheme=name, options=None))
