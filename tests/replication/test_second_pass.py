"""The five-point scheme, and the smoothing and the extrapolation that give fourth order."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpdata_replication.config.scheme_files import shipped
from mpdata_replication.core.errors import row
from mpdata_replication.core.file_stepper import FileStepper
from mpdata_replication.core.orders import slope
from mpdata_replication.core.smoothing import smoothed
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run
from mpdata_replication.schemes.fourth_order import target_weights

(FIG1,) = make_plan().points["fig1"].values()
FLAT = ((0.0, 0.0), (0.0, 0.0))
SHARES = st.floats(0, 1)


def fourth_order(field, courant, diffusion):
    return FileStepper(shipped()["fourth-order"].path, field, courant, diffusion, FLAT, {})


@given(st.floats(-0.5, 0.5), st.floats(0, 0.25))
def test_the_five_point_target_moves_a_cell_by_the_moments_of_a_normal_law(courant, diffusion):
    spike = np.eye(9)[4]
    fluxes = np.correlate(spike, target_weights(courant, diffusion))
    shares, moves = spike[2:-2] - np.diff(fluxes), np.arange(-2, 3)
    nodes, weights = np.polynomial.hermite_e.hermegauss(5)
    normal = courant + np.sqrt(2 * diffusion) * nodes
    for power in range(5):
        expected = np.average(normal**power, weights=weights)
        assert shares @ moves**power == pytest.approx(expected, abs=1e-12)


@given(
    st.lists(st.sampled_from([0, 0, 0.01, 1]), min_size=6, max_size=30), st.floats(-1, 1), SHARES
)
def test_the_five_point_scheme_keeps_a_staircase_monotone(rises, courant, share):
    stairs = np.cumsum(rises, dtype=float)
    stepper = fourth_order(stairs, courant, diffusion=share * (1 - abs(courant)) / 4)
    for _ in range(12):
        stepper.advance(1)
        assert np.diff(stepper.field).min() >= -1e-13
        assert stairs[0] - 1e-13 <= stepper.field[0] <= stepper.field[-1] <= stairs[-1] + 1e-13


def test_smoothing_leaves_a_cubic_in_ln_s_as_it_is():
    grid = FIG1.make_grid()

    def cubic(spots):
        return np.log(spots) ** 3 - 4 * np.log(spots)

    np.testing.assert_allclose(smoothed(cubic, [75, 125], grid), cubic(grid.spots), atol=1e-10)


@pytest.mark.parametrize("scheme", ["fourth-order", "richardson"])
def test_a_kink_holds_a_scheme_of_fourth_order_to_second_unless_it_is_smoothed(scheme):
    def order(**change):
        point = replace(FIG1, scheme=scheme, options=None, lambda2=2.2, domain=[2, 1e4], **change)
        rows = [row(run(replace(point, courant=each))) for each in (0.04, 0.02, 0.01, 0.005)]
        return slope([each["dx"] for each in rows], [each["rms"] for each in rows])

    assert order() == pytest.approx(2, abs=0.3)
    assert order(smoothed=True) > 3
