"""All the studies: the paper's, and then those that the files in our folders declare."""

import re
from importlib import import_module

from mpdata_replication.core.study import Study, varied
from mpdata_replication.files import PACKAGE, PipelineError
from mpdata_replication.replication import authors, fig1, fig2, fig3, table1

# The studies of the target `replication`. Only the paper's own experiment has the last.
PAPER = (fig1.STUDY, fig2.STUDY, fig3.STUDY, table1.STUDY, authors.STUDY)
FOLDERS = ("investigations", "studies", "claims", "extensions")


def _our_studies() -> list[Study]:
    """The `STUDY`, or the `STUDIES`, of each file under the `FOLDERS` that has any.

    The other files are not imported: some of them load a solver, which planning can do without.
    """
    studies = []
    for folder in FOLDERS:
        for path in sorted((PACKAGE / folder).rglob("[!.]*.py")):
            if re.search(rb"(?m)^STUD(Y|IES)\b", path.read_bytes()):
                parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
                module = import_module(".".join(parts))
                studies += getattr(module, "STUDIES", None) or [module.STUDY]
    return studies


def _by_name(studies: list[Study]) -> dict[str, Study]:
    """Each study under its name, and then the studies that hold their variations' runs."""
    named: dict[str, Study] = {}
    for study in [*studies, *(varied(study) for study in studies if study.reruns)]:
        if named.setdefault(study.name, study) is not study:
            raise PipelineError(f"two studies have the name {study.name!r}: rename one")
    return named


STUDIES = _by_name([*PAPER, *_our_studies()])
