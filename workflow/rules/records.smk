# What made the results, and whether they are the expected ones.

from mpdata_replication.documents import expected
from mpdata_replication.harness.provenance import write_provenance

# What `verify` compares with the record, which holds all that the article and supplement print.
ON_RECORD = [*TABLES, "claims.csv", "tables/findings.json", "tables/numbers.tex"]
ON_RECORD += ["extensions/numbers.tex", "benchop/benchop_numbers.tex"]
COMPARISONS = ["tables/table1_comparison.csv", "tables/figures_comparison.csv"]


rule provenance:
    """Record the commit, the package versions, a digest of the config and the checksums."""
    input:
        # A function, so that only a build that needs this record looks for TeX.
        artifacts=lambda _: in_results(ARTIFACTS + PDFS * BUILD.may_typeset),
        guard=guard("provenance"),
    output:
        "<results>/provenance.json",
    log:
        "<logs>/provenance.log",
    localrule: True
    params:
        digests={"config_sha256": digest(EXPERIMENT), "solver": digests.of_runs()},
        code=digest_of(digests.DOCUMENTS.plus(digests.PACKAGE / "harness/provenance.py")),
    run:
        job(log, write_provenance, input.artifacts, params.digests, output[0])


rule verify:
    """Compare the results with config/expected.csv, and print the rows that drifted."""
    input:
        lambda _: for_the_paper("verify", ON_RECORD),
    log:
        "<logs>/verify.log",
    localrule: True
    run:
        job(log, expected.verify, RESULTS)


rule verify_replication:
    """Compare only Figs. 1-3, Table 1 and the authors' points with config/expected.csv."""
    input:
        lambda _: for_the_paper("verify_replication", errors_of(PAPER) + COMPARISONS),
    log:
        "<logs>/verify_replication.log",
    localrule: True
    run:
        job(log, expected.verify_replication, RESULTS)


rule update_expected:
    """Rewrite config/expected.csv, and the docs' pages and pictures that come from the results."""
    input:
        lambda _: for_the_paper("update_expected", ON_RECORD),
        pictures=in_results(figures_of(MAIN, ["png"], lambda plot: plot.in_the_readme)),
    log:
        "<logs>/update_expected.log",
    localrule: True
    run:
        job(log, expected.update, RESULTS, input.pictures)
