"""`tables/sources.csv`: the way back from each figure, table and number of the PDF."""

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mpdata_replication.core.study import Study
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import PACKAGE

COLUMNS = ["kind", "name", "value", "section", "context", "tables", "runs", "code"]
PLOTS = {plot.name: plot for study in STUDIES.values() for plot in study.plots}
ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
WORDS_BEFORE = 7  # of a number's sentence, which are enough to find it in the PDF
_LANDMARK = re.compile(r"\\(section|result|includegraphics|data)\*?(?:\[[^]]*\])?\{([^}#]*)\}")
_SIGNS = {"pm": "±", "times": "×", "lambda": "λ", "Delta": "Δ", "approx": "≈", "le": "≤", "ge": "≥"}
_SIGNS |= {sign: sign for sign in "%&#"} | {f"char{ord(sign)}": sign for sign in '_{}$^~"'}


@dataclass(frozen=True)
class Origin:
    """The function that gives a number, and the results that it `reads`."""

    function: Callable[..., object]
    reads: Iterable[str] = ()


def trace(
    document: Path,
    values: Mapping[str, str],
    origins: Mapping[str, Origin],
    studies: Sequence[Study],
) -> pd.DataFrame:
    """A row for each figure, table and number that a `document` prints, in the order of its text.

    A macro with none of the `origins` only repeats a setting, and is left out.
    """
    text = re.sub(r"(?<!\\)%.*", "", document.read_text(encoding="utf-8"))
    rows, section, plot, count = [], "The opening", None, Counter[str]()
    for found in _LANDMARK.finditer(text):
        command, name = found.groups()
        if command == "section":
            section = plain(name)
        elif command == "includegraphics":
            plot = PLOTS[name]
        elif command == "data":  # it ends the caption of the last picture, or else of a table
            count[kind := "figure" if plot else "table"] += 1
            label = f"Figure {count[kind]}" if plot else f"Table {ROMAN[count[kind] - 1]}"
            row = [plot.name, label, section, plot.caption] if plot else [name, label, section, ""]
            rows.append([kind, *row, *_files(name, studies), _code(plot.draw) if plot else ""])
            plot = None
        elif name in origins and name in values and "\n" not in values[name]:
            value, origin = plain(values[name]), origins[name]
            row = ["number", name, value, section, _last_words(text[: found.start()], values)]
            rows.append([*row, *_files(_holder(value, origin), studies), _code(origin.function)])
    return pd.DataFrame(rows, columns=COLUMNS)


def _holder(value: str, origin: Origin) -> str:
    """The file that holds a number, or else all of its inputs. It is "" if that is in doubt."""
    if value.replace(",", "").isdigit():  # a bare whole number may be a constant of the code
        return ""
    tables = set(origin.reads) - {"tables/orders.csv"}  # the orders are fitted to the others
    return tables.pop() if len(tables) == 1 else ""


def _files(path: str, studies: Sequence[Study]) -> tuple[str, str]:
    """The table at `path`, and the folder of its runs if it is a study's own."""
    name = re.sub(r"^(?:errors|runs)/(\w+).*", r"\1", path)
    is_study = any(study.name == name for study in studies)
    return (f"errors/{name}.csv", f"runs/{name}/") if is_study else (path, "")


def _code(function: Callable[..., object]) -> str:
    """The file of a function, within the package."""
    return Path(inspect.getfile(function)).resolve().relative_to(PACKAGE).as_posix()


def _last_words(latex: str, values: Mapping[str, str]) -> str:
    """The words in which some `latex` ends, as far back as the PDF prints them just so."""
    filled = re.sub(r"\\result\{(.*?)\}", lambda macro: plain(values.get(macro[1], "")), latex)
    words = re.split(r"[\\{}$&\]]\S*|\n\n", filled.replace("~", " ").rstrip("$"))[-1].split()
    return " ".join(words[-WORDS_BEFORE:]).replace("--", "–")


def plain(latex: str) -> str:
    """What a number or a few words of `latex` print, as text."""
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    text = re.sub(r"\^(?:\{(-?\d+)\}|(\d))", lambda it: (it[1] or it[2]).translate(raised), latex)
    text = text.replace("{-", "{−").replace("~", " ").replace("--", "–")
    return re.sub(r"\\(char\d+|[a-zA-Z]+|.)|[{}$]", lambda it: _SIGNS.get(it[1], ""), text)
