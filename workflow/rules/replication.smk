# The paper: a solver run for each point, the errors of those runs, then Figs. 1-3 and Table 1.
#
# Two things recur, both from common.smk. The input `guard` reruns a job whose outputs are damaged or
# stale, and `job(log, function, ...)` calls the function, with a log. `code` is a digest of the
# Python that a job runs, so that an edit to it reruns the job.

from mpdata_replication.harness.jobs import solve
from mpdata_replication.replication import authors, authors_plot, convergence_plot, fig1_plot
from mpdata_replication.replication.table1 import COMPARISON, TABLE


rule solve:
    """Run the solver at one (C, λ², scheme) point."""
    input:
        guard=guard("solve"),
    output:
        "<results>/runs/{study}/{point}.npz",
    log:
        "<logs>/solve/{study}/{point}.log",
    params:
        point=lambda wildcards: run_digest(point_of(wildcards)),
        code=lambda wildcards: run_code(point_of(wildcards)),
    run:
        job(log, solve, point_of(wildcards), output[0])


rule measure:
    """Measure the error of each run of a study."""
    input:
        runs=runs_of,
        guard=guard("measure"),
    output:
        "<results>/errors/{study}.csv",
    log:
        "<logs>/measure/{study}.log",
    params:
        code=ANALYSIS_CODE,
    run:
        job(log, measure_study, wildcards.study, output[0])


rule fig1:
    """Fig. 1: one coarse run, beside the exact solution."""
    input:
        runs=lambda _: run_files("fig1"),
        errors="<results>/errors/fig1.csv",
        guard=guard("fig1"),
    output:
        multiext("<results>/figures/fig1", ".pdf", ".png"),
    log:
        "<logs>/figure/fig1.log",
    params:
        code=DRAWING_CODE,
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
        code=DRAWING_CODE,
    run:
        job(log, draw, convergence_plot.draw_fig2, [input.errors], *output)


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
        code=DRAWING_CODE,
    run:
        job(log, draw, convergence_plot.draw_fig3, [input.errors], *output)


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
        code=ANALYSIS_CODE,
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
        code=ANALYSIS_CODE,
    run:
        job(log, COMPARISON.write, RESULTS, {})


rule compare_figures:
    """Each value that was read from the authors' own Figs. 1-3, beside ours."""
    input:
        errors="<results>/errors/authors.csv",
        guard=guard("compare_figures"),
    output:
        reported("tables/figures_comparison.csv"),
    log:
        "<logs>/compare_figures.log",
    params:
        code=ANALYSIS_CODE,
    run:
        job(log, authors.COMPARISON.write, RESULTS, {})


rule authors:
    """The authors' points over our curves, and their Fig. 1's errors over ours."""
    input:
        comparison="<results>/tables/figures_comparison.csv",
        errors="<results>/errors/authors.csv",
        guard=guard("authors"),
    output:
        multiext("<results>/figures/authors", ".pdf", ".png"),
    log:
        "<logs>/figure/authors.log",
    params:
        code=DRAWING_CODE,
    run:
        job(log, draw, authors_plot.draw, [input.comparison, input.errors], *output)
