"""All the studies: the paper's four, and then ours, each of which only its own file names."""

import re
from importlib import import_module

from mpdata_replication.claims.varied_evidence import varied
from mpdata_replication.core.study import Study
from mpdata_replication.files import PACKAGE, PipelineError
from mpdata_replication.replication import fig1, fig2, fig3, table1

PAPER = (fig1.STUDY, fig2.STUDY, fig3.STUDY, table1.STUDY)
FOLDERS = ("investigations", "studies", "claims", "extensions")


def _our_studies() -> list[Study]:
    """The `STUDY` of each file under the `FOLDERS` that has one.

    The other files are not imported: some of them load a solver, which planning can do without.
    """
    studies = []
    for folder in FOLDERS:
        for path in sorted((PACKAGE / folder).rglob("[!.]*.py")):
            if not re.search(rb"(?m)^STUDY\b", path.read_bytes()):
                continue
            parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
            study = import_module(".".join(parts)).STUDY
            if study.name != path.stem:
                raise PipelineError(f"{path} has name={study.name!r}: the two must be the same")
            studies.append(study)
    return studies


def _by_name(studies: list[Study]) -> dict[str, Study]:
    """Each study under its name, and then the studies that hold their variations' runs."""
    named: dict[str, Study] = {}
    for study in [*studies, *(varied(study) for study in studies if study.reruns)]:
        if named.setdefault(study.name, study) is not study:
            raise PipelineError(f"two studies have the name {study.name!r}: rename one's file")
    return named


STUDIES = _by_name([*PAPER, *_our_studies()])
