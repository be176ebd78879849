"""Fill in the templates. They escape all text, since a name in a config can hold any character."""

import base64

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape
from markupsafe import Markup

from mpdata_replication.files import PIPELINE

# The pages under `report/`. A title is also its file's name, which Snakemake's report searches.
PAGES = ("Verdicts", "Fig. 1", "Fig. 2", "Fig. 3", "Table 1", "Studies", "Sources")
# The pages under `notebooks/`, each with its subject.
NOTEBOOKS = {"one_run": "Fig. 1", "convergence": "Figs. 2 and 3", "american_put": "Table 1"}
TEMPLATES = Environment(
    loader=FileSystemLoader(PIPELINE / "workflow/report"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
)
# `root` is the way from a page up to the results. Only `index.html` has another.
TEMPLATES.globals |= {"PAGES": PAGES, "NOTEBOOKS": NOTEBOOKS, "root": "../"}


class Html(Markup):
    """Markup that a notebook shows rendered. Text that is added or formatted into it is escaped."""

    def _repr_html_(self) -> str:
        return str(part("in_a_notebook", self))


def part(name: str, *arguments: object) -> Html:
    """What the macro `name` of `parts.html` makes of its `arguments`."""
    return Html(getattr(TEMPLATES.get_template("parts.html").module, name)(*arguments))


def image(png: bytes, alt: str) -> Html:
    """A picture that the page itself holds, with its alternative text."""
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return Html('<img src="{}" alt="{}">').format(source, alt)
