"""A criterion is met, not met or inconclusive, and noise never decides one."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpdata_replication.claims.findings import Finding
from mpdata_replication.core.thresholds import Outcome, Thresholds, all_of

MET, NOT_MET, INCONCLUSIVE = Outcome


def fits(*estimates):
    return pd.DataFrame(estimates, columns=["order_rms", "standard_error_rms"])


@pytest.mark.parametrize(
    ("order", "error", "first", "second"),
    [
        (0.79, "", NOT_MET, NOT_MET),
        (0.81, "", MET, NOT_MET),
        (1.19, "", MET, NOT_MET),
        (1.21, "", NOT_MET, NOT_MET),
        (1.79, "", NOT_MET, NOT_MET),
        (3.0, "", NOT_MET, MET),
        (1.73, 0.06, NOT_MET, NOT_MET),
        (1.73, 0.09, NOT_MET, INCONCLUSIVE),
        (1.88, 0.09, NOT_MET, INCONCLUSIVE),
        (1.88, 0.07, NOT_MET, MET),
        (1.0, 0.21, INCONCLUSIVE, NOT_MET),
        (1.5, 0.5, INCONCLUSIVE, INCONCLUSIVE),
    ],
)
def test_an_order_counts_if_it_lies_within_a_fifth_with_all_its_error(order, error, first, second):
    assert Thresholds().first_order(fits((order, error))) is first
    assert Thresholds().second_order(fits((order, error))) is second


@given(st.floats(0, 3), st.floats(0, 1), st.floats(0, 1))
def test_more_noise_can_only_make_an_order_inconclusive(order, error, more):
    for test in (Thresholds().first_order, Thresholds().second_order):
        assert test(fits((order, error + more))) in (test(fits((order, error))), INCONCLUSIVE)


def test_one_curve_that_fails_outweighs_one_that_is_inconclusive():
    assert Thresholds().second_order(fits((2, 0), (1.8, 0.1))) is INCONCLUSIVE
    assert Thresholds().second_order(fits((1, 0), (1.8, 0.1))) is NOT_MET
    assert all_of(INCONCLUSIVE, False) is NOT_MET
    assert all_of(INCONCLUSIVE, True) is INCONCLUSIVE
    assert all_of(MET, True) is MET


def test_no_fit_is_of_no_order():
    assert Thresholds().second_order(fits()) is NOT_MET


def test_neither_an_inconclusive_criterion_nor_its_opposite_passes():
    assert [bool(outcome) for outcome in Outcome] == [True, False, False]
    assert [outcome.opposite for outcome in Outcome] == [NOT_MET, MET, INCONCLUSIVE]


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ((True, MET), "reproduced"),
        ((False, True), "partly"),
        ((INCONCLUSIVE, True), "partly"),
        ((False, NOT_MET), "not reproduced"),
        ((False, INCONCLUSIVE), "not reproduced"),
        ((INCONCLUSIVE, INCONCLUSIVE), "inconclusive"),
    ],
)
def test_a_verdict_says_whether_all_some_or_none_of_the_criteria_are_met(checks, verdict):
    words = dict.fromkeys(("key", "claim", "where", "published", "measured"), "")
    finding = Finding(number=1, checks=dict(zip("ab", checks, strict=True)), **words)
    assert finding.verdict == verdict


def test_a_note_decides_nothing_and_partly_names_the_part_that_holds():
    words = dict.fromkeys(("key", "claim", "where", "published", "measured"), "")
    noted = Finding(number=1, checks={"a": True}, notes={"b": False}, **words)
    assert (noted.verdict, noted.part_that_holds) == ("reproduced", "")
    assert Finding(number=1, checks={"a": False, "b": True}, **words).part_that_holds == "b"
