"""`advect()` against exact solutions, its invariants, and what it refuses or warns of."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy_scheme import monotone_step
from schemes import SIGN_PRESERVING

from mpdata_pricing import MPDATA, UPWIND, Scheme, advect

MONOTONE = Scheme(iterations=2, monotone=True)
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def exact(field, courants, steps, diffusion):
    """The solution on a periodic grid with a constant wind, by Fourier's method."""
    waves = np.meshgrid(*(2 * np.pi * np.fft.fftfreq(n) for n in field.shape), indexing="ij")
    rate = sum(1j * k * c + diffusion * k**2 for k, c in zip(waves, courants, strict=True))
    return np.fft.ifftn(np.fft.fftn(field) * np.exp(-rate * steps)).real


def order(errors):
    """The order of convergence, from errors on grids that each have half the cells' width."""
    return np.log2(errors[0] / errors[-1]) / (len(errors) - 1)


@pytest.mark.parametrize("scheme", [MPDATA, Scheme(), MONOTONE])
def test_a_sine_that_changes_sign_drifts_and_decays_at_second_order(scheme):
    errors = []
    for n in (128, 256):
        sine, wind, steps = np.sin(2 * np.pi * np.arange(n) / n), -4 / n, n * n // 16
        after = advect(sine, wind, steps, diffusion=0.1, scheme=scheme, edges="periodic")
        errors.append(np.abs(after - exact(sine, [wind], steps, 0.1)).mean())
    assert order(errors) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("offset", [2, 0])
@pytest.mark.parametrize("axis", [None, 0, 1])
def test_a_wind_that_converges_and_diverges_is_followed_at_second_order(axis, offset):
    # With u = sin x, tan(x / 2) grows as exp(t) along a path, and psi dx is conserved along it.
    # The limiter is off, since it holds back the extrema that such a wind makes grow.
    errors = []
    for n in (64, 128, 256):
        faces, steps = np.linspace(-np.pi, np.pi, n + 1), n // 4
        x, wind = (faces[1:] + faces[:-1]) / 2, np.sin(faces) * (0.5 / steps) * n / (2 * np.pi)
        origin = 2 * np.arctan(np.tan(x / 2) * np.exp(-0.5))
        field, true = offset + np.sin(x), (offset + np.sin(origin)) * np.sin(origin) / np.sin(x)
        if axis is not None:  # The same on a plane, along one of its axes.
            field, true, wind = (np.stack([a] * 3, 1 - axis) for a in (field, true, wind))
            wind = (wind, 0) if axis == 0 else (0, wind)
        after = advect(field, wind, steps, scheme=Scheme(divergent_flow=True), edges="periodic")
        errors.append(np.abs(after - true).mean())
    assert order(errors) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("shape", [(3,), (17,), (3, 4), (23, 19)])
@given(st.sampled_from(SIGN_PRESERVING), st.integers(1, 8))
def test_a_periodic_grid_has_no_seam_and_keeps_the_total(shape, scheme, steps):
    rng, axes = np.random.default_rng(steps), tuple(range(len(shape)))
    field, winds = rng.random(shape), rng.uniform(-0.15, 0.15, (len(shape), *shape))

    def shifted_run(shift):
        start, *rolled = (np.roll(a, shift, axes) for a in (field, *winds))
        faces = [np.concatenate([w, w.take([0], d)], d) for d, w in enumerate(rolled)]
        courant = faces if len(shape) == 2 else faces[0]
        end = advect(start, courant, steps, diffusion=0.03, scheme=scheme, edges="periodic")
        return np.roll(end, -shift, axes)

    np.testing.assert_allclose(shifted_run(0), shifted_run(2), rtol=0, atol=1e-13)
    assert shifted_run(0).sum() == pytest.approx(field.sum(), rel=1e-13)


def test_the_monotone_scheme_follows_its_formulae_across_a_periodic_edge():
    field = np.random.default_rng(0).random(20).cumsum() % 3
    expected = monotone_step(np.pad(field, 5, "wrap"), -0.3, 5)[5:-5]
    after = advect(field, -0.3, 1, diffusion=0.1, scheme=MONOTONE, edges="periodic")
    np.testing.assert_allclose(after, expected, rtol=0, atol=1e-13)


