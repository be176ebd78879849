"""The findings in brief: `paper/findings.md`, filled in with the article's numbers."""

from pathlib import Path

from jinja2 import StrictUndefined, Template

from mpdata_replication.documents.sources import plain
from mpdata_replication.files import PIPELINE, FilePath
from mpdata_replication.latex import read_macros


def as_markdown(results_folder: FilePath) -> str:
    """The findings of the paper's experiment. A key that `numbers.tex` lacks is an error."""
    macros = read_macros(Path(results_folder, "tables/numbers.tex").read_text(encoding="utf-8"))
    source = (PIPELINE / "paper/findings.md").read_text(encoding="utf-8")
    template = Template(source, undefined=StrictUndefined, keep_trailing_newline=True)
    return template.render(n={key: plain(latex) for key, latex in macros.items()})
