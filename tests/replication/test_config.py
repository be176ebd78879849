"""From what a user typed to a plan of runs."""

import pytest
from helpers import DATA, ROOT

from mpdata_replication.config.reading import parse, read_file
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.warnings import grid_warnings
from mpdata_replication.files import PipelineError

PLAIN = "fig1: {scheme: mpdata, courant: 0.001}\nfig2:\n  lambda2: [2.0, 4.0]\n"


def test_the_default_plan_is_the_papers():
    plan = make_plan()
    assert plan.is_paper
    assert [len(plan.points[s]) for s in ("fig1", "fig2", "fig3", "table1")] == [1, 48, 78, 90]


@pytest.mark.parametrize(
    ("text", "is_paper"),
    [
        ("results: elsewhere", True),
        ("fig1: {lambda2: 2.0, scheme: MPDATA}", True),
        ("schemes: {unused: {iterations: 3}}", True),
        ("table1: {procedure: as-described}", True),
        ("schemes: {mpdata: {third_order_terms: true}}", False),
        ("european: {market: {rate: 0.009}}", False),
        ("table1: {spots: [80, 90]}", False),
    ],
)
def test_only_the_papers_parameters_count_as_the_papers(text, is_paper):
    assert make_plan(parse(text)).is_paper == is_paper


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace("0.001", "1e-3").replace(".0,", ",").encode(),
        PLAIN.replace("mpdata", "MPDATA").replace("fig2", "Fig2").encode(),
        PLAIN.replace("[2.0, 4.0]", "[2,4]").encode(),
        PLAIN.replace("[2.0, 4.0]", "{log2_from: 1, log2_to: 2, count: 2}").encode(),
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
    ],
)
def test_a_config_means_the_same_however_it_is_typed_or_saved(content, tmp_path):
    (tmp_path / "mine.yaml").write_bytes(content)
    assert make_plan(read_file(tmp_path / "mine.yaml")).points == make_plan(parse(PLAIN)).points


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "european: {market: {volatilty: 0.5}}",
            "volatilty.*did you mean european.market.volatility",
        ),
        ("table1: {procedure: as-printed}", "table1.procedure.*unknown"),
        ("checks: {rivals: {peclt: 1}}", "did you mean checks.rivals.peclet"),
        ("fig_2: {}", "did you mean fig2"),
        ("schemes: {mine: {iteration: 3}}", "did you mean schemes.mine.iterations"),
        ("fig2: {schemes: [mpdta]}", "fig2.schemes.*did you mean mpdata"),
        ("fig1:\n  courant: 0.1\n  courant: 0.2", "fig1.courant is given twice"),
        ("fig1:\n  courant: 0,04", "fig1.courant.*comma"),
        ("fig1: {courant: 0,04}", "fig1.courant.*decimal comma"),
        ("fig2: {lambda2: [2,5, 4]}", "fig2.lambda2.*decimal comma"),
        ("american: {market: {rate: 8%}}", "american.market.rate.*percent"),
        ("fig3: {lambda2: [1.5, 2]}", "fig3.lambda2=1.5 is unstable"),
        ("fig1: {courant: .nan}", "fig1.courant"),
        ("fig1: {courant: }", "fig1.courant has no value"),
        ("table1: {procedure: }", "table1.procedure has no value"),
        ("european: {contract: {payoff: }}", "european.contract.payoff has no value"),
        ("fig2: {schemes: []}", "fig2.schemes"),
        ("european: {contract: {payoff: put}}", "strikes"),
        ("european: {contract: {payoff: call-spread, strikes: [125, 75]}}", "lower strike"),
        ("european: {contract: {payoff: call-spread, strikes: 75}}", r"takes \[lower, upper\]"),
        ("scorecard: {schemes: [ftsc]}", "scorecard.schemes.*did you mean ftcs"),
        ("schemes: {mine: {parameters: {theta: 1}}}", "schemes.mine.*parameters"),
        ("grids: scale", "grids"),
        ("table1: {spots: [600]}", "table1.*must enclose spot"),
        ("schemes: {mine: {iterations: 3, infinite_gauge: yes}}", "schemes.mine.*infinite_gauge"),
        ("manuscript: nowhere.tex", "manuscript.*nowhere.tex"),
        ("fig2: {courant: {count: 1e9}}", r"limits.points.*6e\+09 points.*fig2"),
        ("fig1: {courant: 1e-6}", r"limits.cell_steps.*e\+16 cell-steps.*fig1"),
    ],
)
def test_a_mistake_is_one_message_that_names_the_key(text, message):
    with pytest.raises(PipelineError, match=message) as refusal:
        make_plan(parse(text))
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "name",
    ["config_0.1.yaml", "config_format_2.yaml", "config_format_3.yaml", "config_format_4.yaml"],
)
def test_a_released_config_is_still_the_papers_experiment(name):
    plan = make_plan(read_file(DATA / name))
    assert plan.is_paper
    assert plan.points["table1"] == make_plan().points["table1"]


