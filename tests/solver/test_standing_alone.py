"""The paper's solver loads without the rest of the package, and `price` is still easy to find."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

SOLVE = """
import json, sys
import mpdata_pricing as m
m.solve(m.Option(m.Put(100), 1, "american"), m.BlackScholes(100, 0.08, 0.2),
        courant=0.02, lambda2=2, domain=(10, 500))
listed = dir(m)
files = {name: getattr(module, "__file__", None) for name, module in list(sys.modules.items())}
from mpdata_pricing import *
print(json.dumps({"files": files, "listed": listed, "starred": price.__name__}))
"""


@pytest.fixture(scope="module")
def after_solve():
    return json.loads(subprocess.check_output([sys.executable, "-c", SOLVE]))


def test_solve_loads_under_2000_lines_of_ours(after_solve):
    ours = [path for name, path in after_solve["files"].items() if name.startswith("mpdata_")]
    assert 500 < sum(len(Path(path).read_bytes().splitlines()) for path in ours) < 2000


def test_solve_loads_neither_the_pricer_nor_the_pipeline_nor_the_second_dimension(after_solve):
    heavy = {"pandas", "matplotlib", "snakemake", "QuantLib", "mpdata_replication"}
    heavy |= {"mpdata_pricing.pricing", "mpdata_pricing.cli", "mpdata_pricing.transport.plane"}
    assert "mpdata_pricing.transport.line" in after_solve["files"]
    assert not heavy & set(after_solve["files"])


def test_a_contract_can_be_stated_before_the_compiler_is_loaded():
    program = (
        "import sys, mpdata_pricing as m; m.Option(m.Put(100), 1); print(*sys.modules, *dir(m))"
    )
    names = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "solve" in names
    assert "numba" not in names


def test_price_is_listed_before_it_is_loaded_and_comes_with_a_star_import(after_solve):
    assert "price" in after_solve["listed"]
    assert after_solve["starred"] == "price"


@pytest.mark.slow
def test_a_type_checker_knows_price_and_refuses_a_misspelt_name(tmp_path):
    program = "from mpdata_pricing import price, prise\nreveal_type(price)"
    command = [sys.executable, "-m", "mypy", "-c", program]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    assert "Quote" in said
    assert 'no attribute "prise"' in said
