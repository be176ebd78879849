"""`advect()` against PyMPDATA, on a periodic line and plane."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT
from schemes import PUBLISHED

from mpdata_pricing import MPDATA, advect
from mpdata_replication.config.sections import switched

# With both of these PyMPDATA weights the divergent-flow term by a + b/2, not (a + b)/2.
COINCIDING = [s for s in PUBLISHED if not (s.infinite_gauge and s.divergent_flow)]


def oracle(cases):
    done = subprocess.run(
        [sys.executable, ROOT / "tests" / "support" / "pympdata_oracle.py"],
        input=pickle.dumps(cases),
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        stdout=subprocess.PIPE,
        check=True,
    )
    return pickle.loads(done.stdout)


def compare(field, steps, cases):
    """Each case is a scheme, its Courant numbers at the faces of each axis, and a diffusion."""
    theirs = oracle(
        [(field, w, (d,) * field.ndim, steps, switched("", s)["options"]) for s, w, d in cases]
    )
    for (scheme, winds, diffusion), expected in zip(cases, theirs, strict=True):
        courant = winds if field.ndim == 2 else winds[0]
        ours = advect(field, courant, steps, diffusion=diffusion, scheme=scheme, edges="periodic")
        assert np.abs(ours - expected).max() < 1e-12, scheme


@pytest.mark.parametrize(
    ("mean", "swing", "diffusion"), [(0.3, 0, 0.0), (-0.04, 0, 0.25), (0.1, 0.2, 0.05)]
)
def test_each_mix_of_options_agrees_in_one_dimension(mean, swing, diffusion):
    field = 0.5 + np.random.default_rng(0).random(16)
    wind = mean + swing * np.sin(np.linspace(0, 2 * np.pi, 17))
    compare(field, 8, [(scheme, (wind,), diffusion) for scheme in COINCIDING])


def test_each_mix_of_options_agrees_in_two_dimensions():
    # PyMPDATA's divergent-flow term leaves out the other direction, so it is compared with one
    # corrective pass, no diffusion, and a wind whose components vary only across themselves.
    rng, shape = np.random.default_rng(1), (6, 5)
    field, varied = 0.5 + rng.random(shape), rng.uniform(-0.15, 0.15, (2, *shape))
    sheared = np.broadcast_arrays(varied[0][:1], varied[1][:, :1])

    def faces(wind):
        return np.pad(wind[0], ((0, 1), (0, 0)), "wrap"), np.pad(wind[1], ((0, 0), (0, 1)), "wrap")

    cases = [(s, faces(varied), 0.05) for s in COINCIDING if not s.divergent_flow]
    cases += [(s, faces(sheared), 0.0) for s in PUBLISHED if s.divergent_flow and s.iterations == 2]
    compare(field, 4, cases)


def test_a_field_that_changes_sign_agrees_with_the_infinite_gauge():
    field = np.random.default_rng(2).uniform(-1, 1, 16)
    compare(field, 8, [(MPDATA, (np.full(17, 0.3),), 0.0)])
