"""The stand-ins for the solver's line either honour what a point asks for, or refuse it."""

from dataclasses import replace

import numpy as np
import pytest

from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run
from mpdata_replication.runners.lagged_exercise import CONSTRAINTS

POINTS = make_plan().points["as_described"]
PUT = replace(POINTS["mpdata_T3_S80_C0.02_L2"], edges="zero-gradient")


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_the_place_of_early_exercise_does_not_matter_to_a_european_option(constraint):
    european = replace(PUT, exercise="european")
    plain, constrained = run(european), run(replace(european, constraint=constraint))
    np.testing.assert_array_equal(constrained.values, plain.values)
    assert constrained.inflow == plain.inflow