def test_at_zero_gradient_edges_the_wind_brings_in_the_edge_s_value():
    np.testing.assert_array_equal(advect([5, 1, 2, 3, 4], 1, 2), [5, 5, 5, 1, 2])
    plane = np.outer([5, 1, 2, 3, 4], [1, 2, 3])
    np.testing.assert_array_equal(advect(plane, (-1, 0), 2), plane[[2, 3, 4, 4, 4]])
    np.testing.assert_array_equal(advect(plane, (0, 1), 1), plane[:, [0, 0, 1]])


@pytest.mark.parametrize("axis", [None, 0, 1])
def test_a_wind_that_spreads_evenly_keeps_a_field_flat_up_to_the_edges(axis):
    field, wind = np.ones(20), np.linspace(-0.2, 0.2, 21)
    if axis is not None:
        field, wind = (np.stack([a] * 3, 1 - axis) for a in (field, wind))
        wind = (wind, 0) if axis == 0 else (0, wind)
    after = advect(field, wind, 10, scheme=Scheme(divergent_flow=True))
    np.testing.assert_allclose(after, np.exp(-0.2), rtol=1e-4)
    assert np.ptp(after) < 1e-13


def test_at_zero_edges_the_wind_brings_in_nothing():
    np.testing.assert_array_equal(advect([5, 1, 2, 3, 4], 1, 2, edges="zero"), [0, 0, 5, 1, 2])
    np.testing.assert_array_equal(advect([5, 1, -2, 3, 4], -1, 2, edges="zero"), [-2, 3, 4, 0, 0])
    plane = np.outer([5, 1, 2, 3, 4], [1, 2, 3])
    np.testing.assert_array_equal(advect(plane, (-1, 0), 2, edges="zero")[2:, 0], [4, 0, 0])
    np.testing.assert_array_equal(advect(plane, (0, 1), 1, edges="zero")[0], [0, 5, 10])


@pytest.mark.parametrize("shape", [(20,), (9, 8)])
@given(st.sampled_from(SIGN_PRESERVING), st.integers(0, 1000))
def test_the_total_never_grows_between_zero_edges(shape, scheme, seed):
    rng = np.random.default_rng(seed)
    field = rng.random(shape) * (rng.random(shape) < 0.5)
    winds = [rng.uniform(-0.12, 0.12, shape + more) for more in np.eye(len(shape), dtype=int)]
    courant = winds if len(shape) == 2 else winds[0]
    after = advect(field, courant, 1, diffusion=0.05, scheme=scheme, edges="zero")
    assert after.sum() <= field.sum() * (1 + 1e-13)


@pytest.mark.parametrize("wind", [0.3, (0.2, -0.15)])
def test_a_puff_leaves_through_a_zero_edge_as_if_the_grid_went_on(wind):
    x = np.arange(-40, 80) - 20
    puff = np.exp(-((x if np.ndim(wind) == 0 else np.hypot(x[:, None], x)) ** 2) / 32)
    inner = (slice(40, 80),) * puff.ndim
    after = advect(puff[inner], wind, 80, edges="zero")
    assert after.sum() < puff.sum() * 0.8
    # The last cell is only of first order, as at a zero-gradient edge.
    np.testing.assert_allclose(after, advect(puff, wind, 80)[inner], atol=0.06)


CELLS, SLOWING = np.arange(100), 0.4 / np.linspace(1, 11, 101)


def puff_at(centre, width=3):
    return np.exp(-(((CELLS - centre) / width) ** 2) / 2)


@pytest.mark.parametrize(
    ("field", "wind", "steps"),
    [
        (np.ones(100), SLOWING, 2000),
        (puff_at(5), 0.4, 130),
        (-puff_at(94), -0.4, 130),
        (puff_at(8), 0.4, 2000),  # The puff has left, and only what came in remains.
        (np.outer(puff_at(50), puff_at(94)), (0, -0.4), 130),
    ],
)
def test_a_field_that_an_edge_has_fed_gets_a_warning_whose_advice_works(field, wind, steps):
    with pytest.warns(RuntimeWarning, match="came in through a zero-gradient edge.*edges='zero'"):
        advect(field, wind, steps)
    assert abs(advect(field, wind, steps, edges="zero").sum()) <= abs(field.sum()) * (1 + 1e-9)


