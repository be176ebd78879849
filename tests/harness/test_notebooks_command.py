"""`mpdata-pricing notebooks`, and how a notebook finds its results."""

import os

import pytest
from helpers import ROOT

from mpdata_pricing.cli import main
from mpdata_replication.results import NotBuiltError, Results


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Stand in a folder with results. Gives each start of JupyterLab, as (command, its folder)."""
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/errors.csv").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPDATA_RESULTS", "mine")
    monkeypatch.setenv("PWD", "/")  # stale, as when a program and not a shell starts the command
    starts = []

    def execv(_, command):
        starts.append((command, os.path.realpath(".")))
        raise KeyboardInterrupt  # execv does not return

    monkeypatch.setattr(os, "execv", execv)
    return starts


def test_jupyterlab_opens_on_copies_and_an_edited_copy_is_kept(started, tmp_path):
    (copies := tmp_path / "mine/notebooks").mkdir()
    (copies / "convergence.ipynb").write_text("my edits")
    main(["notebooks", "--no-browser"])
    ((command, folder),) = started
    assert ("jupyterlab" in command, command[-1], folder) == (True, "--no-browser", str(copies))
    assert Results().folder == tmp_path / "mine"
    assert (copies / "convergence.ipynb").read_text() == "my edits"
    original = (ROOT / "notebooks/one_run.ipynb").read_bytes()
    assert (copies / "one_run.ipynb").read_bytes() == original


def test_a_folder_with_no_results_is_refused_and_not_made(started, tmp_path, capsys):
    assert main(["notebooks", "mien"]) == 2
    assert f"no results in {tmp_path / 'mien'}" in capsys.readouterr().err
    assert not started
    assert not (tmp_path / "mien").exists()


def test_a_kernel_seeks_a_relative_folder_where_the_user_stood(tmp_path, monkeypatch):
    for folder in ("mine", "notebooks/mine"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.setenv("PWD", str(tmp_path))
    monkeypatch.setenv("MPDATA_RESULTS", "mine")
    monkeypatch.setenv("JPY_PARENT_PID", "1")
    assert Results().folder == tmp_path / "mine"
    monkeypatch.delenv("JPY_PARENT_PID")
    assert Results().folder.resolve() == tmp_path / "notebooks/mine"


@pytest.mark.parametrize("name", ["mine", "~/mine", ".."])
def test_a_notebook_can_name_its_results_as_the_user_would_in_a_shell(
    started, tmp_path, monkeypatch, name
):
    monkeypatch.setenv("HOME", str(tmp_path))
    main(["notebooks"])  # which leaves this process where the kernel would be
    monkeypatch.setenv("JPY_PARENT_PID", "1")
    assert os.environ["PWD"] == str(tmp_path)
    assert Results(name).folder.resolve() == tmp_path / "mine"


def test_a_folder_that_is_not_there_is_named_in_full(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(NotBuiltError, match=f"There is no folder {tmp_path / 'mien'}"):
        Results("mien").table("errors.csv")
