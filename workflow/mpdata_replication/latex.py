"""Turn data into LaTeX that needs only the Computer Modern fonts."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

_MATH = {
    "≥": r"\ge",
    "≤": r"\le",
    "≳": r"\gtrsim",
    "≈": r"\approx",
    "±": r"\pm",
    "²": "^2",
    "₂": "_2",
    "Δ": r"\Delta",
    "−": "-",
    "<": "<",
    ">": ">",
    "|": "|",
    "×": r"\times",
    "½": r"\tfrac12",
    "\\": r"\backslash",
}
_TEXT = {char: f"\\{char}" for char in "&%#"} | {
    char: rf"\texttt{{\char{ord(char)}}}" for char in '_{}$^~"'
}


def escape(text: str) -> str:
    """`text` as LaTeX that prints it. A character that the fonts lack prints as its code."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(char: str) -> str:
    """One character as LaTeX."""
    if char in _MATH:
        return rf"\ensuremath{{{_MATH[char]}}}"
    if char in _TEXT:
        return _TEXT[char]
    if char in "[]*`":  # after a line break, or beside "!", these would mean something else
        return f"{{{char}}}"
    parts = unicodedata.normalize("NFD", char)
    accented = parts[0].isascii() and char < "ſ" and "\N{COMBINING OGONEK}" not in parts
    if char.isprintable() and (accented or char in "ßæÆøØłŁœŒ–—"):
        return char
    if "α" <= char <= "ω" and char not in "οςλ":
        return rf"\ensuremath{{\{unicodedata.name(char).split()[-1].lower()}}}"
    return r"\ensuremath{\lambda}" if char == "λ" else f"{{[}}U+{ord(char):04X}{{]}}"


def measured(text: str) -> str:
    """Our own `text` as LaTeX, with its powers of ten and its signs set as mathematics."""
    text = re.sub(r"(-?\d(?:\.\d+)?)e([-+]\d+)", _power_of_ten, escape(text))
    # A line must not break on either side of a plus-or-minus sign.
    plus_minus = escape("±")
    text = text.replace(f" {plus_minus}", f"~{plus_minus}")
    text = text.replace(f"{plus_minus} ", f"{plus_minus}~")
    # A hyphen that starts a number is a minus sign.
    return re.sub(r"(?<![\w{])-(?=\d)", r"\\ensuremath{-}", text)


def _power_of_ten(match: re.Match[str]) -> str:
    """A number such as 2.5e-05 as mathematics. A leading 1 is left out."""
    factor = "" if match[1] == "1" else rf"{match[1]}\times"
    return rf"\ensuremath{{{factor}10^{{{int(match[2])}}}}}"


def yes_or_no(holds: object) -> str:
    """A truth as the article's `\\assume` expects it."""
    return "yes" if holds else "no"


def in_words(name: str) -> str:
    """A name such as `two_assets` as a heading."""
    return re.sub("[_-]", " ", name).capitalize()


def tabular(columns: str, header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A LaTeX table in the style of booktabs, with `columns` as its alignment, such as "lrr"."""
    head, *body = (" & ".join(row) + r" \\" for row in (header, *rows))
    lines = [rf"\begin{{tabular}}{{{columns}}}\toprule", head, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule\end{tabular}"])


def parameters(section: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each value of the config under its dotted key, but for the `schemes`, which users name."""
    if key == "schemes":
        return
    if isinstance(section, dict):
        for name, inner in section.items():
            yield from parameters(inner, f"{key}.{name}".lstrip("."))
    else:
        items = section if isinstance(section, list) else [section]
        yield (
            key,
            ", ".join(
                measured(f"{item:g}") if isinstance(item, int | float) else escape(str(item))
                for item in items
            ),
        )


def read_macros(text: str) -> dict[str, str]:
    """The keys and values in a `text` that `macros` wrote."""
    definitions = text.split("\\defineresult{")[1:]
    return dict(each.removesuffix("}\n").split("}{", 1) for each in definitions)


def macros(values: Mapping[str, str]) -> str:
    """LaTeX that defines each of the `values`, for `\\result{key}` to look up."""
    return "".join(f"\\defineresult{{{key}}}{{{value}}}\n" for key, value in values.items())
