# From errors to tables and verdicts.


rule table1:
    """Table 1, in the paper's layout."""
    input:
        errors="<results>/errors/table1.csv",
        code=code("analysis.table1"),
    output:
        csv=report("<results>/tables/table1.csv", caption="../report/table1.rst", category="Tables"),
        tex="<results>/tables/table1.tex",
    log:
        "<logs>/table1.log",
    params:
        case=SETTINGS["american"],
    run:
        job(log, write_table, input.errors, params.case, output.csv, output.tex)


rule orders:
    """The order of every curve, for E and for the plain RMS error."""
    input:
        errors=in_results(["errors.csv"] + ["errors/american_converged.csv"] * PLAN.is_paper),
        code=code("analysis.orders"),
    output:
        report("<results>/tables/orders.csv", caption="../report/orders.rst", category="Tables"),
    log:
        "<logs>/orders.log",
    run:
        job(log, write_orders, input.errors, output[0])


rule claims:
    """Judge each claim of the paper."""
    input:
        in_results(TABLES),
        PUBLISHED,
        code("claims.ledger"),
    output:
        report("<results>/claims.csv", caption="../report/claims.rst", category="Verdicts"),
    log:
        "<logs>/claims.log",
    run:
        job(log, write_ledger, RESULTS, PLAN.is_paper, output[0])


if PLAN.is_paper:

    rule converged_reference:
        """American prices and the exercise boundary from QuantLib's QdFpAmericanEngine."""
        input:
            code("runs.converged"),
        output:
            prices="<results>/reference/converged.csv",
            boundary="<results>/reference/boundary.csv",
        log:
            "<logs>/converged_reference.log",
        params:
            points=digest([points_of("table1"), points_of("american")]),
        run:
            job(log, write_reference, PLAN.points, output.prices, output.boundary)

    rule converged_errors:
        """The American runs' errors against the converged prices."""
        input:
            "<results>/errors/american.csv",
            runs=run_files("american"),
            reference="<results>/reference/converged.csv",
        output:
            "<results>/errors/american_converged.csv",
        log:
            "<logs>/converged_errors.log",
        run:
            job(log, remeasure, input.runs, input.reference, output[0])

    rule compare_table1:
        """Table 1 against the published one, and how it moves with each unstated choice."""
        input:
            PUBLISHED,
            table="<results>/tables/table1.csv",
            errors="<results>/errors.csv",
        output:
            cells=report(
                "<results>/tables/table1_comparison.csv",
                caption="../report/comparison.rst",
                category="Verdicts",
            ),
            moves=report(
                "<results>/tables/table1_sensitivity.csv",
                caption="../report/sensitivity.rst",
                category="Verdicts",
            ),
        log:
            "<logs>/compare_table1.log",
        run:
            job(log, write_comparisons, input.table, input.errors, output.cells, output.moves)
