"""Tell a target of the workflow from a folder, on the command line."""

import re
from pathlib import Path

from mpdata_replication.files import PIPELINE

_RESULT_SUFFIXES = (".csv", ".gz", ".html", ".json", ".npz", ".pdf", ".png", ".tex")


def is_target(word: str) -> bool:
    """Whether `word` is the name of a rule, such as `verify`, or the path of a result file."""
    if word.endswith(_RESULT_SUFFIXES):
        return not Path(word).is_dir()
    return word.isidentifier() and word in rule_names()


def rule_names() -> set[str]:
    """The rules that are written out, and those that the studies declare.

    Snakemake could list them, but only in a working folder, which is what is being decided.
    """
    from mpdata_replication.experiment.registry import STUDIES  # slow, and seldom needed this early

    files = [PIPELINE / "Snakefile", *PIPELINE.glob("workflow/rules/[!.]*.smk")]
    written = re.findall(r"(?m)^ *rule (\w+):", "\n".join(f.read_text("utf-8") for f in files))
    return {*written, *(table.rule for each in STUDIES.values() for table in each.tables)}