def test_only_table_1_follows_the_procedure():
    default, described = make_plan(), make_plan(parse("table1: {procedure: As described}"))
    for plan, constraint in ((default, "lagged"), (described, "after-step")):
        assert {point.constraint for point in plan.points["table1"].values()} == {constraint}
        assert {point.constraint for point in plan.points["american"].values()} == {"after-step"}


@pytest.mark.parametrize(
    ("european", "edges"),
    [
        ("contract: {payoff: call, strikes: 100}", "log-linear"),
        ("contract: {payoff: put, strikes: 100}", "log-linear"),
        ("contract: {payoff: digital, strikes: 100}", "zero-gradient"),
        ("contract: {payoff: call-spread}", "zero-gradient"),
        ("contract: {strikes: [5, 125]}", "log-linear"),
        ("contract: {payoff: call, strikes: 100}, edges: zero-gradient", "zero-gradient"),
    ],
)
def test_edges_follow_the_payoff_unless_they_are_set(european, edges):
    plan = make_plan(parse(f"european: {{{european}}}"))
    assert {point.edges for point in plan.points["fig2"].values()} == {edges}


def test_a_scheme_in_a_config_can_have_narrow_bounds():
    mine = "schemes: {mine: {nonoscillatory: yes, narrow_bounds: yes}}\nfig1: {scheme: mine}"
    (point,) = make_plan(parse(mine)).points["fig1"].values()
    assert point.options["narrow_bounds"]


def test_without_a_drift_the_figures_are_refused_and_the_scorecard_is_not():
    plan = make_plan(parse("european: {market: {rate: 0.18}}"))
    with pytest.raises(PipelineError, match=r"european.*drift"):
        plan.points_of("fig2")
    assert plan.points_of("scorecard_work")


def test_scaled_grids_give_another_market_about_the_paper_s_steps():
    market = {"market": {"rate": 0.05, "volatility": 0.25, "dividend": 0.02}}
    given, scaled = (
        make_plan({"european": market, "american": market, "grids": grids})
        for grids in ("as-given", "scaled")
    )
    assert all("`grids: scaled`" in warning for warning in grid_warnings(given.settings))
    assert len(grid_warnings(given.settings)) == 4
    assert grid_warnings(scaled.settings) == []
    for study in ("fig1", "fig2", "fig3", "table1"):
        ours, papers = (
            [point.make_grid().steps for point in plan.points[study].values()]
            for plan in (scaled, make_plan())
        )
        assert ours == pytest.approx(papers, rel=0.1, abs=1)


def test_a_limit_can_be_raised():
    assert make_plan(parse("fig1: {courant: 1e-6}\nlimits: {cell_steps: 1e17}")).points["fig1"]


@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda p: p.stem
)
def test_a_shipped_example_is_an_experiment_with_its_own_folder(example):
    plan = make_plan(read_file(example))
    assert not plan.is_paper
    assert plan.settings["table1"]["procedure"] == "as-described"
    assert plan.settings["results"] != "results"
