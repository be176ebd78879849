"""Fill in the templates. They escape all text, since a name in a config can hold any character."""

import base64
from collections.abc import Iterable

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape
from markupsafe import Markup

from mpdata_replication.documents.pages.links import NOTEBOOKS, PAGES
from mpdata_replication.files import PIPELINE

TEMPLATES = Environment(
    loader=FileSystemLoader(PIPELINE / "workflow/report"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals |= {"PAGES": PAGES, "NOTEBOOKS": NOTEBOOKS}


class Html(Markup):
    """Markup that a notebook shows rendered. Text that is added or formatted into it is escaped."""

    def _repr_html_(self) -> str:
        return str(part("in_a_notebook", self))


def part(name: str, *arguments: object) -> Html:
    """What the macro `name` of `parts.html` makes of its `arguments`."""
    return Html(getattr(TEMPLATES.get_template("parts.html").module, name)(*arguments))


def table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> Html:
    """A table, which scrolls sideways where the page is too narrow for it."""
    return part("table", headings, rows)


def image(png: bytes, alt: str) -> Html:
    """A picture that the page itself holds, with its alternative text."""
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return Html('<img src="{}" alt="{}">').format(source, alt)
