"""Read parts of the config: the published figures, a section, a sweep, the named schemes."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any, TypedDict

import yaml

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.config.scheme_files import SchemeFile, describe, shipped
from mpdata_replication.files import PIPELINE

Settings = dict[str, Any]
PUBLISHED = PIPELINE / "config" / "published.yaml"


@cache
def published() -> dict[str, Any]:
    """The figures that the authors printed. They are used only for comparison."""
    return dict(yaml.safe_load(PUBLISHED.read_bytes()))


def section_of(settings: Settings, key: str) -> Settings:
    """The section under a dotted `key`; empty if there is none."""
    for name in key.split("."):
        settings = settings.get(name, {})
    return settings


def only(settings: Settings, keys: tuple[str, ...]) -> Settings:
    """The settings under these dotted `keys`, and no others."""
    kept: Settings = {}
    for key in keys:
        *path, last = key.split(".")
        place = kept
        for name in path:
            place = place.setdefault(name, {})
        place[last] = section_of(settings, key)
    return kept


def values(sweep: Any) -> list[float]:
    """The numbers of a sweep, which is a number, a list or a range of powers of two."""
    if not isinstance(sweep, dict):
        return sweep if isinstance(sweep, list) else [sweep]
    start, count = sweep["log2_from"], sweep["count"]
    step = (sweep["log2_to"] - start) / max(1, count - 1)
    return [2 ** (start + i * step) for i in range(count)]


class NamedScheme(TypedDict):
    """A scheme, as the fields by which a `Point` holds it."""

    scheme: str
    options: dict[str, Any] | None
    file: str | None
    parameters: dict[str, Any]


def switched(name: str, scheme: Scheme) -> NamedScheme:
    """The solver's own `scheme`. As in older run files, the later switches are absent if off."""
    later = ("narrow_bounds", "monotone")
    options = {switch: on for switch, on in asdict(scheme).items() if on or switch not in later}
    return {"scheme": name, "options": options, "file": None, "parameters": {}}


def named(settings: Settings, *names: str) -> list[NamedScheme]:
    """The schemes of these `names`: those that the config defines, or else the shipped ones."""
    defined = settings["schemes"]
    return [_configured(x, defined[x]) if x in defined else as_shipped(x) for x in names]


def _configured(name: str, keys: Settings) -> NamedScheme:
    """The scheme that an entry under the config's `schemes` defines."""
    if "file" not in keys:
        return switched(name, Scheme(**keys))
    if switches := describe(Path(keys["file"])).switches:
        return switched(name, Scheme(**switches))
    parameters = keys.get("parameters", {})
    return {"scheme": name, "options": None, "file": keys["file"], "parameters": parameters}


def as_shipped(name: str) -> NamedScheme:
    """The shipped scheme of this `name`, whatever the config defines."""
    if switches := shipped()[name].switches:
        return switched(name, Scheme(**switches))
    return {"scheme": name, "options": None, "file": None, "parameters": {}}


def ours(settings: Settings, *names: str) -> list[NamedScheme]:
    """The schemes that our studies mean by these `names`, though a config may use one of them."""
    return [as_shipped(name) if name in shipped() else named(settings, name)[0] for name in names]


def scheme_files(settings: Settings) -> dict[str, SchemeFile]:
    """Every scheme that has a file: the shipped ones, and then the user's, by name."""
    own = {name: keys["file"] for name, keys in settings["schemes"].items() if "file" in keys}
    return shipped() | {name: describe(Path(own[name])) for name in sorted(own)}
