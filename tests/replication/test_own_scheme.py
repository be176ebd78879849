"""A scheme in a user's file, as docs/schemes.md describes it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from checkout import Checkout
from helpers import ROOT

from mpdata_replication.config.reading import read_file
from mpdata_replication.config.scheme_files import shipped
from mpdata_replication.core.errors import row
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import PipelineError
from mpdata_replication.results import Results, replay
from mpdata_replication.runners import run
from mpdata_replication.studies.contest.entrants import entrants

PAGE = (ROOT / "docs/schemes.md").read_text()
SOURCE, CONFIG, COMMANDS = (
    re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]
    for language in ("python", "yaml", "sh")
)
TWO_LEVEL, SWEEP = (
    re.findall(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1] for language in ("python", "yaml")
)
HEAD = "import numpy as np\n\ndef step(psi, courant, diffusion, pad):\n"


def plan_with(path, source=SOURCE, **settings):
    path.write_text(source)
    return make_plan(
        {"schemes": {"mine": {"file": str(path)}}, "fig1": {"scheme": "mine"}}, settings
    )


def fig1_of(plan):
    (point,) = plan.points["fig1"].values()
    return run(point, **STUDIES["fig1"].terms)


def test_the_page_s_example_is_the_shipped_scheme_and_replays(tmp_path):
    mine = fig1_of(plan_with(tmp_path / "mine.py"))
    theirs = run(replace(mine.point, scheme="lax-wendroff", file=""))
    np.testing.assert_array_equal(mine.values, theirs.values)
    *_, (_, today) = replay(mine, frames=2)
    np.testing.assert_allclose(today, mine.values, atol=1e-12)


def test_the_page_lists_each_shipped_scheme_and_which_are_refused_early_exercise():
    listed = dict(re.findall(r"(?m)^\| `([a-z-]+)` \|.*\| (yes|refused) \|$", PAGE))
    assert listed == {
        name: "yes" if file.early_exercise else "refused" for name, file in shipped().items()
    }


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (HEAD + "    return psi[1:]\n", r"line 3: step\(\) returned float64 of shape"),
        (HEAD + "    psi += 1\n", r"line 3: step\(\) returned None"),
        (HEAD + "    return psi * np.nan\n", r"line 3: step\(\) returned nan"),
        (HEAD + "    wind = courant\n    return wnid\n", "line 5: NameError"),
        (HEAD + "    return (psi\n", "line 4: '\\(' was never closed"),
        ("import nowhere\n", "line 1: ModuleNotFoundError"),
        ("def stpe(psi): ...\n", "line 1: define step"),
        ("\ndef step(psi): ...\n", r"line 2: step\(\) could not be called"),
        ("OPERATIONS = 2 * 3\n" + SOURCE, "line 1: OPERATIONS must be written out"),
        ('LOOK = {"colour": "red"}\n' + SOURCE, "line 1: LOOK: .*colour"),
        ('SWITCHES = {"iteration": 2}\n', "line 1: SWITCHES: .*iteration"),
        ("if True:\n    NAME = 'x'\n" + SOURCE, "line 1: NAME is read without running"),
        ("NAME, CONTEST = 'x', 'absent'\n" + SOURCE, "line 1: CONTEST is read without running"),
    ],
)
def test_a_fault_in_the_file_is_reported_with_its_line(tmp_path, source, message):
    with pytest.raises(PipelineError, match=rf"mine\.py, {message}"):
        fig1_of(plan_with(tmp_path / "mine.py", source))


def test_an_annotated_constant_counts(tmp_path):
    with pytest.raises(PipelineError, match="'mine' has no early exercise"):
        plan_with(
            tmp_path / "mine.py",
            "EARLY_EXERCISE: bool = False\n" + SOURCE,
            table1={"schemes": ["mine"], "procedure": "as-described"},
        )


COUNTER = "calls = []\ndef factor():\n    calls.append(1)\n    return 1 - 1e-3 * len(calls)\n"


@pytest.mark.parametrize(
    "opening",
    [COUNTER, "from helper import factor\n", "import helper\nfactor = helper.factor\n"],
    ids=["in the file", "from a helper", "as a module"],
)
def test_no_run_sees_what_another_left_in_a_global(tmp_path, opening):
    (tmp_path / "helper.py").write_text(COUNTER)
    plan = plan_with(tmp_path / "mine.py", opening + HEAD + "    return psi * factor()\n")
    first, second = fig1_of(plan), fig1_of(plan)
    expected = first.terminal * np.prod(1 - 1e-3 * np.arange(1, first.steps + 1))
    np.testing.assert_allclose([first.values, second.values], [expected, expected])


def test_two_schemes_each_get_the_helper_that_lies_beside_them(tmp_path):
    source = "from helper import SHARE\n" + HEAD + "    return psi * SHARE\n"
    for share in (0.5, 0.9):
        (folder := tmp_path / f"{share}").mkdir()
        (folder / "helper.py").write_text(f"SHARE = {share}")
        stored = fig1_of(plan_with(folder / "mine.py", source))
        np.testing.assert_allclose(stored.values, stored.terminal * share**stored.steps)


def test_the_page_s_two_level_scheme_converges_with_each_of_its_parameters(tmp_path):
    (tmp_path / "two_level.py").write_text(TWO_LEVEL)
    (tmp_path / "mine.yaml").write_text(SWEEP.replace("two_level", f"{tmp_path}/two_level"))
    fig2 = {"schemes": ["plain", "damped"], "courant": [0.01, 0.0025], "lambda2": 2}
    plan = make_plan(read_file(tmp_path / "mine.yaml"), {"fig2": fig2})
    plain, damped = np.reshape([row(run(x))["rms"] for x in plan.points["fig2"].values()], (2, 2))
    assert plain[0] / plain[1] > 10
    assert damped[0] / damped[1] > 10
    assert plain[0] != pytest.approx(damped[0], rel=0.05)


def test_a_parameter_that_the_file_does_not_take_is_named(tmp_path):
    plan = plan_with(tmp_path / "mine.py", schemes={"mine": {"parameters": {"theta": 1}}})
    with pytest.raises(PipelineError, match=r"mine\.py.*theta"):
        fig1_of(plan)


def test_a_missing_file_is_named_before_any_job():
    with pytest.raises(PipelineError, match=r"nowhere\.py"):
        make_plan({"schemes": {"mine": {"file": "nowhere.py"}}})


def test_an_unstable_scheme_is_a_finding(tmp_path):
    stored = fig1_of(plan_with(tmp_path / "mine.py", HEAD + "    return 1e3 * psi\n"))
    assert stored.blew_up
    assert np.isfinite(stored.values).all()


@pytest.mark.parametrize(
    ("table1", "reason"),
    [
        ({"schemes": ["moving-frame"], "procedure": "as-described"}, "has no early exercise"),
        ({"schemes": ["ftcs"]}, "set table1.procedure=as-described"),
    ],
)
def test_a_scheme_that_cannot_serve_in_table_1_is_refused_by_name(table1, reason):
    with pytest.raises(PipelineError, match=f"'{table1['schemes'][0]}'.*{reason}"):
        make_plan({"table1": table1})


def test_a_user_s_scheme_enters_the_contest_on_their_market_with_a_look_of_its_own(tmp_path):
    plan = plan_with(tmp_path / "mine.py", european={"market": {"volatility": 0.3}})
    corridors = [point for point in plan.points["rivals"].values() if point.payoff == "corridor"]
    assert {point.market["volatility"] for point in corridors} == {0.3}
    everyone = entrants(plan.settings)
    assert {point.scheme for point in corridors} == set(everyone)
    drawn = [file.look for file in everyone.values() if file.contest == "drawn"]
    assert len({look["color"] for look in drawn}) == len(drawn)
    assert len({look["marker"] for look in drawn}) == len(drawn)


@pytest.mark.slow
def test_the_page_s_commands_build_and_an_edit_reruns_only_the_file_s_runs(tmp_path):
    checkout = Checkout(tmp_path)
    checkout.results = tmp_path / "results-mine"
    (tmp_path / "mine.py").write_text(SOURCE)
    (tmp_path / "mine.yaml").write_text(CONFIG)
    _, figures, contest = (
        line.partition("--configfile")[0].split()[1:] for line in COMMANDS.splitlines()
    )
    checkout.run(*figures)
    checkout.run(*contest)
    built = Results(checkout.results)
    assert set(built.table("errors/fig2.csv")["scheme"]) == {"mpdata", "mine", "ftcs"}
    errors = built.table("tables/rivals.csv").set_index("scheme")["max_error"]
    assert list(errors["mine"][errors["mine"].notna()])[:2] == list(errors["lax-wendroff"])[:2]

    checkout.edit("mine.py", "courant**2 / 2", "0")
    runs = [name for name in checkout.rebuilt(*figures) if name.startswith("runs/")]
    assert {name.split("/")[1] for name in runs} == {"fig1", "fig2", "table1"}
    assert all(name.split("/")[2].startswith("mine_") for name in runs)
