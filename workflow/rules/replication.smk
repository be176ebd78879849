# The paper: a solver run for each point, the errors of those runs, then Figs. 1-3 and Table 1.
#
# Three things recur, all from common.smk:
#   guard(...)        an input that reruns the job if its outputs are damaged or stale
#   code=...          a digest of the Python that the job runs, so that an edit to it reruns the job
#   job(log, f, ...)  calls f(...), writes the log, and notes the outputs' checksums for the guard

from mpdata_replication.replication import convergence_plot, fig1_plot, table1


rule solve:
    """Run the solver at one (C, λ², scheme) point."""
    input:
        guard=guard("solve"),
    output:
        "<results>/runs/{study}/{point}.npz",
    log:
        "<logs>/solve/{study}/{point}.log",
    params:
        point=point_digest,
        code=solver_code,
    run:
        job(log, solve, {output[0]: point_of(wildcards)})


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
        code=MEASURING_CODE,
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
        settings=only(SETTINGS, table1.TABLE.settings),
        code=ANALYSIS_CODE,
    run:
        job(log, table1.TABLE.write, RESULTS, params.settings)
