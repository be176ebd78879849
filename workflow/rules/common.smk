# The plan, the names of the results, and the functions that the rules use to find inputs.

from functools import cache
from pathlib import Path

from mpdata_replication.analysis import expected
from mpdata_replication.analysis import extensions
from mpdata_replication.claims.ledger import write_ledger
from mpdata_replication.config.settings import PUBLISHED, digest
from mpdata_replication.config.studies import CHECKS, EXTENSIONS
from mpdata_replication.runs.converged import remeasure, write_reference
from mpdata_replication.documents import manuscript
from mpdata_replication.documents import tex_live
from mpdata_replication.documents.latexmk import typeset
from mpdata_replication.documents.numbers import write_numbers
from mpdata_replication.analysis.errors import gather, measure
from mpdata_replication.harness.files import PIPELINE
from mpdata_replication.harness.jobs import begin, in_a_process, job, plan_from
from mpdata_replication.analysis.orders import write_orders
from mpdata_replication.harness.provenance import write_provenance
from mpdata_replication.runs.run import solve_point
from mpdata_replication.harness.sources import code, solver_digest, stamp_solver
from mpdata_replication.analysis.table1 import write_comparisons, write_table

PLAN = plan_from(config, workflow.overwrite_configfiles)
SETTINGS = PLAN.settings
RESULTS = str(Path(SETTINGS["results"]).expanduser())
EXPERIMENT = {
    key: SETTINGS[key] for key in SETTINGS if key not in ("results", "manuscript", "limits")
}
SOLVER = solver_digest()
SOLVER_STAMP = stamp_solver(SOLVER)

PAPER_FIGURES = ["fig1", "fig2", "fig3"]
FURTHER_FIGURES = ["american", "boundary"]
FIGURES = PAPER_FIGURES + FURTHER_FIGURES * PLAN.is_paper
EVIDENCE = [
    "errors/american_converged.csv",
    "reference/converged.csv",
    "reference/boundary.csv",
    "tables/table1_comparison.csv",
    "tables/table1_sensitivity.csv",
]
ONLY_FOR_THE_PAPER = [
    *EVIDENCE,
    *expand("errors/{study}.csv", study=CHECKS),
    *expand("figures/{name}.{suffix}", name=FURTHER_FIGURES, suffix=["pdf", "png"]),
]
TABLES = ["errors.csv", "tables/table1.csv", "tables/orders.csv", *EVIDENCE * PLAN.is_paper]
ARTIFACTS = [
    *TABLES,
    "claims.csv",
    "tables/table1.tex",
    *expand("figures/{name}.{suffix}", name=FIGURES, suffix=["pdf", "png"]),
]
PDFS = ["paper.pdf"] + ["original/paper.pdf"] * bool(SETTINGS["manuscript"])
NOTEBOOKS = expand("notebooks/{name}.html", name=["one_run", "convergence", "american_put"])


wildcard_constraints:
    study="|".join(PLAN.points),
    point=r"[\w.+-]+",


def in_results(names):
    return [f"{RESULTS}/{name}" for name in names]


def run_files(study):
    return in_results(f"runs/{study}/{name}.npz" for name in PLAN.points[study])


@cache
def points_of(study):
    return {name: point.as_dict() for name, point in PLAN.points[study].items()}


def stages_of(studies):
    """Run files and their errors. A target lists them so that a deleted one is made again."""
    runs = [path for study in studies for path in run_files(study)]
    return runs + in_results(f"errors/{study}.csv" for study in studies)


def figure_inputs(wildcards):
    """The arguments of each figure's `draw`."""
    if wildcards.figure == "fig1":
        return run_files("fig1") + in_results(["errors/fig1.csv"])
    if wildcards.figure == "extensions":
        return in_results(["extensions/errors.csv"])
    if wildcards.figure == "american":
        return in_results(["errors/american.csv", "errors/american_converged.csv"])
    if wildcards.figure == "boundary":
        return in_results(["reference/boundary.csv"]) + run_files("american")
    return in_results([f"errors/{wildcards.figure}.csv"])


def notebook_inputs(wildcards):
    return in_results(["extensions/errors.csv"] if wildcards.notebook == "surfaces" else TABLES)


def document(main):
    """A LaTeX source and the preamble that it shares."""
    return [str(PIPELINE / "paper" / name) for name in (main, "preamble.tex")]
