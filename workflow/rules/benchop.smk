# ./reproduce benchop: price() through the 19 tests of von Sydow et al. (2015).

from mpdata_replication.extensions.benchop import problems
from mpdata_replication.extensions.benchop.table import write_table as write_benchop_table


rule benchop:
    """The table of all tests, and the supplement that has a section on them."""
    input:
        expand("<results>/benchop/tests/{test}.csv", test=problems.tests()),
        "<results>/benchop/table.csv",
        "<results>/extensions/supplement.pdf",


rule benchop_test:
    """Compute one problem's price, or one of its Greeks, at each of its spots."""
    input:
        guard=guard("benchop_test"),
    output:
        "<results>/benchop/tests/{test}.csv",
    log:
        "<logs>/benchop/{test}.log",
    wildcard_constraints:
        test="|".join(problems.tests()),
    params:
        test=lambda wildcards: problems.tests()[wildcards.test],
        code=MEASURING_CODE,
    run:
        # This loads price(), which the default target does without.
        from mpdata_replication.extensions.benchop.run import write_test

        job(log, write_test, params.test, output[0])


rule benchop_table:
    """Join the tests into a table of each value, its reference, its error and its work."""
    input:
        tests=expand("<results>/benchop/tests/{test}.csv", test=problems.tests()),
        guard=guard("benchop_table"),
    output:
        csv=reported("benchop/table.csv"),
        tex="<results>/benchop/benchop_numbers.tex",
    log:
        "<logs>/benchop_table.log",
    params:
        code=ANALYSIS_CODE,
    run:
        job(log, write_benchop_table, input.tests, output.csv, output.tex)
