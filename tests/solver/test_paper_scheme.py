"""The paper's own mix of options, against a plain NumPy step and against libmpdata++."""

from dataclasses import replace

import numpy as np
import pytest
from numpy_scheme import step

from mpdata_pricing import MPDATA
from mpdata_pricing.transport.edges import ZERO_GRADIENT
from mpdata_pricing.transport.line import Line
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.runners import run

POINTS = make_plan().points
FIG1 = POINTS["fig1"]["mpdata_C0.04_L2"]
SHORT, LONG = "mpdata_T0.25_S100_C0.02_L2", "mpdata_T3_S80_C0.02_L2"


@pytest.mark.parametrize("wind", [-0.15, 0.1])
def test_each_step_on_a_rough_field_is_that_of_the_formulae(wind):
    psi = np.random.default_rng(1).uniform(-0.3, 1, 60).clip(0)
    edges = (ZERO_GRADIENT, ZERO_GRADIENT)
    line = Line(psi, courant=wind, diffusion=0.5 / 3, scheme=MPDATA, edges=edges)
    for _ in range(20):
        before = line.field.copy()
        line.advance(1)
        np.testing.assert_allclose(line.field, step(before, wind, 3, (0, 0)), atol=1e-12)


@pytest.mark.parametrize("point", [FIG1, POINTS["as_described"][SHORT], POINTS["table1"][SHORT]])
def test_a_whole_run_is_that_of_the_formulae(point):
    ours = run(point)
    ratios = {"zero-gradient": (0, 0), "log-linear": np.exp([-ours.dx, ours.dx])}
    psi = ours.terminal
    for left in reversed(range(ours.steps)):
        floor = ours.payoff * np.exp(-point.market["rate"] * ours.dt * left)
        moved = step(psi, -ours.courant, ours.lambda2, ratios.get(point.edges, (1, 1)))
        if point.constraint == "lagged":
            psi = moved + np.maximum(0, floor - psi)
        else:
            psi = np.maximum(moved, floor) if point.exercise == "american" else moved
    np.testing.assert_allclose(ours.values, psi, rtol=0, atol=1e-9)


# Values at some nodes, computed with libmpdata++ (Jaruga et al. 2015; commit ec5c8017), the library
# that the paper used. The hook for the pseudo-velocity and the put's edges were ours.
CORRIDOR_NODES, PUT_NODES = [0, 11, 14, 16, 19, 25, 26, 28], [0, 1, 150, 255, 256, 280, 290, 300]
LIBMPDATA = [
    (
        FIG1,
        "49.800399467 46.438590155 32.029312869 18.058411064 "
        "4.104024092 0.032478481 0.061520710 0.007278968",
    ),
    (
        replace(FIG1, options=FIG1.options | {"third_order_terms": True}),
        "49.800399408 46.391766718 32.102855066 18.141823189 "
        "4.065573530 0.026746697 0.070927191 0.007578560",
    ),
    (
        POINTS["as_described"][SHORT],
        "99.950738031 99.949427212 97.469061795 60.114009140 "
        "59.052676722 23.096043873 3.265462297 0.011272204",
    ),
    (
        POINTS["table1"][SHORT],
        "99.950712045 99.949393527 97.467315713 60.086495958 "
        "59.024431676 23.051250393 3.281203603 0.012083621",
    ),
    (
        POINTS["table1"][LONG],
        "99.950140734 99.949061976 97.285586559 55.383789354 "
        "54.326968931 13.963174149 3.543658473 0.643691617",
    ),
]


@pytest.mark.parametrize(("point", "theirs"), LIBMPDATA)
def test_the_solver_agrees_with_the_library_that_the_paper_used(point, theirs):
    nodes = PUT_NODES if point.exercise == "american" else CORRIDOR_NODES
    expected = np.array(theirs.split(), dtype=float)
    np.testing.assert_allclose(run(point).values[nodes], expected, rtol=0, atol=1e-7)
