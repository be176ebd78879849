# The plan, the names of the results, and the functions that the rules use to find inputs.
#
# A job runs again when its params, its inputs or the code under its `run:` change. So all else that
# decides its outputs must be among its params: its settings, and a digest of the code that it calls.

from copy import deepcopy
from functools import cache
from pathlib import Path
from types import SimpleNamespace

from mpdata_replication.harness import lean_jsonschema  # first, to have its effect
from mpdata_replication.config.layers import layers_in
from mpdata_replication.config.sections import only
from mpdata_replication.config.settings import digest
from mpdata_replication.core.errors import measure
from mpdata_replication.core.study import sweeps_of
from mpdata_replication.documents.columns import about
from mpdata_replication.documents.pages.markup import NOTEBOOKS as SUBJECTS, PAGES
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import PAPER, STUDIES
from mpdata_replication.files import PIPELINE, print_any_text, stopping
from mpdata_replication.harness import digests
from mpdata_replication.harness.digests import digest_of
from mpdata_replication.harness.freshness import Guard, Job
from mpdata_replication.harness.jobs import apart, draw, logged, solve

print_any_text()
with stopping():
    PLAN = make_plan(*layers_in(config, workflow.configfiles))
SETTINGS = PLAN.settings
config = deepcopy(SETTINGS)  # for the rules that a user adds
guard = Guard(rules, plans=workflow.is_main_process)


def job(log, function, *arguments):
    """Call a rule's function, keep its log, and enter its outputs in the manifest."""
    logged(log[0], function, *arguments)
    guard.record(str(log[0]))


def in_results(names):
    """The paths of these results, as inputs of a rule."""
    return [f"<results>/{name}" for name in names]


def reported(name, caption=""):
    """An output under the results. If it is a table, the report offers it and says what it holds."""
    path = f"<results>/{name}"
    if not name.endswith(".csv"):
        return path
    labels = {"file": name, "holds": about(name, caption)}
    return report(path, category="4. Tables to download", labels=labels)


def planned_points(study):
    """A study's points by name. If these settings have no such study, the build stops to say why."""
    with stopping():
        return PLAN.points_of(study)


def point_of(wildcards):
    """The point that a job's wildcards name."""
    with stopping():
        return PLAN.point(wildcards.study, wildcards.point)


def run_files(study, folder="<results>"):
    """The paths of a study's run files, in the order of its points."""
    return [f"{folder}/runs/{study}/{name}.npz" for name in planned_points(study)]


def runs_of(wildcards):
    """What makes a study's runs: a job for each of the paper's, and one for all of any other's."""
    files = run_files(wildcards.study)
    return (
        files if STUDIES[wildcards.study] in PAPER else f"<results>/batches/{wildcards.study}.txt"
    )


def point_digest(wildcards):
    """A digest of a job's point, and of the terms that its study adds."""
    return digest([repr(point_of(wildcards)), STUDIES[wildcards.study].terms])


def solver_code(wildcards):
    """A digest of the code that makes the run of a job's point."""
    with stopping():
        return digests.of_runs(point_of(wildcards).file)


def points_by_file(study):
    """A study's points, under the paths of their run files."""
    return dict(zip(run_files(study, RESULTS), planned_points(study).values()))


@cache
def solve_jobs(study):
    """The jobs of the rule `solve` that would make a study's runs one by one."""
    runs = points_by_file(study).items()
    named = ((path, SimpleNamespace(study=study, point=point.name)) for path, point in runs)
    return [Job([point_digest(it), solver_code(it)], [], [path]) for path, it in named]


def inputs_of(study, product):
    """The inputs of a table or a plot that a study declares. Errors stand in for their runs."""
    planned_points(study.name)  # stops the build, with the reason, if the study cannot run
    return in_results(
        f"errors/{name.split('/')[1]}.csv" if name.startswith("runs/") else name
        for name in product.inputs
    )


def files_for(plot):
    """The files that a plot is drawn from. `runs/STUDY` stands for all of that study's runs."""
    for name in plot.inputs:
        folder, _, study = name.rpartition("/")
        yield from run_files(study, RESULTS) if folder == "runs" else [f"{RESULTS}/{name}"]


def for_the_paper(target, names):
    """These results, as the inputs of a `target` that refuses any experiment but the paper's."""
    with stopping():
        PLAN.insist_on_the_paper(target)
    return in_results(names)


def errors_of(studies):
    """The file of errors of each study that has points."""
    return [f"errors/{study.name}.csv" for study in studies if PLAN.points.get(study.name)]


def tables_of(studies):
    """The names of the files that these studies' tables write."""
    return [name for study in studies for table in study.tables for name in table.outputs]


def figures_of(studies, suffixes=("pdf", "png"), only_if=lambda plot: True):
    """The names of the files of these studies' plots."""
    plots = [plot.name for study in studies for plot in study.plots if only_if(plot)]
    return expand("figures/{name}.{suffix}", name=plots, suffix=suffixes)


def stages_of(studies):
    """The errors, tables and figures that these studies declare. The errors bring in the runs."""
    return in_results(errors_of(studies) + tables_of(studies) + figures_of(studies))


def measure_study(study, output):
    """Write a study's errors, if each of its run files holds the run that is planned."""
    points = planned_points(study)
    stored = {name: point.as_dict() for name, point in points.items()}
    codes = [digests.of_runs(point.file) for point in points.values()]
    apart(measure, run_files(study, RESULTS), stored, codes, STUDIES[study].from_the_spot, output)


def document(main):
    """A LaTeX source and the preamble and bibliography that it shares."""
    return [str(PIPELINE / "paper" / name) for name in (main, "preamble.tex", "references.bib")]


MAIN = PLAN.studies()  # those of the default target
NOT_THE_EXPERIMENT = ("results", "manuscript", "limits", "custom")
EXPERIMENT = {key: SETTINGS[key] for key in SETTINGS if key not in NOT_THE_EXPERIMENT}
# The article and its claims get no section of the config that only another target has, so that a
# change to such a section does not remake them.
ELSEWHERE = {study.section for study in STUDIES.values() if study.target != "all"}
MAIN_SETTINGS = {key: EXPERIMENT[key] for key in EXPERIMENT if key not in ELSEWHERE}
TABLES = ["errors.csv", "tables/orders.csv", *tables_of(MAIN)]
ARTIFACTS = [*TABLES, "claims.csv", "tables/variations.csv", *figures_of(MAIN)]
PDFS = ["paper.pdf"] + ["original/paper.pdf"] * bool(SETTINGS["manuscript"])
NOTEBOOKS = expand("notebooks/{name}.html", name=SUBJECTS)
REPORT = ["report/front.rst", "index.html", *expand("report/{name}.html", name=PAGES)]
# The report opens on the findings, once there are any.
FRONT_PAGE = Path(SETTINGS["results"], REPORT[0]).expanduser().absolute()
FRONT_PAGE = str(FRONT_PAGE if FRONT_PAGE.is_file() else PIPELINE / "workflow/report/workflow.rst")
MEASURING_CODE = digest_of(digests.MEASURING)
ANALYSIS_CODE = digest_of(digests.ANALYSIS.plus(*digests.own_schemes(SETTINGS)))
DRAWING_CODE = digest_of(digests.DRAWING.plus(*digests.own_schemes(SETTINGS)))


# These directives are kept out of the Snakefile, which a Snakemake that is too old must be able to
# parse in order to say so.
pathvars:
    results=str(Path(SETTINGS["results"]).expanduser()),
    logs="<results>/logs",


wildcard_constraints:
    study="|".join(name for name in STUDIES if PLAN.points.get(name, True)),
    point=r"[\w.+-]+",
