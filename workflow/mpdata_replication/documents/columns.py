"""What each table of the results holds, from `workflow/schemas/tables.yaml`."""

from functools import cache
from typing import Any

import yaml

from mpdata_replication.files import PIPELINE

DESCRIPTIONS = PIPELINE / "workflow/schemas/tables.yaml"
_OPENING = """\
# The tables and their columns

<!-- Written by ./reproduce update_expected, from workflow/schemas/tables.yaml. -->

These are the CSV files under [the results](results.md). Errors and prices are in currency units. A
scheme's name that starts with one of `= + - @ '` gets an apostrophe in front, so that a spreadsheet
keeps it as text; `Results.table` takes it off again. A column that a table does not list means what
it does in `errors.csv`.
"""


@cache
def described() -> dict[str, Any]:
    """Each table under its path: what it is `about`, and its `columns` or what it is `like`."""
    return dict(yaml.safe_load(DESCRIPTIONS.read_bytes()))


def about(name: str, otherwise: str = "") -> str:
    """What the table of this `name` holds."""
    return str(described().get(name, {}).get("about", otherwise))


def tables_page() -> str:
    """The text of `docs/tables.md`."""
    lines = [_OPENING]
    for name, table in described().items():
        if "like" in table:
            continue
        lines += [f"## {name}\n", f"{table['about']}\n", "| Column | Holds |", "| --- | --- |"]
        lines += [f"| `{column}` | {text} |" for column, text in table["columns"].items()]
        alike = {path: each for path, each in described().items() if each.get("like") == name}
        lines += ["", "With the same columns:\n"] if alike else []
        lines += [f"- `{path}`: {each['about']}" for path, each in alike.items()]
        lines.append("")
    return "\n".join(lines)
