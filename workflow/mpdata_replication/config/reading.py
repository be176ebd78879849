"""Read YAML as people save it. Every scalar stays text, for the schema to interpret."""

import json
import re
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from mpdata_replication.files import FilePath, PipelineError


def read_file(path: FilePath) -> dict[str, Any]:
    """Read the keys of one config file. A fault is reported with the file's name."""
    try:
        data = Path(path).read_bytes()
        content = parse(data.decode(json.detect_encoding(data)))  # YAML has JSON's encodings
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise PipelineError(f"{path}: line {line} is not UTF-8: save the file as UTF-8") from None
    except OSError as error:
        raise PipelineError(f"{path}: cannot read this config file: {error.strerror}") from None
    except PipelineError as error:
        raise PipelineError(f"{path}: {error}") from None
    if not isinstance(content, dict | None):
        raise PipelineError(f"{path}: a config file holds lines of the form `key: value`")
    _find_scheme_files(content or {}, Path(path).absolute().parent)
    return content or {}


def _find_scheme_files(keys: dict[str, Any], folder: Path) -> None:
    """Make the path of each scheme's file absolute, if that file is in the config's `folder`."""
    schemes = keys.get("schemes")
    for scheme in schemes.values() if isinstance(schemes, dict) else ():
        file = scheme.get("file") if isinstance(scheme, dict) else None
        if isinstance(file, str) and (folder / file).is_file():
            scheme["file"] = str(folder / file)


def parse(text: str, key: str = "") -> Any:
    """Parse YAML into nested dicts, lists and text, with None for an empty value."""
    try:
        node = yaml.compose(text, Loader=yaml.SafeLoader)
        return _plain(node, key) if node else None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        shown = "".join(text.splitlines()[line : line + 1]).strip()
        hint = "; indent with spaces, not tabs" if "'\\t'" in str(error.problem) else ""
        raise PipelineError(f"line {line + 1} ({shown}): {error.problem}{hint}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise PipelineError(f"not YAML: {str(error).splitlines()[0]}") from None


def _plain(node: yaml.Node, key: str) -> Any:
    """A YAML node as dicts, lists and text. Unlike PyYAML's loader, this refuses a repeated key."""
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    if isinstance(node, yaml.SequenceNode):
        _refuse_decimal_commas(node, key)
        return [_plain(item, key) for item in node.value]
    inherited: dict[str, Any] = {}
    own: dict[str, Any] = {}
    previous = None
    for name, value in node.value:
        where, line = f"{key}.{name.value}".lstrip("."), name.start_mark.line + 1
        if not isinstance(name, yaml.ScalarNode):
            raise PipelineError(f"line {line}: a key must be a plain name")
        if node.flow_style and previous and name.value[:1].isdigit() and _touch(previous[1], name):
            raise _decimal_comma(previous[0], previous[1], name)
        if name.value in own:
            raise PipelineError(f"{where} is given twice, again on line {line}: keep one")
        if name.tag.endswith(":merge") and isinstance(value, yaml.MappingNode):
            inherited |= _plain(value, key)
        else:
            own[name.value] = _plain(value, where)
        previous = where, value
    return inherited | own


def _refuse_decimal_commas(node: yaml.SequenceNode, key: str) -> None:
    """`[2,4,8]` is three numbers, but `[2,5, 4]` and `[0,01]` hold a decimal comma."""
    pairs = list(pairwise(node.value)) if node.flow_style else []
    spaced = any(not _touch(*pair) for pair in pairs)
    for left, right in pairs:
        digits = all(str(item.value).lstrip("-").isdigit() for item in (left, right))
        if digits and _touch(left, right) and (spaced or re.match(r"0\d", right.value)):
            raise _decimal_comma(key, left, right)


def _touch(left: yaml.Node, right: yaml.Node) -> bool:
    """Whether only a comma, with no space, stands between two nodes."""
    return bool(right.start_mark.index - left.end_mark.index == 1)


def _decimal_comma(key: str, left: yaml.Node, right: yaml.Node) -> PipelineError:
    return PipelineError(
        f"{key}: {left.value},{right.value} looks like a decimal comma: write "
        f"{left.value}.{right.value}, or put a space after a comma that parts two items"
    )
