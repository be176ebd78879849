"""The Asian option on the paper's plain grid, and the claim that unsplit MPDATA is superior."""

from dataclasses import replace

import numpy as np
import pytest

from mpdata_pricing.transport.edges import log_linear
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.claims.splitting import unsplit_is_superior
from mpdata_replication.core.errors import row
from mpdata_replication.core.file_stepper import FileStepper
from mpdata_replication.core.points import path_of
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.investigations.splitting import unsplit
from mpdata_replication.runners import plain_asian, run

POINTS = make_plan().points["unsplit"]
FLAT = ((0.0, 0.0), (0.0, 0.0))


@pytest.mark.parametrize(
    "scheme", ["mpdata", "mpdata-third-order", unsplit.SPLIT, unsplit.VAN_LEER]
)
def test_each_scheme_converges_to_the_reference_at_better_than_first_order(scheme):
    coarser, finer = (row(run(POINTS[f"call_0.4_{grid}_{scheme}"])) for grid in unsplit.GRIDS)
    assert finer["max_error"] < coarser["max_error"] / 2.5


@pytest.mark.parametrize("direction", ["x", "y"])
def test_with_flow_in_one_direction_splitting_changes_nothing(direction):
    hill = np.tile(1 + np.exp(-(np.linspace(-6, 6, 40) ** 2)), (40, 1))
    if direction == "x":
        hill, flow = hill.T, plain_asian.Flow(0.1, 0.15, np.zeros(40), FLAT)
    else:
        flow = plain_asian.Flow(0.0, 0.0, np.full(40, -0.3), FLAT)
    point = POINTS["call_0.4_coarser_mpdata"]
    whole, split = (way(point, hill, flow, 9) for way in (plain_asian.unsplit, plain_asian.split))
    assert np.abs(whole - hill).max() > 0.1
    np.testing.assert_allclose(split, whole, atol=1e-7)


@pytest.mark.parametrize("scheme", [unsplit.SPLIT, unsplit.VAN_LEER])
def test_a_split_step_is_a_step_of_each_line_on_its_own(scheme):
    point = POINTS[f"call_0.4_coarser_{scheme}"]
    random = np.random.default_rng(1)
    start = 1 + random.random((9, 12))
    flow = plain_asian.Flow(0.1, 0.15, random.uniform(-0.4, 0.4, 9), log_linear(0.1))

    def stepped(line, courant, diffusion, edges):
        if point.options is None:
            stepper = FileStepper(path_of(point), line, courant, diffusion, edges, {})
        else:
            options = Scheme(**point.options)
            stepper = Line(line, courant=courant, diffusion=diffusion, scheme=options, edges=edges)
        stepper.advance(1)
        return stepper.field

    def along_x(field):
        return np.apply_along_axis(stepped, 0, field, flow.along_x, flow.diffusion, flow.x_edges)

    def along_y(field):
        lines = zip(field, flow.along_y, strict=True)
        return np.array([stepped(*line, 0.0, plain_asian.STRAIGHT) for line in lines])

    expected = along_y(along_x(along_x(along_y(start))))
    np.testing.assert_array_equal(plain_asian.split(point, start, flow, 2), expected)


def test_a_scheme_that_has_no_split_form_is_refused():
    with pytest.raises(ValueError, match="split by dimension, not ftcs"):
        run(replace(POINTS["call_0.4_coarser_van-leer"], scheme="ftcs"))


def test_the_edges_of_the_average_do_not_set_the_error(monkeypatch):
    point = make_plan().points["unsplit_varied"]["twice-the-steps_call_0.4_finer_mpdata"]
    ours = row(run(point))["max_error"]
    monkeypatch.setattr(plain_asian, "CELLS_ABOVE_THE_STRIKE", 100)
    monkeypatch.setattr(plain_asian, "CELLS_BELOW_ZERO", 30)
    assert ours == pytest.approx(row(run(point))["max_error"], rel=0.02)


def doctored(evidence, asian, swirl):
    """The evidence with errors of 1 for unsplit MPDATA, and with these for the other schemes."""
    rows, swirls = evidence.rows("unsplit"), evidence.table(unsplit.SWIRL)
    tables = {
        "errors/unsplit.csv": rows.assign(max_error=np.where(rows["scheme"] == "mpdata", 1, asian)),
        unsplit.SWIRL: swirls.assign(rms=np.where(swirls["scheme"] == "mpdata", 1, swirl)),
    }
    return replace(evidence, tables=tables)


@pytest.mark.parametrize(
    ("asian", "swirl", "verdict"),
    [(2, 0.5, "not reproduced"), (0.5, 2, "reproduced")],
)
def test_the_swirl_decides_the_verdict(evidence, asian, swirl, verdict):
    assert unsplit_is_superior(doctored(evidence, asian, swirl)).verdict == verdict


def test_one_lost_swirl_fails_that_part_of_the_claim(evidence):
    won = doctored(evidence, 2.0, 2.0)
    rows = won.tables[unsplit.SWIRL]
    lost = "scheme.str.endswith('wide') and steps == 96 and shape == 'bell'"
    rows.loc[rows.eval(lost), "rms"] = 0.99
    assert unsplit_is_superior(won).verdict == "partly"
