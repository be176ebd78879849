"""The stand-ins for the solver's line either honour what a point asks for, or refuse it."""

from dataclasses import replace

import numpy as np
import pytest

from mpdata_replication.core.points import WIND_THEN_DIFFUSION
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run
from mpdata_replication.runners.lagged_exercise import CONSTRAINTS

POINTS = make_plan().points["as_described"]
PUT = replace(POINTS["mpdata_T3_S80_C0.02_L2"], edges="zero-gradient")


@pytest.mark.parametrize("velocity", ["mid-step", WIND_THEN_DIFFUSION])
def test_another_velocity_still_exercises_an_american_put(velocity):
    assert run(replace(PUT, velocity=velocity)).values[PUT.make_grid().below] == pytest.approx(20)
    # QuantLib's QdFpAmericanEngine gives 6.9322 at the money. The European put is worth 4.406.
    at_the_money = run(replace(PUT, velocity=velocity, market=PUT.market | {"spot": 100}))
    assert at_the_money.values[at_the_money.spot_index] == pytest.approx(6.9322, abs=0.02)


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_the_place_of_early_exercise_does_not_matter_to_a_european_option(constraint):
    european = replace(PUT, exercise="european")
    plain, constrained = run(european), run(replace(european, constraint=constraint))
    np.testing.assert_array_equal(constrained.values, plain.values)
    assert constrained.inflow == plain.inflow


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"velocity": "mid-step", "edges": "log-linear"}, "zero-gradient edges"),
        ({"velocity": "mid-step", "options": {"iterations": 3}}, "the paper's scheme"),
        ({"velocity": "mid-step", "constraint": "lagged"}, "constraint='lagged'"),
        ({"velocity": WIND_THEN_DIFFUSION, "constraint": "lagged"}, "constraint='lagged'"),
    ],
)
def test_what_a_stepper_cannot_do_is_refused(change, named):
    with pytest.raises(ValueError, match=named):
        run(replace(PUT, **change))
