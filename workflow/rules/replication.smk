# The paper: a solver run for each point, the errors of those runs, then Figs. 1-3 and Table 1.
#
# Each rule's `guard` reruns a job whose outputs are damaged, or came from other params or inputs.

from mpdata_replication.core.errors import measure
from mpdata_replication.runners import solve_point
from mpdata_replication.replication import fig1_plot, fig2_plot, fig3_plot
from mpdata_replication.replication.table1 import COMPARISON, TABLE


rule solve:
    """Run the solver at one (C, λ², scheme) point."""
    input:
        guard=guard("solve"),
    output:
        "<results>/runs/{study}/{point}.npz",
    log:
        "<logs>/solve/{study}/{point}.log",
    priority: lambda wildcards: -2 - RUN_ORDER.index(wildcards.study)  # after the jobs that wait
    # Inside a cluster job, a group's runs share one process, since each would take seconds to start.
    localrule: not workflow.is_main_process
    params:
        run=lambda wildcards: run_digest(wildcards.study, wildcards.point),
        code=lambda wildcards: digests.of_run(point_named(wildcards.study, wildcards.point)),
    run:
        point = point_named(wildcards.study, wildcards.point)
        job(log, solve_point, point, STUDIES[wildcards.study].terms, params.code, output[0])


rule measure:
    """Check that each file of a study is the run it should be, and measure its error."""
    input:
        runs=lambda wildcards: run_files(wildcards.study),
        guard=guard("measure"),
    output:
        "<results>/errors/{study}.csv",
    log:
        "<logs>/measure/{study}.log",
    params:
        code=digest_of(digests.TABULATING.plus(digests.PACKAGE / "schemes").behind(measure)),
        from_the_spot=lambda wildcards: STUDIES[wildcards.study].from_the_spot,
    run:
        points, solvers = points_of(wildcards.study), solvers_of(wildcards.study)
        job(log, measure, input.runs, points, solvers, params.from_the_spot, output[0])


rule fig1:
    """Fig. 1: one coarse run, beside the exact solution."""
    input:
        runs=run_files("fig1"),
        errors="<results>/errors/fig1.csv",
        guard=guard("fig1"),
    output:
        multiext("<results>/figures/fig1", ".pdf", ".png"),
    log:
        "<logs>/figure/fig1.log",
    params:
        code=digests.of_drawing(fig1_plot.draw),
    run:
        job(log, draw, fig1_plot.draw, [*input.runs, input.errors], *output)


rule fig2:
    """Fig. 2: the error against the Courant number, at three values of λ²."""
    input:
        errors="<results>/errors/fig2.csv",
        guard=guard("fig2"),
    output:
        multiext("<results>/figures/fig2", ".pdf", ".png"),
    log:
        "<logs>/figure/fig2.log",
    params:
        code=digests.of_drawing(fig2_plot.draw),
    run:
        job(log, draw, fig2_plot.draw, [input.errors], *output)


rule fig3:
    """Fig. 3: the error against λ², at three Courant numbers."""
    input:
        errors="<results>/errors/fig3.csv",
        guard=guard("fig3"),
    output:
        multiext("<results>/figures/fig3", ".pdf", ".png"),
    log:
        "<logs>/figure/fig3.log",
    params:
        code=digests.of_drawing(fig3_plot.draw),
    run:
        job(log, draw, fig3_plot.draw, [input.errors], *output)


rule table1:
    """Table 1: prices and errors of American puts, on three grids."""
    input:
        errors="<results>/errors/table1.csv",
        guard=guard("table1"),
    output:
        reported("tables/table1.csv"),
        "<results>/tables/table1.tex",
    log:
        "<logs>/table1.log",
    params:
        settings=only(SETTINGS, TABLE.settings),
        code=digest_of(digests.TABULATING.behind(TABLE.make, TABLE.write)),
    run:
        job(log, TABLE.write, RESULTS, params.settings)


rule compare_table1:
    """Set each entry of Table 1 beside the published one."""
    input:
        table=for_the_paper("The comparison with the published table", ["tables/table1.csv"]),
        guard=guard("compare_table1"),
    output:
        reported("tables/table1_comparison.csv"),
    log:
        "<logs>/compare_table1.log",
    params:
        code=digest_of(digests.TABULATING.behind(COMPARISON.make, COMPARISON.write)),
    run:
        job(log, COMPARISON.write, RESULTS, {})
