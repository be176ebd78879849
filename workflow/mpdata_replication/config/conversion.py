"""Convert the text that a user typed to the numbers, lists and names that the schema asks for."""

import difflib
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from mpdata_replication.files import PipelineError

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def typed(keys: Mapping[str, Any], schema: Any) -> Any:
    """Convert one layer of a user's keys to the types that the config's `schema` gives them."""
    return _typed(keys, schema, "", schema)


def _typed(value: Any, schema: Any, key: str, root: Any) -> Any:
    """Convert the `value` under a dotted `key`, whose `schema` is a part of the `root` schema."""
    kinds = schema.get("type", [])
    kinds = kinds if isinstance(kinds, list) else [kinds]
    if value is None:
        if "null" in kinds:
            return None
        if kinds != ["object"]:
            raise PipelineError(f"{key} has no value: give one, or remove the key")
        return {}
    if key == "custom":
        return _custom(value)
    if "enum" in schema:
        hyphenated = re.sub("[_ ]", "-", str(value).strip())
        return choice(hyphenated, {name: name for name in schema["enum"]}, key)
    if isinstance(value, Mapping) and "object" in kinds:
        return dict(_typed_items(value, schema, key, root))
    if {"number", "string"} <= set(kinds):
        return _parameter(value, key)
    if "array" in kinds and not isinstance(value, Mapping):
        items = value if isinstance(value, list) else [value]
        return [_typed(item, schema["items"], key, root) for item in items]
    if "object" in kinds:
        raise PipelineError(f"{key} is a section, so it takes keys, not the value {value!r}")
    if isinstance(value, Mapping | list):
        raise PipelineError(f"{key} takes a plain value, not {value!r}")
    text = str(value).strip()
    if "boolean" in kinds:
        return choice(text, _TRUTH, key)
    return text if "string" in kinds else _number(text, key, whole="integer" in kinds)


def _parameter(value: Any, key: str) -> Any:
    """A scheme's parameter, whose type only its spelling tells: `2` is whole, and `2.0` is not."""
    if isinstance(value, list):
        return [_parameter(item, key) for item in value]
    if isinstance(value, Mapping | None):
        raise PipelineError(f"{key} takes a number, true or false, a word, or a list of those")
    text = str(value).strip()
    if re.fullmatch(r"[-+−]?\.?\d[\d.,eE+−% -]*", text):
        return _number(text, key, whole=text.lstrip("+-−").isdigit())
    return _TRUTH.get(text.casefold(), text)


def _custom(value: Any) -> Any:
    """A user's own keys, to any depth. What does not look like a number or a truth stays text."""
    if isinstance(value, Mapping):
        return {str(name): _custom(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return list(map(_custom, value))
    try:
        return _parameter(value, "custom")
    except PipelineError:
        return value


def _typed_items(
    section: Mapping[str, Any], schema: Any, key: str, root: Any
) -> Iterator[tuple[str, Any]]:
    """Convert each key of a section, and refuse one that is unknown or given twice."""
    known, seen = schema.get("properties", {}), set()
    for given, value in section.items():
        name = str(given).strip().casefold() if known else str(given).strip()
        where = f"{key}.{name}".lstrip(".")
        if name.casefold() in seen:
            raise PipelineError(f"{where} is given twice: keep one")
        seen.add(name.casefold())
        if not (inner := known.get(name, schema["additionalProperties"])):
            nearest = _nearest_key(name, key, root)
            raise PipelineError(f"{where} is not a key; did you mean {nearest}?")
        yield name, _typed(value, inner, where, root)


def _nearest_key(name: str, section: str, root: Any) -> str:
    """The most alike key of this section or, if none is alike, of any."""

    def keys(schema: Any, prefix: str) -> Iterator[tuple[str, str]]:
        """Every key under `schema`, as its dotted section and its own name."""
        properties = schema.get("properties", {})
        yield from ((prefix, key) for key in properties)
        for key, inner in properties.items():
            yield from keys(inner, f"{prefix}.{key}".lstrip("."))
        if isinstance(inner := schema.get("additionalProperties"), dict):
            yield from keys(
                inner, section if section.startswith(f"{prefix}.") else f"{prefix}.NAME"
            )

    def likeness(candidate: tuple[str, str]) -> float:
        """Spelling counts most; being in the section, or under it, settles a near tie."""
        alike = difflib.SequenceMatcher(None, name, candidate[1]).ratio()
        return alike + 0.3 * (candidate[0] == section) + 0.1 * candidate[0].startswith(section)

    return ".".join(max(keys(root, ""), key=likeness)).lstrip(".")


def choice(text: str, choices: Mapping[str, Any], key: str) -> Any:
    """The one of `choices` that `text` names in any case, or an error that suggests the nearest."""
    if text.casefold() in choices:
        return choices[text.casefold()]
    close = difflib.get_close_matches(text.casefold(), choices, n=1)
    hint = f"did you mean {close[0]}?" if close else f"use one of {', '.join(choices)}"
    raise PipelineError(f"{key}: {text!r} is unknown; {hint}")


def _number(text: str, key: str, *, whole: bool) -> float:
    """Read a number. A percent sign or a comma is refused, since its meaning would be a guess."""
    if "%" in text:
        raise PipelineError(f"{key}: {text} has a percent sign: write a fraction, as 0.05 for 5%")
    if "," in text:
        raise PipelineError(
            f"{key}: {text} has a comma: write a decimal point, as 0.05, or a list, as [2, 4]"
        )
    try:
        number = float(text.replace("−", "-"))
    except ValueError:
        raise PipelineError(f"{key}: {text!r} is not a number") from None
    if not math.isfinite(number):
        raise PipelineError(f"{key}: {text} is not a finite number")
    if whole and not number.is_integer():
        raise PipelineError(f"{key}: {text} is not a whole number")
    return int(number) if whole else number
