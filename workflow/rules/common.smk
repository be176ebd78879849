# The plan, the names of the results, and the functions that the rules use to find inputs.
#
# A job runs again when its params, its inputs or the code under its `run:` change. So all else that
# decides its outputs must be among its params: its settings, and a digest of the code that it calls.

from functools import cache
from pathlib import Path

from mpdata_replication.harness import lean_jsonschema  # first, to have its effect
from mpdata_replication.config.layers import layers_in
from mpdata_replication.config.sections import only
from mpdata_replication.config.settings import digest
from mpdata_replication.core.study import sweeps_of
from mpdata_replication.documents.columns import described
from mpdata_replication.documents.pages.links import NOTEBOOKS as SUBJECTS, PAGES
from mpdata_replication.experiment.plan import make_plan
from mpdata_replication.experiment.registry import PAPER, STUDIES
from mpdata_replication.files import PIPELINE, print_any_text, stopping
from mpdata_replication.harness import digests
from mpdata_replication.harness.build import Build
from mpdata_replication.harness.digests import digest_of
from mpdata_replication.harness.freshness import Guard
from mpdata_replication.harness.group_errors import show_why_groups_fail
from mpdata_replication.harness.jobs import draw, in_a_process, logged, write_table
from mpdata_replication.harness.rule_text import written_rules

print_any_text()
with stopping():
    PLAN = make_plan(*layers_in(config, workflow.configfiles))
SETTINGS = PLAN.settings
RESULTS = str(Path(SETTINGS["results"]).expanduser())

guard = Guard(Path(RESULTS), rules, plans=workflow.is_main_process)
BUILD = Build(PLAN, guard, logger)
show_why_groups_fail(logger)


def job(log, function, *arguments):
    """Call a rule's function, keep its log, and enter its outputs in the manifest."""
    logged(log[0], function, *arguments)
    guard.record(str(log[0]))


def in_results(names):
    """Paths under the results. `runs/STUDY` stands for all of that study's run files."""
    paths = []
    for name in names:
        study = name.removeprefix("runs/")
        paths += run_files(study) if study != name and study in STUDIES else [f"{RESULTS}/{name}"]
    return paths


def reported(name, about=""):
    """An output under the results. If it is a table, the report offers it and says what it holds."""
    path = f"<results>/{name}"
    if not name.endswith(".csv"):
        return path
    labels = {"file": name, "holds": described().get(name, {}).get("about", about)}
    return report(path, category="4. Tables to download", labels=labels)


def planned_points(study):
    """A study's points by name. If these settings have no such study, the build stops to say why."""
    with stopping():
        return PLAN.points_of(study)


def point_named(study, name):
    """One point of a study."""
    with stopping():
        return PLAN.point(study, name)


def run_files(study):
    """The paths of a study's run files, in the order of its points."""
    return [f"{RESULTS}/runs/{study}/{name}.npz" for name in planned_points(study)]


def inputs_of(study, product):
    """The inputs of a table or a plot that a study declares."""
    planned_points(study.name)  # stops the build, with the reason, if the study cannot run
    return in_results(product.inputs)


def for_the_paper(what, names):
    """An input function for these results, which refuses any experiment but the paper's."""

    def inputs(_):
        with stopping():
            PLAN.insist_on_the_paper(what)
        return in_results(names)

    return inputs


def errors_of(studies):
    """The file of errors of each study that has points."""
    return [f"errors/{study.name}.csv" for study in studies if PLAN.points[study.name]]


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


def points_of(study):
    """A study's points by name, in the form in which a run file holds them."""
    return {name: point.as_dict() for name, point in PLAN.points[study].items()}


def solvers_of(study):
    """A digest of the code that makes each of a study's runs."""
    return list(map(digests.of_run, PLAN.points[study].values()))


@cache
def run_digest(study, name):
    """A digest of a point, and of what its study's own code adds to the run."""
    point = point_named(study, name)
    return digest([repr(point), STUDIES[study].fingerprint(point)])


def is_awaited(study):
    """Whether a figure or a table is made from a study's runs, and not only a verdict."""
    products = [each for other in STUDIES.values() for each in (*other.plots, *other.tables)]
    inputs = {name for each in products for name in each.inputs}
    return f"runs/{study}" in inputs or f"errors/{study}.csv" in inputs


def document(main):
    """A LaTeX source and the preamble and bibliography that it shares."""
    return [str(PIPELINE / "paper" / name) for name in (main, "preamble.tex", "references.bib")]


MAIN = PLAN.studies()  # those of the default target
DECLARED_TABLES = {table.rule: table for study in STUDIES.values() for table in study.tables}
EXPERIMENT = {
    key: SETTINGS[key] for key in SETTINGS if key not in ("results", "manuscript", "limits")
}
# The article and its claims get no section of the config that only another target has, so that a
# change to such a section does not remake them.
ELSEWHERE = {study.section for study in STUDIES.values() if study.target != "all"}
MAIN_SETTINGS = {key: EXPERIMENT[key] for key in EXPERIMENT if key not in ELSEWHERE}
# The runs share one process, and figures have their own. So a second core is best used if studies
# end one after another, the awaited ones first, and each is drawn while the next is run.
RUN_ORDER = sorted(STUDIES, key=is_awaited, reverse=True)
TABLES = ["errors.csv", "tables/orders.csv", *tables_of(MAIN)]
ARTIFACTS = [*TABLES, "claims.csv", "tables/variations.csv", *figures_of(MAIN)]
PDFS = ["paper.pdf"] + ["original/paper.pdf"] * bool(SETTINGS["manuscript"])
NOTEBOOKS = expand("notebooks/{name}.html", name=SUBJECTS)
REPORT = ["report/front.rst", "index.html", *expand("report/{name}.html", name=PAGES)]
# The report opens on the findings, once there are any.
FRONT_PAGE = Path(RESULTS, REPORT[0]).absolute()
FRONT_PAGE = str(FRONT_PAGE if FRONT_PAGE.is_file() else PIPELINE / "workflow/report/workflow.rst")
ANALYSIS_CODE = digest_of(digests.ANALYSIS)


# These directives are kept out of the Snakefile, which a Snakemake that is too old must be able to
# parse in order to say so.
pathvars:
    results=RESULTS,
    logs=f"{RESULTS}/logs",


wildcard_constraints:
    study="|".join(name for name in STUDIES if PLAN.points.get(name, True)),
    point=r"[\w.+-]+",
