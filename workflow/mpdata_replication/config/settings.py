"""Merge a user's keys into the paper's, and hold the result to the schema."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import numpy as np
import yaml

from mpdata_pricing.solver.edges import default_edges
from mpdata_replication.config.conversion import choice, typed
from mpdata_replication.config.reading import read_file
from mpdata_replication.config.scaling import scale_grids
from mpdata_replication.config.scheme_files import describe, shipped, sources_of
from mpdata_replication.config.sections import Settings, published, section_of
from mpdata_replication.files import PIPELINE, PipelineError
from mpdata_replication.payoffs import PAYOFFS, make_payoff

DEFAULTS = PIPELINE / "config" / "config.yaml"


# The keys that the studies add to the config: a dotted section, and the kind of each key in it.
Declared = Sequence[tuple[str, Mapping[str, Any]]]


def _schema(declared: Declared) -> Any:
    """The JSON schema of the shared keys, with each study's section put in."""
    schema = yaml.safe_load((PIPELINE / "workflow/schemas/config.schema.yaml").read_bytes())
    schema["$defs"]["payoff"]["enum"] += PAYOFFS

    def expanded(keys: Mapping[str, Any]) -> dict[str, Any]:
        """The schema of a section that has these keys."""
        kinds = {key: of_kind(kind) for key, kind in keys.items()}
        return schema["$defs"]["section"] | {"properties": kinds}

    def of_kind(kind: Any) -> Any:
        """The schema of one key, whose kind is a name in `$defs`, a schema, or further keys."""
        if isinstance(kind, str):
            return schema["$defs"][kind]
        return kind if "type" in kind or "enum" in kind else expanded(kind)

    for section, keys in declared:
        place = schema
        for key in section.split("."):
            place = place["properties"].setdefault(key, expanded({}))
        place["properties"] |= expanded(keys)["properties"]
    return schema


@cache
def _defaults() -> Settings:
    """The paper's keys, as typed in `config/config.yaml`."""
    return read_file(DEFAULTS)


def resolve(declared: Declared, *overrides: Mapping[str, Any]) -> Settings:
    """The full settings. Later keys win; sections merge, and a list replaces a list."""
    schema = _schema(declared)
    settings: Settings = {}
    for layer in (_defaults(), *overrides):
        settings = _merged(settings, typed(layer, schema))
    errors = jsonschema.Draft202012Validator(schema).iter_errors(settings)
    if error := jsonschema.exceptions.best_match(errors):
        key = ".".join(part for part in error.absolute_path if isinstance(part, str))
        if error.validator == "pattern":
            raise PipelineError(f"{key}: {error.instance!r} holds a character that is not allowed")
        raise PipelineError(f"{key}: {error.message}")
    for name, keys in settings["schemes"].items():
        if "file" in keys:
            keys["file"] = _checked_file(name, keys)
        elif "parameters" in keys:
            raise PipelineError(f"schemes.{name}.parameters are for a scheme's file: name one")
    for section, keys in declared:
        _check_section(settings, section, keys)
    for case in ("european", "american"):
        settings[case]["edges"] = settings[case].get("edges") or _edges_for(settings[case], case)
    scale_grids(settings)
    return settings


def _checked_file(name: str, keys: Settings) -> str:
    """The absolute path of a scheme's file, so that a stored run can find it from anywhere."""
    entrants = (each for each, file in shipped().items() if file.contest != "absent")
    if name.casefold() in (*_defaults()["schemes"], *entrants):  # it would take one's place
        raise PipelineError(f"schemes.{name}: this is the name of a shipped scheme: choose another")
    if set(keys) - {"file", "parameters"}:
        raise PipelineError(f"schemes.{name} takes a file or the switches of MPDATA, not both")
    path = Path(keys["file"]).expanduser().resolve()
    try:
        sources_of(path)
        if describe(path).switches and keys.get("parameters"):
            raise PipelineError(f"{path} has SWITCHES, and so no function to take parameters")
    except PipelineError as error:
        raise PipelineError(f"schemes.{name}.file: {error}") from None
    return str(path)


def _check_section(settings: Settings, name: str, keys: Mapping[str, Any]) -> None:
    """Insist on a value for each of a study's keys, and spell its schemes as `schemes` does."""
    known = {scheme.casefold(): scheme for scheme in (*shipped(), *settings["schemes"])}
    section = section_of(settings, name)
    for key, kind in keys.items():
        if key not in section:
            raise PipelineError(f"{name}.{key} needs a value in {DEFAULTS}")
        if kind == "scheme":
            section[key] = choice(section[key], known, f"{name}.{key}")
        elif kind in ("schemes", "schemes_or_null") and section[key]:
            schemes = (choice(scheme, known, f"{name}.{key}") for scheme in section[key])
            section[key] = list(dict.fromkeys(schemes))


def _edges_for(case: Settings, key: str) -> str:
    """The edges that `solve()` would choose for this payoff, at the two ends of its domain."""
    try:
        payoff = make_payoff(case["contract"]["payoff"], case["contract"]["strikes"])
    except ValueError as error:
        raise PipelineError(f"{key}.contract: {error}") from None
    low, high = case["domain"]
    return default_edges(payoff(np.array([low / 2, low, high, 2 * high])))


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
    """`override` laid over `base`. Sections merge, and their keys match whatever their case."""
    if not (isinstance(base, dict) and isinstance(override, dict)):
        return override
    result = dict(base)
    for key, value in override.items():
        same = next((known for known in base if known.casefold() == key.casefold()), key)
        result[same] = _merged(base.get(same), value)
    return result
