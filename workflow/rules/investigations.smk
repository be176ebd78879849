# Our own studies: their runs, the tables and figures that they declare, the orders and the verdicts.
# Their errors come from `measure`, as the paper's do.

from contextlib import suppress

from mpdata_replication.core.errors import gather
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import write_orders
from mpdata_replication.claims.ledger import write_ledger
from mpdata_replication.experiment.registry import CLAIMS
from mpdata_replication.harness.jobs import write_table

# The paper's figures and its table have rules of their own, in replication.smk.
OURS = [study for study in STUDIES.values() if study.name not in ("fig1", "fig2", "fig3", "table1")]
PLOTS = {plot.name: (study, plot) for study in OURS for plot in study.plots}


rule solve_study:
    """Make all the runs of one of our studies, which mostly take less time than starting a job."""
    input:
        guard=guard("solve_study", stands_for=lambda it: solve_jobs(it.study)),
    output:
        "<results>/batches/{study}.txt",
    log:
        "<logs>/solve/{study}.log",
    # After any `solve` of one of these runs, which starts by deleting its file.
    priority: -2
    params:
        runs=lambda it: digest([each.params for each in solve_jobs(it.study)]),
    run:
        job(log, solve, points_by_file(wildcards.study), output[0])


# A rule for each table that a study declares, under the name that it gives.
for study in OURS:
    for table in study.tables:

        rule:
            name:
                table.rule
            input:
                data=lambda _, study=study, table=table: inputs_of(study, table),
                guard=guard(table.rule),
            output:
                [reported(name, table.caption) for name in table.outputs],
            log:
                f"<logs>/{table.rule}.log",
            params:
                table=table.rule,
                settings=only(SETTINGS, table.settings),
                code=MEASURING_CODE if table.is_slow else ANALYSIS_CODE,
            run:
                job(log, apart, write_table, params.table, RESULTS, params.settings)

        # A docstring must be literal text, so a rule that is made in a loop gets its own this way.
        with suppress(AttributeError):
            getattr(rules, table.rule).rule.docstring = about(table.outputs[0], table.caption)


rule figure:
    """Draw a figure that one of our studies declares."""
    input:
        data=lambda wildcards: inputs_of(*PLOTS[wildcards.figure]),
        guard=guard("figure"),
    output:
        "<results>/figures/{figure}.pdf",
        report(
            "<results>/figures/{figure}.png",
            category="3. Our own figures",
            labels={"figure": "{figure}"},  # a long label would leave the picture no room
        ),
    log:
        "<logs>/figure/{figure}.log",
    wildcard_constraints:
        figure="|".join(PLOTS),
    params:
        code=DRAWING_CODE,
    run:
        _, plot = PLOTS[wildcards.figure]
        job(log, draw, plot.draw, list(files_for(plot)), *output)


rule errors:
    """Join the studies' errors into one table, with a row for each run."""
    input:
        errors=in_results(errors_of(MAIN)),
        guard=guard("errors"),
    output:
        reported("errors.csv"),
    log:
        "<logs>/errors.log",
    params:
        code=ANALYSIS_CODE,
    run:
        job(log, gather, input.errors, output[0])


rule orders:
    """Fit the order of convergence of every curve, for the paper's E and for the RMS error."""
    input:
        errors=in_results(f"errors/{rows}.csv" for rows in sweeps_of(MAIN)),
        guard=guard("orders"),
    output:
        reported("tables/orders.csv"),
    log:
        "<logs>/orders.log",
    params:
        code=ANALYSIS_CODE,
    run:
        job(log, write_orders, input.errors, sweeps_of(MAIN), output[0])


rule claims:
    """Judge each claim of the paper, and again under each other fair choice."""
    input:
        tables=in_results(TABLES),
        guard=guard("claims"),
    output:
        csv=reported("claims.csv"),
        facts="<results>/tables/findings.json",
        trials=reported("tables/variations.csv"),
    log:
        "<logs>/claims.log",
    params:
        experiment=MAIN_SETTINGS,
        code=ANALYSIS_CODE,
    run:
        evidence = Evidence(Path(RESULTS), params.experiment, PLAN.is_paper)
        job(log, write_ledger, CLAIMS, MAIN, evidence, output.csv, output.facts, output.trials)
