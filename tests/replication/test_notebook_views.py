"""What the notebooks show: the way from a point or a cell to its run, and runs that went wrong."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from mpdata_replication.documents.pages import table1
from mpdata_replication.documents.pages.markup import part
from mpdata_replication.files import PipelineError
from mpdata_replication.player import Player, draw_states
from mpdata_replication.results import NotBuiltError, Results, effective_courant, replay
from mpdata_replication.viewing import choosers
from mpdata_replication.viewing.run_plot import draw_run


def words_on(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def first_run(results, query):
    row = results.table("errors.csv").query(query).iloc[0]
    return results.run(row["study"], row["point"])


@pytest.fixture
def figures(monkeypatch):
    """The figures that the choosers draw, in order."""
    drawn = []
    monkeypatch.setattr(choosers, "as_html", lambda figure, alt: drawn.append(figure) or "")
    return drawn


def test_a_point_of_fig_2_is_ringed_and_leads_to_its_run(results, figures):
    chooser = choosers.FigurePoint(results, "fig2")
    chooser.menus["curve"].value = "MPDATA, λ² = 8"
    chooser.menus["at"].value = "log₂ C = −6.50"
    point = chooser.run.point
    assert (point.scheme, point.lambda2) == ("mpdata", 8)
    assert point.courant == pytest.approx(2**-6.5, rel=1e-5)
    assert f'results.run("fig2", "{point.name}")' in chooser.view.value

    run, sweep = figures[-2:]
    error = results.rows("fig2").set_index("point")["error"][point.name]
    assert sweep.axes[0].lines[-1].get_ydata() == pytest.approx([np.log2(error)])
    assert run.axes[1].lines[0].get_ydata() == pytest.approx(
        chooser.run.values - chooser.run.reference
    )


def test_a_point_of_the_poster_leads_to_the_run_that_gives_our_value(results, figures):
    chooser = choosers.FigurePoint(results, "authors")
    chooser.menus["curve"].value = "The poster's Fig. 2, MPDATA, λ² = 4"
    chooser.menus["at"].value = "log₂ C = −6.00"
    run = chooser.run
    assert (run.point.payoff, run.point.lambda2) == ("call-spread", 4)
    assert run.point.courant == pytest.approx(2**-6)
    error = np.sqrt(np.mean((run.values - run.reference) ** 2) / run.steps)
    *_, theirs, ring = figures[-1].axes[0].lines
    assert ring.get_ydata() == pytest.approx([np.log2(error)], abs=1e-6)
    assert np.abs(theirs.get_ydata() - np.log2(error)).min() < 0.05


@pytest.mark.parametrize("damage", ["missing", "truncated"])
@pytest.mark.parametrize("kind", ["chooser", "player"])
def test_a_run_that_cannot_be_read_replaces_the_last_picture_by_the_reason(
    results, tmp_path, kind, damage
):
    for folder in ("errors", "runs/fig2"):
        shutil.copytree(results.folder / folder, tmp_path / folder)
    shutil.copy(results.folder / "errors.csv", tmp_path)
    copy = Results(tmp_path)
    if kind == "player":
        chooser = Player(copy, "fig2", copy.rows("fig2")["point"][0])
    else:
        chooser = choosers.FigurePoint(copy, "fig2")
    menu = list(chooser.menus.values())[-1]
    sound, sound_name = menu.index, chooser.run.point.name
    for path in tmp_path.glob("runs/fig2/*.npz"):
        if path.stem != sound_name:
            path.unlink() if damage == "missing" else path.write_bytes(b"PK")

    def shows_a_picture():
        controls = chooser._box.children[-1]
        return "<img" in chooser.view.value or bool(
            controls.children and not controls.layout.display
        )

    menu.index = (sound + 1) % len(menu.options)
    assert ("There is no" if damage == "missing" else "is truncated") in chooser.view.value
    assert not shows_a_picture()
    with pytest.raises(PipelineError):
        _ = chooser.run
    menu.index = sound
    assert shows_a_picture()
    assert "alert" not in chooser.view.value


def test_a_second_call_of_draw_run_overlays_its_run_on_the_same_panels(results):
    runs = [results.run("fig2", name) for name in results.rows("fig2")["point"].iloc[[0, -1]]]
    figure = Figure()
    for run in runs:
        draw_run(figure, run)
    (legend,), (_, errors) = figure.legends, figure.axes
    assert len({line.get_color() for line in errors.lines}) == 2
    for run, line in zip(runs, errors.lines, strict=True):
        assert line.get_ydata() == pytest.approx(run.values - run.reference)
        assert run.point.name in words_on(legend)
    with pytest.raises(PipelineError, match="use draw_run"):
        draw_states(figure, runs[0])
    figure.clear()
    draw_run(figure, runs[0])
    assert len(figure.axes[1].lines) == 1


def test_the_player_shows_the_courant_number_of_the_field_with_its_cash(results):
    player = Player(results, "pseudo_velocity", "fig1_mpdata_cash500")
    assert np.abs(player.curves[1].get_ydata()).max() == pytest.approx(0.049, abs=5e-4)


def test_a_smoothed_payoff_s_courant_number_is_within_the_bound_of_a_positive_field(results):
    rows = results.table("errors.csv").query("smoothed and scheme == 'mpdata'")
    runs = [results.run(row.study, row.point) for row in rows.nsmallest(5, "steps").itertuples()]
    assert any(run.terminal.min() < 0 for run in runs)  # which is why they were given cash
    for run in runs:
        fastest = max(np.abs(effective_courant(run, psi)).max() for _, psi in replay(run, 3))
        assert fastest <= abs(run.courant) + 1 / run.lambda2 + 1e-9


def test_each_solved_cell_of_table_1_names_the_run_that_gives_its_entry(results):
    versions = table1.versions(results.folder)
    assert [cells["procedure"][0] for cells in versions] == ["as run", "as described"]
    for cells in versions:
        runs = results.rows(cells["study"][0]).set_index("point")
        for cell in cells.query("column != 'european'").itertuples():
            run = runs.loc[cell.point]
            given = {"price": run["price"], "bs93": run["reference_price"]}
            assert cell.ours == pytest.approx(given.get(cell.column, np.log2(run["error"])))


def test_table_1_marks_just_the_entries_that_differ_from_the_paper_s(results):
    cells = results.table("tables/table1_comparison.csv")
    page = part("table1", table1.versions(results.folder)[0])
    assert page.count("<mark>") == (~cells["agrees"]).sum()
    assert f"{60 - page.count('<mark>')} of 60 computed entries" in page


def test_a_cell_of_table_1_leads_to_its_run_by_the_chosen_procedure(results):
    chooser = choosers.TableCell(results)
    choice = {"procedure": "as described", "T": "0.5", "spot": "90", "column": "log₂ E, C ≈ 0.01"}
    for menu, words in choice.items():
        chooser.menus[menu].value = words
    point = chooser.run.point
    assert (point.study, point.name) == ("as_described", "mpdata_T0.5_S90_C0.01_L2")


@pytest.mark.parametrize("draw", [draw_run, draw_states])
@pytest.mark.parametrize(
    ("query", "warning"),
    [
        ("blew_up and steps > 0", r"blew up in step \d+ of \d+"),
        ("blew_up and steps == 0", "no step was kept"),
    ],
)
def test_a_run_that_blew_up_says_so_and_is_not_set_against_today(results, draw, query, warning):
    run = first_run(results, query)
    draw(figure := Figure(), run)
    assert re.search(warning, words_on(figure))
    assert f"study {run.point.study}, run {run.point.name}" in words_on(figure)
    assert ", today" not in words_on(figure)


def test_a_run_of_no_steps_says_so(results):
    draw_run(figure := Figure(), replace(first_run(results, "steps > 0"), steps=0))
    assert "took no steps" in words_on(figure)


def test_the_first_run_of_every_study_can_be_drawn(results):
    for row in results.table("errors.csv").drop_duplicates("study").itertuples():
        if not row.study.endswith("_varied"):
            draw_run(figure := Figure(), results.run(row.study, row.point))
            assert row.point in figure.get_suptitle()


def test_the_player_shows_a_run_on_a_plane_at_its_end_and_says_why(results):
    player = Player(results, "unsplit", results.rows("unsplit")["point"][0])
    assert "cannot be replayed" in words_on(player.figure)
    assert player.play.disabled


def test_the_player_shows_no_pseudo_velocity_for_a_rival_scheme(results):
    run = first_run(results, "scheme == 'ftcs' and not blew_up")
    player = Player(results, run.point.study, run.point.name)
    player.slider.value = player.slider.max
    (solution,) = player.curves
    assert list(player.figure.axes[0].lines)[1:] == [solution]
    assert "t = 0 years" in words_on(player.figure.legends[0])
    assert solution.get_ydata() == pytest.approx(run.values)


@pytest.mark.parametrize(
    ("study", "point", "nearest"),
    [
        ("Fig2", "x", "fig2"),
        ("table_1", "x", "table1"),
        ("fig2", "mpdata_C0.0055_L4", "mpdata_C0.00552427_L4"),
    ],
)
def test_a_mistyped_name_gets_the_nearest_valid_ones(results, study, point, nearest):
    with pytest.raises(NotBuiltError, match=f"The nearest names are {nearest},") as refusal:
        results.run(study, point)
    assert "reproduce" not in str(refusal.value)
