"""`mpdata-pricing reproduce FOLDER`: run Snakemake on the package's workflow, from anywhere.

Beyond plain `snakemake`, this only finds the Snakefile and the profiles, uses all cores at full
speed by default, and finds somewhere to write if `FOLDER` is read-only.
"""

import io
import os
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from snakemake.utils import available_cpu_count

from mpdata_replication.config.layers import Layers, located
from mpdata_replication.files import PIPELINE, PipelineError
from mpdata_replication.harness import command_line, places, progress

_PROFILE_FLAGS = ("--profile", "--workflow-profile")


def reproduce(folder: Path, arguments: list[str]) -> int:
    """Run the workflow in `folder` with Snakemake's `arguments`, and return the exit status."""
    if not command_line.FITS:
        words = _command(folder, ["--cores=all", *arguments])
        return subprocess.call([sys.executable, "-m", "snakemake", *words])
    parser, options = parse_command(folder, arguments)
    layers = command_line.read_layers(options, parser)
    if not places.can_write(options.directory / ".snakemake"):
        layers.append({"results": str(results := _writable_results(options.directory, layers))})
        options.directory = results
    command_line.adapt(options, layers)
    options.directory.mkdir(parents=True, exist_ok=True)
    places.provide_caches(options.directory)
    os.chdir(options.directory)  # a cluster's jobs start where Snakemake did
    try:
        return 0 if command_line.run(options, parser) else 1
    except Exception as error:  # a fault in the options, found before the workflow is read
        if options.verbose:
            raise
        raise PipelineError(str(error)) from None


def parse_command(folder: Path, arguments: list[str]) -> tuple[Any, Namespace]:
    """Snakemake's parser and options for `arguments`, with what the user left open filled in."""
    try:
        with redirect_stderr(io.StringIO()) as said:  # its note on which profiles it uses
            parser, options = command_line.parse(_command(folder, arguments))
    except SystemExit as stop:
        if not stop.code:  # as after --version
            raise
        raise PipelineError(said.getvalue().strip().splitlines()[-1]) from None
    except Exception as error:  # Snakemake's own, of several unrelated kinds
        raise PipelineError(str(error)) from None

    options.directory = Path(options.directory).expanduser().resolve()
    options.logger = options.logger or [progress.NAME]
    if options.executor not in (None, "local", "dryrun", "touch"):
        options.cores = options.cores or 1  # a job's width, which the login node should not decide
        return parser, options
    if options.cores is None and options.jobs is None:
        options.cores = available_cpu_count()
    if not any(word.startswith("--max-jobs-per") for word in arguments):
        options.max_jobs_per_timespan = None  # it protects a cluster; here it only adds waiting
    return parser, options


def _command(folder: Path, arguments: list[str]) -> list[str]:
    """The arguments of a `snakemake` command that builds in `folder`, unless they name another."""
    only_the_folder = ArgumentParser(add_help=False, allow_abbrev=False)
    only_the_folder.add_argument("--directory", "-d", default=folder)
    folder = Path(only_the_folder.parse_known_args(arguments)[0].directory).expanduser().resolve()
    return [
        f"--snakefile={PIPELINE / 'Snakefile'}",
        f"--directory={folder}",
        f"--workflow-profile={located('profiles/default', [folder, PIPELINE])}",
        *_with_profiles_found(arguments, folder),
    ]


def _with_profiles_found(arguments: list[str], folder: Path) -> Iterator[str]:
    """The `arguments`, with each profile sought here, in `folder` and then in the package."""

    def found(name: str) -> str:
        path = located(name, [Path(), folder, PIPELINE])
        is_a_profile = path.is_file() or any(path.glob("*.yaml"))
        return str(path) if name not in ("", "none") and is_a_profile else name

    for before, word in zip(["", *arguments], arguments, strict=False):
        flag, equals, value = word.partition("=")
        if equals and flag in _PROFILE_FLAGS:
            yield f"{flag}={found(value)}"
        else:
            yield found(word) if before in _PROFILE_FLAGS else word


def _writable_results(folder: Path, layers: Layers) -> Path:
    """The results folder, which holds Snakemake's records too when `folder` is read-only."""
    from mpdata_replication.experiment.plan import make_plan  # slow, and seldom needed this early

    results = folder / Path(make_plan(*layers).settings["results"]).expanduser()
    places.check_writable(results)
    return results
