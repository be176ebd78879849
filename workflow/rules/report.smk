# The site, which starts at index.html. Snakemake's report (--report) shows its other pages too.

import re

from mpdata_replication.documents.pages.site import write_pages

# A page may also read the results behind these.
PAGE_INPUTS = in_results(["tables/sources.csv", *ARTIFACTS])
PAGE_CODE = digest_of(digests.PAGES.plus(PIPELINE / "paper/findings.md"))


rule front_page:
    """Write index.html, which opens on the findings, and the front text of Snakemake's report."""
    input:
        data=PAGE_INPUTS + in_results([*NOTEBOOKS, *expand("report/{name}.html", name=PAGES)]),
        guard=guard("front_page"),
    output:
        "<results>/index.html",
        "<results>/report/front.rst",
    log:
        "<logs>/front_page.log",
    params:
        files=ARTIFACTS,
        code=PAGE_CODE,
    run:
        job(log, write_pages, RESULTS, params.files, PLAN.is_paper, *output)


rule page:
    """Show the verdicts, one of Figs. 1-3, Table 1, or the sources of the numbers, as a web page."""
    input:
        data=PAGE_INPUTS,
        guard=guard("page"),
    output:
        report("<results>/report/{page}.html", category="1. Findings", labels={"page": "{page}"}),
    log:
        "<logs>/page/{page}.log",
    wildcard_constraints:
        page="|".join(map(re.escape, PAGES)),
    localrule: True
    params:
        files=ARTIFACTS,
        code=PAGE_CODE,
    run:
        job(log, write_pages, RESULTS, params.files, PLAN.is_paper, *output)
