"""Merge a user's keys into the paper's, and hold the result to the schema."""

import difflib
import hashlib
import json
import math
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import jsonschema
import yaml

from mpdata_pricing.finance.payoffs import PAYOFFS
from mpdata_replication.config.published import published
from mpdata_replication.config.reading import read_file
from mpdata_replication.config.sweeps import Settings, section_of
from mpdata_replication.harness.files import PIPELINE, PipelineError
from mpdata_replication.studies.registry import STUDIES

DEFAULTS = PIPELINE / "config" / "config.yaml"
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@cache
def _schema() -> Any:
    """The schema of the shared keys, with each study's section put in."""
    schema = yaml.safe_load((PIPELINE / "workflow/schemas/config.schema.yaml").read_bytes())
    schema["$defs"]["payoff"]["enum"] += PAYOFFS

    def expanded(keys: Mapping[str, Any]) -> dict[str, Any]:
        kinds = {key: of_kind(kind) for key, kind in keys.items()}
        return schema["$defs"]["section"] | {"properties": kinds}

    def of_kind(kind: Any) -> Any:
        if isinstance(kind, str):
            return schema["$defs"][kind]
        return kind if "type" in kind or "enum" in kind else expanded(kind)

    for study in STUDIES.values():
        place = schema
        for key in study.section.split("."):
            place = place["properties"].setdefault(key, expanded({}))
        place["properties"] |= expanded(study.keys)["properties"]
    return schema


@cache
def _defaults() -> Settings:
    return read_file(DEFAULTS)


def resolve(*overrides: Mapping[str, Any]) -> Settings:
    """The full settings. Later keys win; sections merge, and a list replaces a list."""
    settings: Settings = {}
    for layer in (_defaults(), *overrides):
        settings = _merged(settings, _typed(layer, _schema(), ""))
    errors = jsonschema.Draft202012Validator(_schema()).iter_errors(settings)
    if error := jsonschema.exceptions.best_match(errors):
        key = ".".join(part for part in error.absolute_path if isinstance(part, str))
        if error.validator == "pattern":
            raise PipelineError(f"{key}: {error.instance!r} holds a character that is not allowed")
        raise PipelineError(f"{key}: {error.message}")
    known = {name.casefold(): name for name in settings["schemes"]}
    for study in STUDIES.values():
        section = section_of(settings, study.section)
        for key, kind in study.keys.items():
            if key not in section:
                raise PipelineError(f"{study.section}.{key} needs a value in {DEFAULTS}")
            if kind == "scheme":
                section[key] = _choice(section[key], known, f"{study.section}.{key}")
            elif kind == "schemes":
                names = (_choice(name, known, f"{study.section}.{key}") for name in section[key])
                section[key] = list(dict.fromkeys(names))
    return settings


def digest(value: object) -> str:
    """A SHA-256 of plain data, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def experiment_digest(settings: Settings) -> str:
    """A digest of the keys that decide Figs. 1-3 and Table 1."""
    keys = published()["sections"]
    schemes = [
        {option: value for option, value in settings["schemes"][name].items() if value}
        for name in ("upwind", "mpdata")
    ]
    # The procedure is our reading of the paper, not one of its parameters.
    sections = (
        {name: value for name, value in settings[key].items() if name != "procedure"}
        for key in keys
    )
    return digest([schemes, *sections])[:16]


def is_the_papers(settings: Settings) -> bool:
    """Whether the published figures apply to this experiment."""
    return bool(experiment_digest(settings) == published()["experiment"])


def _merged(base: Any, override: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(override, dict)):
        return override
    result = dict(base)
    for key, value in override.items():
        same = next((known for known in base if known.casefold() == key.casefold()), key)
        result[same] = _merged(base.get(same), value)
    return result


def _typed(value: Any, schema: Any, key: str) -> Any:
    """Take what was typed as the kind of value that the schema wants there."""
    if "enum" in schema:
        typed = re.sub("[_ ]", "-", str(value).strip())
        return _choice(typed, {name: name for name in schema["enum"]}, key)
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    if value is None:
        if "null" in kinds:
            return None
        if kinds != ["object"]:
            raise PipelineError(f"{key} has no value: give one, or remove the key")
        return {}
    if isinstance(value, Mapping) and "object" in kinds:
        return dict(_typed_items(value, schema, key))
    if "array" in kinds and not isinstance(value, Mapping):
        items = value if isinstance(value, list) else [value]
        return [_typed(item, schema["items"], key) for item in items]
    if "object" in kinds:
        raise PipelineError(f"{key} is a section, so it takes keys, not the value {value!r}")
    if isinstance(value, Mapping | list):
        raise PipelineError(f"{key} takes a plain value, not {value!r}")
    text = str(value).strip()
    if "boolean" in kinds:
        return _choice(text, _TRUTH, key)
    return text if "string" in kinds else _number(text, key, whole="integer" in kinds)


def _typed_items(section: Mapping[str, Any], schema: Any, key: str) -> Iterator[tuple[str, Any]]:
    known, seen = schema.get("properties", {}), set()
    for typed, value in section.items():
        name = str(typed).strip().casefold() if known else str(typed).strip()
        where = f"{key}.{name}".lstrip(".")
        if name.casefold() in seen:
            raise PipelineError(f"{where} is given twice: keep one")
        seen.add(name.casefold())
        if not (inner := known.get(name, schema["additionalProperties"])):
            raise PipelineError(f"{where} is not a key; did you mean {_nearest_key(name, key)}?")
        yield name, _typed(value, inner, where)


def _nearest_key(name: str, section: str) -> str:
    """The most alike key of this section or, if none is alike, of any."""

    def keys(schema: Any, prefix: str) -> Iterator[tuple[str, str]]:
        properties = schema.get("properties", {})
        yield from ((prefix, key) for key in properties)
        for key, inner in properties.items():
            yield from keys(inner, f"{prefix}.{key}".lstrip("."))
        if isinstance(inner := schema.get("additionalProperties"), dict):
            yield from keys(
                inner, section if section.startswith(f"{prefix}.") else f"{prefix}.NAME"
            )

    def likeness(candidate: tuple[str, str]) -> float:
        alike = difflib.SequenceMatcher(None, name, candidate[1]).ratio()
        return alike + 0.3 * (candidate[0] == section) + 0.1 * candidate[0].startswith(section)

    return ".".join(max(keys(_schema(), ""), key=likeness)).lstrip(".")


def _choice(text: str, choices: Mapping[str, Any], key: str) -> Any:
    if text.casefold() in choices:
        return choices[text.casefold()]
    close = difflib.get_close_matches(text.casefold(), choices, n=1)
    hint = f"did you mean {close[0]}?" if close else f"use one of {', '.join(choices)}"
    raise PipelineError(f"{key}: {text!r} is unknown; {hint}")


def _number(text: str, key: str, *, whole: bool) -> float:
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
