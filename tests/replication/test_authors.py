"""The authors' own figures beside ours, and the scheme that comes nearest to their slide."""

from dataclasses import replace

import numpy as np
import pytest
from in_memory import built
from matplotlib.figure import Figure

from mpdata_pricing import BlackScholes, Option, solve
from mpdata_replication.core.orders import slope
from mpdata_replication.csv_files import write_csv
from mpdata_replication.replication import authors, convergence
from mpdata_replication.schemes.mpdata_fully_third_order import corrective_flux


@pytest.fixture(scope="module")
def own():
    return built(authors.STUDY, convergence.FIG_2)


@pytest.fixture(scope="module")
def table(own):
    return own.table(authors.TABLE)


def test_each_published_point_is_beside_the_run_of_its_own_grid(own, table):
    sweeps = table.query("figure > 1").merge(own.rows("authors"), on="point", suffixes=("", "_"))
    assert len(sweeps) == sweeps["point"].nunique() == 124
    assert (sweeps["scheme"] == sweeps["scheme_"]).all()
    assert (sweeps["courant"] == sweeps["courant_requested"]).all()
    assert (sweeps["lambda2"] == sweeps["lambda2_requested"]).all()


def test_a_point_is_what_solve_gives_for_a_rising_corridor(table):
    option = Option(lambda spots: np.clip(spots - 0.0075, 0, 0.01), 0.5)
    market = BlackScholes(0.0175, 0.008, 0.6)
    solved = solve(option, market, courant=0.04, lambda2=2, domain=(0.001, 0.1))
    (point,) = (x for x in authors.points(built().settings) if x.case == "poster1")
    exact = point.make_payoff().value(0.5, market, solved.spots)
    ours = table.query("figure == 1 and source == 'poster'")["ours"]
    assert ours.max() == pytest.approx((solved.values - exact).max())


def test_the_poster_s_points_agree_but_for_five_on_one_curve(table):
    sweeps = table.query("figure > 1")
    assert (sweeps["gap"].abs() < 0.05).sum() == 120
    misses = sweeps.query("not agrees")[["figure", "scheme", "lambda2"]]
    assert misses.to_numpy().tolist() == [[2, "mpdata", 2]] * 5


def test_errors_that_are_a_tenth_larger_would_agree_nowhere(own):
    rows = own.rows("authors").eval("error = 1.1 * error")
    (doctored,) = authors.comparison(replace(own, tables={"errors/authors.csv": rows}))
    assert authors.agreement(doctored) == "0 of 124"


def test_the_slide_is_near_the_fully_third_order_scheme_and_far_from_the_stated_one(table):
    gaps = table.query("source == 'slide'").eval("gap = abs(gap)").groupby("scheme")["gap"].max()
    assert gaps["mpdata"] > 20 * gaps[authors.FULLY_THIRD_ORDER]


def test_the_fully_third_order_flux_is_of_third_order_in_a_wind_that_varies():
    def wind(x):
        return 1 + 0.5 * np.sin(x)

    def error(cells):
        """After one whole turn of the periodic line, the exact field is back where it began."""
        dx, steps = 2 * np.pi / cells, 4 * cells
        dt = 2 * np.pi / np.sqrt(1 - 0.5**2) / steps
        start = 2 + np.cos((np.arange(cells) + 0.5) * dx)
        psi, courant = start, wind(np.arange(-1, cells + 2) * dx) * dt / dx
        for _ in range(steps):
            psi = psi - np.diff(courant[1:-1] * np.pad(psi, (1, 0), "wrap"))
            psi = psi - np.diff(corrective_flux(np.pad(psi, 2, "wrap"), courant))
        return np.sqrt(np.mean((psi - start) ** 2))

    sizes = np.array([64, 128, 256])
    assert slope(1 / sizes, list(map(error, sizes))) == pytest.approx(3, abs=0.1)


def test_fig_2_is_one_panel_with_thin_and_thick_curves_and_two_black_guides(own, tmp_path):
    write_csv(tmp_path / "fig2.csv", own.rows("fig2"))
    figure = Figure()
    convergence.FIG_2.plots[0].draw(figure, tmp_path / "fig2.csv")
    (axes,) = figure.axes
    lines = [line for line in axes.lines if len(line.get_xdata())]
    slopes = {line: np.polyfit(*line.get_data(), 1)[0] for line in lines}
    guides = {x.get_linestyle(): slopes.pop(x) for x in lines if x.get_color() in ("k", "black")}
    assert guides == pytest.approx({":": 2, "-": 3})
    by_width = [round(slopes[line]) for line in sorted(slopes, key=lambda x: x.get_linewidth())]
    assert by_width == [2, 2, 2, 3, 3, 3]
