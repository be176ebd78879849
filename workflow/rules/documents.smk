# The PDFs and the notebooks' pages.

import re

from mpdata_replication.documents import manuscript
from mpdata_replication.documents.arxiv import write_archive
from mpdata_replication.documents.latexmk import typeset
from mpdata_replication.documents.numbers import write_numbers
from mpdata_replication.harness.jobs import in_a_process

ARTICLE = "article.tex" if PLAN.is_paper else "experiment.tex"
ARTICLE_FILES = in_results(
    figures_of(MAIN, ["pdf"])
    + [name for name in tables_of(MAIN) if name.endswith(".tex")]
    + ["tables/numbers.tex"]
)
PAPER_CODE = digest_of(digests.DOCUMENTS.plus(*digests.files_in(PIPELINE / "paper")))
NOTEBOOK_FILES = {path.stem: path for path in digests.files_in(PIPELINE, "notebooks/*.ipynb")}
NOTEBOOK_TABLES = {"surfaces": ["extensions/errors.csv"]}
NOTEBOOK_TABLES["convergence"] = TABLES + ["figures/authors.png"] * PLAN.is_paper
# The priority of typesetting: where there is no TeX, all else is built before that fails.
LAST = -1000


rule numbers:
    """Write a LaTeX macro for each number, verdict and table of the article, and its source."""
    input:
        tables=in_results([*TABLES, "tables/findings.json"]),
        guard=guard("numbers"),
    output:
        tex="<results>/tables/numbers.tex",
        sources=reported("tables/sources.csv"),
    log:
        "<logs>/numbers.log",
    params:
        experiment=MAIN_SETTINGS,
        code=PAPER_CODE,
    run:
        evidence = Evidence(Path(RESULTS), params.experiment, PLAN.is_paper)
        job(log, write_numbers, evidence, MAIN, PIPELINE / "paper" / ARTICLE, *output)


rule paper:
    """Typeset the article or, with other parameters, a report on that experiment."""
    input:
        files=ARTICLE_FILES,
        guard=guard("paper"),
    output:
        report("<results>/paper.pdf", category="1. Findings", labels={"page": "The PDF"}),
    log:
        "<logs>/paper.log",
    priority: LAST
    params:
        main=ARTICLE,
        code=PAPER_CODE,
    run:
        job(log, typeset, [*document(params.main), *input.files], output[0], log[0])


rule arxiv:
    """An archive of the article's sources, figures and bibliography, which typesets by itself."""
    input:
        files=ARTICLE_FILES,
        guard=guard("arxiv"),
    output:
        "<results>/arxiv.tar.gz",
    log:
        "<logs>/arxiv.log",
    priority: LAST
    params:
        main=ARTICLE,
        code=PAPER_CODE,
    run:
        job(log, write_archive, [*document(params.main), *input.files], output[0], log[0])


if SETTINGS["manuscript"]:

    rule original:
        """Typeset the authors' manuscript, with our figures and table in place of theirs."""
        input:
            ours=in_results(
                figures_of(MAIN, ["pdf"], lambda plot: plot.in_the_original)
                + ["tables/table1.tex"]
            ),
            guard=guard("original"),
        output:
            "<results>/original/paper.pdf",
        log:
            "<logs>/original.log",
        priority: LAST
        params:
            source={"path": SETTINGS["manuscript"], "is_paper": PLAN.is_paper},
            code=digest_of(digests.DOCUMENTS.plus(*manuscript.sources(SETTINGS["manuscript"]))),
        run:
            job(log, manuscript.rebuild, params.source, input.ours, output[0], log[0])


rule notebook:
    """Execute one notebook into HTML. A cell that fails fails the build."""
    input:
        # A notebook may also read the results behind these tables.
        data=lambda wildcards: in_results(NOTEBOOK_TABLES.get(wildcards.notebook, TABLES)),
        guard=guard("notebook"),
    output:
        report(
            "<results>/notebooks/{notebook}.html",
            category="2. Notebooks",
            labels=lambda it: {"notebook on": SUBJECTS.get(it.notebook, it.notebook)},
        ),
    log:
        "<logs>/notebook/{notebook}.log",
    wildcard_constraints:
        notebook="|".join(map(re.escape, NOTEBOOK_FILES)),
    priority: -1  # no other job waits for it
    params:
        code=lambda wildcards: digest_of(digests.NOTEBOOKS.plus(NOTEBOOK_FILES[wildcards.notebook])),
    run:
        source = NOTEBOOK_FILES[wildcards.notebook]
        job(log, in_a_process, "harness.notebooks", source, RESULTS, output[0])
