"""Give `--config` dotted keys, and let it add to a profile's settings.

Snakemake refuses a dotted key before it reads a Snakefile, reads `1e-3` or a UTF-16 file wrongly,
and lets one `--config` drop all of a profile's. So the user's settings are taken from its parsed
options, and reach the Snakefile as one JSON file, which a job on a cluster can read too.

That needs two functions of `snakemake.cli` that are not documented. If they have changed, `FITS` is
false and nothing here is used: the workflow then runs with Snakemake's own `--config`.
"""

import functools
import inspect
import json
from argparse import Namespace
from collections.abc import Callable, Iterator
from hashlib import sha256
from pathlib import Path
from typing import Any

from snakemake import cli

from mpdata_replication.config.layers import KEY, Layers, read
from mpdata_replication.files import PipelineError, stopping, write_text
from mpdata_replication.harness import interrupt, progress

# With one of these options, Snakemake tells about the workflow, and its own logger must show that.
QUERIES = (
    "dryrun lint dag rulegraph filegraph d3dag summary detailed_summary list_rules "
    "list_target_rules list_changes list_input_changes list_params_changes list_untracked "
    "unlock delete_all_output cleanup_metadata print_compilation"
)

try:
    from configargparse import ArgumentParser
    from snakemake.profiles import ProfileConfigFileParser

    parse: Callable[[list[str]], tuple[Any, Namespace]] = cli.parse_args
    run: Callable[[Namespace, Any], bool] = cli.args_to_api
    FITS = (
        list(inspect.signature(run).parameters) == ["args", "parser"]
        and hasattr(ArgumentParser(), "_default_config_files")
        and hasattr(ArgumentParser(), "get_source_to_settings_dict")
    )
except (ImportError, AttributeError):
    FITS = False


def serve_plain_snakemake() -> None:
    """Adapt the options of each `snakemake` command that names our logger, and of no other."""

    def run_adapted(args: Namespace, parser: Any) -> bool:
        if progress.NAME in (getattr(args, "logger", None) or ()):
            with stopping():
                adapt(args, read_layers(args, parser))
        return run(args, parser)

    if FITS:
        cli.args_to_api = functools.wraps(run)(run_adapted)


def read_layers(options: Namespace, parser: Any) -> Layers:
    """The user's settings: each profile's, and then the command line's."""
    folder = Path(options.directory or "")
    layers = []
    for profile in parser._default_config_files:
        layers += _from_profile(Path(profile), folder)
    # Where the command line lacks one of the two options, Snakemake has filled it from a profile.
    from_profiles = {
        action.dest
        for source, settings in parser.get_source_to_settings_dict().items()
        if source.startswith("config_file")
        for action, _ in settings.values()
        if action
    }
    files = [] if "configfile" in from_profiles else options.configfile or []
    pairs = [] if "config" in from_profiles else options.config or []
    return layers + read(files, pairs, [Path(), folder])


def adapt(options: Namespace, layers: Layers) -> None:
    """Take over Ctrl-C. Have Snakemake hand on the `layers`, and a query keep its output."""
    interrupt.stop_at_once()
    options.configfile, options.config = [], []
    if layers:
        text = json.dumps({KEY: layers})
        name = f"{sha256(text.encode()).hexdigest()[:16]}.json"
        options.configfile = [Path(options.directory or "", ".snakemake/settings", name).absolute()]
        write_text(options.configfile[0], text)
    if options.verbose or any(getattr(options, query, None) for query in QUERIES.split()):
        options.logger = [name for name in options.logger if name != progress.NAME]


def _from_profile(profile: Path, folder: Path) -> Layers:
    """The layers of a profile's `configfile` and `config`."""
    with profile.open(encoding="utf-8") as file:
        keys = ProfileConfigFileParser().parse(file)

    def listed(*names: str) -> Iterator[str]:
        for value in (keys.get(name, []) for name in names):
            yield from map(str, value if isinstance(value, list) else [value])

    # The parser writes a mapping's values as Python does: None, and digits as text in quotes.
    pairs = []
    for pair in listed("config"):
        key, equals, text = pair.partition("=")
        pairs.append(key + equals + ("" if text == "None" else text.strip("'")))
    try:
        files = list(listed("configfile", "configfiles"))
        return read(files, pairs, [profile.parent, Path(), folder])
    except PipelineError as error:
        raise PipelineError(f"{profile}: {error}") from None
