"""A digest covers all of our code that its job loads, and no comment."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from mpdata_replication.harness.sources import LIBRARY

from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.files import PACKAGE
from mpdata_replication.harness import digests
from mpdata_replication.harness.digests import Code, digest_of, edited_meanwhile
from mpdata_replication.runners import loaders_of

LOADED = """
import json, sys
from mpdata_replication import runners
for name in sys.argv[1:]:
    getattr(runners, name)()
ours = [vars(module) for name, module in sys.modules.items() if name.startswith("mpdata_")]
print(json.dumps([module["__file__"] for module in ours if "__file__" in module]))
"""
PROGRAM = '"""A module."""\ndef f(x):\n    """A function."""\n    return x + 1  # a comment\n'


@pytest.fixture(scope="module")
def plan():
    return make_plan()


def files_of(point):
    return set(digests._FILES[digests.of_run(point)])


def first_point(plan, study):
    return next(iter(plan.points[study].values()))


def written(folder, text):
    folder.mkdir(exist_ok=True)
    (folder / "mine.py").write_text(text)
    return folder / "mine.py"


@pytest.mark.parametrize("studies", [["fig2"], pytest.param(None, marks=pytest.mark.slow)])
def test_a_run_s_digest_covers_every_file_that_its_runner_loads(plan, studies):
    points = (point for study in studies or plan.points for point in plan.points[study].values())
    for loaders, point in {loaders_of(point): point for point in points}.items():
        command = [sys.executable, "-c", LOADED, *(loader.__name__ for loader in loaders)]
        assert set(map(Path, json.loads(subprocess.check_output(command)))) <= files_of(point)


@pytest.mark.parametrize("study", ["fig1", "fig2", "fig3", "table1"])
def test_the_paper_s_runs_depend_on_no_plane_no_rival_and_none_of_price(plan, study):
    files = files_of(first_point(plan, study))
    assert LIBRARY / "transport/formulae.py" in files
    apart = [LIBRARY / "transport/plane", LIBRARY / "pricing"]
    apart += [PACKAGE / name for name in ("schemes", "investigations", "verdicts")]
    assert [file for file in files if any(map(file.is_relative_to, apart))] == []


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("a comment", "another\n\n", False),
        ("A function", "Reworded", False),
        ('"""A module."""', "", False),
        ("x + 1", "(x+1)", False),
        ("x + 1", "x + 2", True),
        ("x + 1", "x + 1.0", True),
        ("x + 1", "x +", True),
    ],
)
def test_a_module_counts_by_its_syntax_wherever_it_is(old, new, counts, tmp_path):
    here = written(tmp_path / "here", PROGRAM)
    there = written(tmp_path / "there", PROGRAM.replace(old, new))
    assert (digest_of(Code().behind(here)) != digest_of(Code().behind(there))) == counts


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("from mpdata_pricing.solver.solve import solve", True),
        ("from mpdata_pricing.solver import solve", True),
        ("def f():\n    import mpdata_pricing.solver.solve", True),
        ("from mpdata_pricing import solve", True),
        ("import mpdata_pricing", True),
        ("from mpdata_pricing import Put", False),
        ("if TYPE_CHECKING:\n    from mpdata_pricing import solve", False),
    ],
)
def test_imports_are_followed_even_through_the_lazy_package(text, counts, tmp_path):
    assert (LIBRARY / "solver/solve.py" in Code().behind(written(tmp_path, text)).modules) == counts


@pytest.mark.parametrize(
    ("name", "counts"),
    [("mine.py", True), ("new.py", True), (".#mine.py", False), ("mine.pyc", False)],
)
def test_a_folder_counts_by_its_python_files_wherever_it_is(name, counts, tmp_path):
    here, there = (written(tmp_path / place, "x = 1").parent for place in ("here", "there"))
    (there / name).write_text("x = 2")
    assert (digest_of(Code((here,))) != digest_of(Code((there,)))) == counts


def test_code_saved_before_its_digest_but_after_the_start_is_in_doubt(tmp_path):
    os.utime(path := written(tmp_path, "x = 1"), (0, 0))
    assert edited_meanwhile([{"a": 1}, "caption", digest_of(Code().behind(path))])
    assert not edited_meanwhile([{"a": 1}, "caption", digest_of(Code((Path(os.__file__),)))])


def test_a_scheme_s_file_is_in_the_digest_of_its_own_runs_alone(tmp_path):
    path = written(tmp_path, "def step(psi, courant, diffusion, pad):\n    return psi\n")
    schemes = {"mine": {"file": str(path)}}
    plan = make_plan({"schemes": schemes, "fig2": {"schemes": ["mine", "ftcs", "mpdata"]}})
    files = {point.scheme: files_of(point) for point in plan.points["fig2"].values()}
    assert [name for name in files if path in files[name]] == ["mine"]
    assert [name for name in files if PACKAGE / "schemes/ftcs.py" in files[name]] == ["ftcs"]
