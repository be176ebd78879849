# Reproduce Arabas & Farhat: config -> runs -> errors -> figures, tables, claims -> PDF.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


pathvars:
    results=RESULTS,
    logs=f"{RESULTS}/logs",


report: "workflow/report/workflow.rst"


onstart:
    begin(RESULTS, outdated=ONLY_FOR_THE_PAPER)


rule all:
    input:
        stages_of(MAIN),
        in_results(ARTIFACTS + PDFS + NOTEBOOKS),
        "<results>/provenance.json",


include: "workflow/rules/runs.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/documents.smk"
include: "workflow/rules/records.smk"
include: "workflow/rules/extensions.smk"
