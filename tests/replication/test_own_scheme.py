"""A scheme in a user's file, as docs/schemes.md describes it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from checkout import Checkout
from helpers import ROOT

from mpdata_replication.config.scheme_files import shipped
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
    ],
)
def test_a_fault_in_the_file_is_reported_with_its_line(tmp_path, source, message):
    with pytest.raises(PipelineError, match=rf"mine\.py, {message}"):
        fig1_of(plan_with(tmp_path / "mine.py", source))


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
    figures, contest = (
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
