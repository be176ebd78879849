"""The rotating cone of Jaruga et al. (2015), against the maxima that libmpdata++ gives for it."""

import numpy as np
import pytest

from mpdata_pricing import Scheme, advect

X, Y = np.indices((101, 101))
CONE, STEPS = 1 + 4 * np.maximum(1 - np.hypot(X - 50, Y - 75) / 15, 0), 3768
WINDS = 0.01 * (Y - 50), -0.01 * (X - 50)  # at the face after each cell
THREE_PASSES = Scheme(iterations=3, nonoscillatory=True, third_order_terms=True)


def turned(scheme, steps=STEPS):
    faces = [np.concatenate([wind.take([0], d), wind], d) for d, wind in enumerate(WINDS)]
    return advect(CONE, faces, steps, scheme=scheme, edges="periodic")


def at(array, d, along, across=0):
    """The values so many cells `along` the axis `d`, and so many `across` it."""
    return np.roll(array, (-along, -across), (d, 1 - d))


def fluxes(psi, courant):
    return [c * np.where(c > 0, psi, at(psi, d, 1)) for d, c in enumerate(courant)]


def moved(psi, courant):
    return psi - sum(flux - at(flux, d, -1) for d, flux in enumerate(fluxes(psi, courant)))


def antidiffusive(psi, courant, d):
    """Smolarkiewicz & Margolin (1998), with the third-order terms."""
    u, v = courant[d], sum(at(courant[1 - d], d, i, j) for i in (0, 1) for j in (0, -1)) / 4
    before, left, right, after = (at(psi, d, i) for i in (-1, 0, 1, 2))
    a, b, c, e = (at(psi, d, i, j) for j in (1, -1) for i in (1, 0))
    bend = (after - right - left + before) / (after + right + left + before)
    return (
        (abs(u) - u * u) * (right - left) / (right + left)
        + (3 * u * abs(u) - 2 * u * u * u - u) / 3 * bend
        + v * ((abs(u) - 2 * u * u) * (a - b - c + e) - u * (a + b - c - e) / 2) / (a + b + c + e)
    )


def limited(anti, psi, old):
    around = [at(each, d, i) for each in (psi, old) for d in (0, 1) for i in (-1, 0, 1)]
    inward = [side for d, f in enumerate(fluxes(psi, anti)) for side in (at(f, d, -1), -f)]
    gain = (np.max(around, 0) - psi) / (np.maximum(inward, 0).sum(0) + 1e-15)
    loss = (psi - np.min(around, 0)) / (1e-15 - np.minimum(inward, 0).sum(0))
    forth, back = (
        [np.minimum(a, at(b, d, 1)) for d in (0, 1)] for a, b in [(loss, gain), (gain, loss)]
    )
    return [c * np.minimum(1, np.where(c > 0, forth[d], back[d])) for d, c in enumerate(anti)]


def three_passes(steps, corrects_limited):
    """`THREE_PASSES` in NumPy. Its third pass corrects the second's velocity, limited or not."""
    psi = CONE
    for _ in range(steps):
        old, courant, psi = psi, WINDS, moved(psi, WINDS)
        for _ in range(2):
            anti = [antidiffusive(psi, courant, d) for d in (0, 1)]
            cut = limited(anti, psi, old)
            psi, courant = moved(psi, cut), cut if corrects_limited else anti
    return psi


def test_with_two_passes_and_the_limiter_the_maximum_is_libmpdata_s():
    assert turned(Scheme(nonoscillatory=True)).max() == pytest.approx(3.5254441, abs=1e-7)


def test_our_third_pass_corrects_the_limited_velocity():
    ours = turned(THREE_PASSES, 20)
    assert np.abs(ours - three_passes(20, corrects_limited=True)).max() < 1e-10
    assert np.abs(ours - three_passes(20, corrects_limited=False)).max() > 1e-6


@pytest.mark.slow
def test_libmpdata_s_third_pass_corrects_the_velocity_before_the_limiter():
    assert turned(THREE_PASSES).max() == pytest.approx(4.26471, abs=5e-6)
    assert three_passes(STEPS, corrects_limited=False).max() == pytest.approx(4.26673, abs=5e-6)
