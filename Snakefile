# Reproduce Arabas & Farhat: config -> runs -> errors -> figures, tables, claims -> PDF.

import sys
from importlib.util import find_spec

from snakemake.utils import min_version

if not find_spec("mpdata_replication"):
    sys.exit("error: this Snakemake lacks mpdata-pricing: run ./reproduce, with the same arguments")

min_version("9.27")


# The config: config/config.yaml with the user's keys on top, checked against workflow/schemas.
include: "workflow/rules/common.smk"


report: FRONT_PAGE


rule all:
    """Everything: the paper's results, our investigations, the verdicts and the article."""
    input:
        stages_of(MAIN),
        in_results(ARTIFACTS + PDFS + NOTEBOOKS + REPORT),
        "<results>/provenance.json",


rule replication:
    """The paper's three figures and its table, with each point and entry beside the authors'."""
    input:
        expand("<results>/figures/fig{number}.png", number=[1, 2, 3]),
        "<results>/tables/table1.csv",
        in_results(["tables/table1_comparison.csv", "figures/authors.png"] * PLAN.is_paper),


rule scorecard:
    """A row for each scheme: its orders, oscillation, nonlinearity, stability and error."""
    input:
        "<results>/tables/scorecard.csv",
        "<results>/figures/scorecard.png",


include: "workflow/rules/replication.smk"
include: "workflow/rules/investigations.smk"
include: "workflow/rules/documents.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/records.smk"
include: "workflow/rules/extensions.smk"
include: "workflow/rules/benchop.smk"
include: "workflow/rules/hooks.smk"