@pytest.mark.parametrize(
    ("field", "wind", "steps"),
    [
        (np.ones(100), 0.4, 2000),
        (np.ones(100), SLOWING[::-1], 200),
        (puff_at(30, 5), 0.4, 2000),
        (1 + puff_at(30, 10), 0.4, 2000),
        (CELLS > 30, 0.4, 100),
        (CELLS < 30, 0.4, 20),
        (np.cos(CELLS / 16), 0.4, 50),
    ],
)
def test_a_background_or_a_little_of_anything_comes_in_without_a_warning(field, wind, steps):
    advect(field, wind, steps)


def point_source(dimensions):
    return np.pad(np.ones((1,) * dimensions), 150 if dimensions == 1 else 40)


@pytest.mark.parametrize(("wind", "diffusion"), [(0, 0.24), ((0, 0), 0.12)])
def test_a_point_source_that_becomes_a_comb_gets_a_warning_whose_advice_works(wind, diffusion):
    spike = point_source(np.size(wind))
    with pytest.warns(RuntimeWarning, match="comb: halve both, and take twice the steps"):
        advect(spike, wind, 200, diffusion=diffusion)
    after = advect(spike, wind, 400, diffusion=diffusion / 2)
    heat_kernel = exact(spike, np.atleast_1d(wind), 200, diffusion)
    np.testing.assert_allclose(after, heat_kernel, atol=0.03 * heat_kernel.max())


@pytest.mark.parametrize("steps", [10, 200])
def test_diffusion_that_makes_no_comb_gets_no_warning(steps):
    advect(point_source(1), 0, steps, diffusion=0.2)
    advect(point_source(2), (0, 0), steps, diffusion=0.1)
    advect(puff_at(50, 5), 0, steps, diffusion=0.24)
    advect(np.random.default_rng(0).random(100), 0, steps, diffusion=0.2)


@pytest.mark.parametrize("huge", [1e13, 1e20, -1e20, 1e308, -1e308])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("wind", [0.2, (0.2, 0.1)])
def test_one_huge_cell_does_not_blur_a_bell_far_away(wind, sign, huge):
    alone = np.pad(sign * puff_at(30, 5), (0, 400))
    alone = alone if np.ndim(wind) == 0 else np.stack([alone] * 3, axis=1)
    field = alone.copy()
    field[250] = huge
    beside, expected = (advect(each, wind, 100, edges="periodic")[:100] for each in (field, alone))
    np.testing.assert_allclose(beside, expected, rtol=0, atol=1e-6)


def test_a_swirl_between_walls_keeps_a_constant_and_a_disc_s_total_and_range():
    corners = np.sin(np.linspace(0, np.pi, 41)) ** 2
    stream = 5 * np.outer(corners, corners)
    wind, x = (np.diff(stream, axis=1), -np.diff(stream, axis=0)), np.arange(40)
    np.testing.assert_allclose(advect(np.ones((40, 40)), wind, 50), 1, rtol=0, atol=1e-13)
    disc = np.hypot(x[:, None] - 20, x - 30) < 7
    after = advect(disc, wind, 50)
    assert after.sum() == pytest.approx(disc.sum(), rel=1e-13)
    assert 0 <= after.min() < after.max() <= 1 + 1e-13


@pytest.mark.parametrize("unit", [4.0**-40, 4.0**40])
def test_the_field_s_unit_only_scales_the_result(unit):
    field = np.random.default_rng(0).random(20)
    scaled = advect(unit * field, 0.2, 9, diffusion=0.1)
    np.testing.assert_array_equal(scaled / unit, advect(field, 0.2, 9, diffusion=0.1))


@pytest.mark.parametrize("steps", [0, 3])
def test_the_result_is_a_new_array_and_the_field_is_left_alone(steps):
    field = np.arange(12.0).reshape(3, 4).T
    assert not np.shares_memory(advect(field, (0.1, 0.2), steps), field)
    np.testing.assert_array_equal(field.T.ravel(), np.arange(12))


