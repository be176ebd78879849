"""All the studies and claims: the paper's, and those that the files in our folders declare."""

import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from mpdata_replication.claims.findings import Claim
from mpdata_replication.core.study import Study, varied
from mpdata_replication.files import PACKAGE, PipelineError
from mpdata_replication.replication import authors, convergence, fig1, table1

# The studies of the target `replication`. Only the paper's own experiment has the last.
PAPER = (fig1.STUDY, convergence.FIG_2, convergence.FIG_3, table1.STUDY, authors.STUDY)
FOLDERS = ("investigations", "studies", "claims", "extensions")


def _declared(*names: str) -> Iterator[Any]:
    """What the files under the `FOLDERS` define under any of these `names`, with lists unpacked.

    The other files are not imported: some of them load a solver, which planning can do without.
    """
    for path in (path for each in FOLDERS for path in sorted((PACKAGE / each).rglob("[!.]*.py"))):
        for name in re.findall(rf"(?m)^({'|'.join(names)})\b", path.read_text(encoding="utf-8")):
            module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
            found = getattr(import_module(module), name)
            yield from found if isinstance(found, list) else [found]


def _by_name(studies: list[Study]) -> dict[str, Study]:
    """Each study under its name, and then the studies that hold their variations' runs."""
    named: dict[str, Study] = {}
    for study in [*studies, *(varied(study) for study in studies if study.reruns)]:
        if named.setdefault(study.name, study) is not study:
            raise PipelineError(f"two studies have the name {study.name!r}: rename one")
    return named


STUDIES = _by_name([*PAPER, *_declared("STUDY", "STUDIES")])
CLAIMS: list[Claim] = list(_declared("CLAIMS"))