@pytest.mark.parametrize("scheme", [MPDATA, Scheme(), UPWIND])
@pytest.mark.parametrize("direction", [[1], [1, 0], [0.5, -0.5]])
def test_a_step_that_passes_without_a_word_makes_no_noise(direction, scheme):
    x = np.arange(32) - 16
    radius = np.abs(x) if len(direction) == 1 else np.hypot(x[:, None], x)
    bell, outcomes = np.exp(-((radius / 5) ** 2)), set()
    for speed in np.linspace(0.05, 1, 20):
        for diffusion in np.array([0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25]) / len(direction):
            wind = speed * np.array(direction)
            options = {"diffusion": diffusion, "scheme": scheme, "edges": "periodic"}
            try:
                after = advect(bell, wind.squeeze(), 60, **options)
            except (ValueError, RuntimeWarning) as objection:
                outcomes.add(type(objection))
            else:
                # The exact solution's total variation cannot grow, and noise would multiply it.
                variations = [np.abs(a - np.roll(a, 1, 0)).sum() for a in (bell, after)]
                assert variations[1] < 1.1 * variations[0], (speed, diffusion)
                outcomes.add(None)
    assert outcomes == {None, ValueError, RuntimeWarning}


def test_fast_corners_get_a_warning_only_if_the_field_varies_there():
    x = np.linspace(-0.49, 0.49, 50)
    wind = -np.tile(x, (51, 1)), np.tile(x, (51, 1)).T
    with warnings.catch_warnings(action="error"):
        advect(1 + (np.hypot(x[:, None], x - 0.1) < 0.1), wind, 30)
    with pytest.warns(RuntimeWarning, match="limit of stability") as caught:
        advect(np.random.default_rng(0).random((50, 50)), wind, 30)
    assert caught[0].filename == __file__


PLANE, SPIKE = np.ones((4, 5)), [0, 0, 0, 1, 0, 0, 0]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"courant": -1.2}, "unstable.*1.2 times.*divide courant and diffusion by 3"),
        ({"courant": [0, 0, 0, -0.6, 0.6, 0, 0, 0]}, "unstable.*1.2 times"),
        ({"courant": [1.5, 0.9, 0, 0, 0, 0, 0, 0]}, "unstable.*1.5 times"),
        ({"diffusion": 0.3}, "unstable"),
        ({"courant": 0.45, "diffusion": 0.25}, "unstable.*noise"),
        ({"field": PLANE, "courant": (0.6, 0.6)}, "unstable"),
        ({"field": PLANE, "courant": (0.45, 0.45)}, "unstable.*noise"),
        ({"scheme": Scheme(infinite_gauge=True), "diffusion": 0.01}, "broke down.*scheme=MPDATA"),
        ({"courant": np.full(7, 0.1)}, r"courant has shape \(7,\).*\(8,\)"),
        ({"field": PLANE}, "must be a pair"),
        ({"field": PLANE, "courant": (0, np.zeros((5, 5)))}, r"courant\[1\].*\(4, 6\)"),
        ({"courant": np.linspace(0, 0.1, 8), "edges": "periodic"}, "first and last faces"),
        ({"courant": np.linspace(0, 0.1, 8), "scheme": MONOTONE}, "monotone=True"),
        ({"field": PLANE, "courant": (0, 0), "scheme": MONOTONE}, "monotone=True"),
        ({"courant": np.nan}, "courant holds nan"),
        ({"field": [1, np.inf, 1]}, "field holds inf"),
        ({"field": [1j, 1, 1]}, "field must hold real numbers"),
        ({"field": np.ma.masked_equal(SPIKE, 1)}, "masked"),
        ({"field": [1, 2]}, r"shape \(2,\)"),
        ({"field": np.ones((3, 3, 3))}, "a line or a plane"),
        ({"steps": -1}, "steps=-1"),
        ({"steps": 2.5}, "steps=2.5"),
        ({"steps": 2**63}, "steps=9223372036854775808 must be"),
        ({"diffusion": (0.1, 0.1)}, "diffusion must be one number"),
        ({"diffusion": np.full(7, 0.1)}, "diffusion must be one number"),
        ({"diffusion": -0.1}, "diffusion=-0.1"),
        ({"edges": "open"}, "edges='open'"),
        ({"scheme": "mpdata"}, "scheme='mpdata'"),
    ],
)
def test_bad_input_is_named(change, named):
    with pytest.raises(ValueError, match=named):
        advect(**{"field": SPIKE, "courant": 0.2, "steps": 3} | change)
