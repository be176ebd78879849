"""Have Snakemake run each job whose outputs the results' manifest does not vouch for.

Snakemake goes by dates and by its records in `.snakemake`, and neither sees that a result was
damaged, or was copied from a build with other settings. So each of our rules has one more input,
its guard: a scratch file with new content and a date in the future. Snakemake takes that for an
updated input, and runs the job. If the manifest does vouch for the job's outputs, the guard is
marked `ancient`, and has no effect. A rule without a guard behaves as it would anywhere.
"""

import os
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from threading import Lock
from typing import Any

from snakemake.io import ancient, local

from mpdata_replication.config.settings import digest
from mpdata_replication.files import PipelineError, stopping, write_text
from mpdata_replication.harness import lock
from mpdata_replication.harness.digests import edited_meanwhile
from mpdata_replication.harness.manifest import Manifest, leave_receipt

# Dates, in seconds, that lie before and after those of any wrong clock.
_PAST, _FUTURE = 1, time.time() + 50 * 365 * 86400
_UNCHECKED = "unchecked"


@dataclass(frozen=True)
class Job:
    """A job of one of our rules. Its `params` and its `inputs` decide its `outputs`."""

    params: list[object]
    inputs: list[str]
    outputs: list[str]


@dataclass
class Guard:
    """The guard of the results, for the `rules` of a Snakefile.

    Only a process that `plans` the build checks anything. Any other was started to run given jobs,
    as on a cluster.
    """

    rules: Any
    plans: bool
    _jobs: dict[str, list[Job]] = field(default_factory=dict)  # all that were asked for, by log
    _is_up: bool = True
    _standing_down: Lock = field(default_factory=Lock)

    def __call__(
        self, rule_name: str, stands_for: Callable[[Any], Iterable[Job]] = lambda _: ()
    ) -> Callable[[Any], str]:
        """The input function that guards a rule. It must be the rule's input named `guard`.

        If a job also does the work of another rule's jobs, `stands_for(wildcards)` gives those.
        """

        def guard(wildcards: Any) -> str:
            rule = getattr(self.rules, rule_name)
            inputs = [each for each in rule.input if each is not rule.input.guard]
            job = Job(
                params=[param(wildcards) if callable(param) else param for param in rule.params],
                inputs=list(self._paths(inputs, wildcards)),
                outputs=list(self._paths(rule.output, wildcards)),
            )
            jobs = self._jobs[next(self._paths(rule.log, wildcards))] = [job]
            jobs += stands_for(wildcards)
            file = local(self._file)  # which keeps a module's `prefix` off its path
            return file if self.plans and any(map(self._is_stale, jobs)) else ancient(file)

        return guard

    @cached_property
    def results(self) -> Path:
        """The results folder as the rules have it, under any `prefix` of an importing workflow."""
        return Path(self.rules.measure.output[0]).parents[1]

    @property
    def asked_for(self) -> set[str]:
        """The results that this build was asked for, and all that they are made from."""
        return {path for jobs in self._jobs.values() for job in jobs for path in job.outputs}

    def stand_down(self) -> None:
        """Make the guard harmless: Snakemake fails a job whose input is newer than its output.

        Its text also tells the jobs, wherever they run, if `--allowed-rules` has left out a job
        behind one of their inputs, so that the input was not checked.
        """
        with self._standing_down:
            if self.plans and self._is_up:
                inputs = {path for jobs in self._jobs.values() for path in jobs[0].inputs}
                self._write("checked" if inputs <= self.asked_for else _UNCHECKED)
                self._is_up = False
            os.utime(self._file, (_PAST, _PAST))

    def record(self, log: str) -> None:
        """Enter the outputs of the job that has this `log`, if its rule has a guard.

        They get no recipe, and so will be made again, if their code was edited during the build,
        or if the jobs behind their inputs were kept from being checked.
        """
        if not (jobs := self._jobs.get(log)):
            return
        self.stand_down()  # a workflow that imports ours need not call our `onstart`
        unchecked = jobs[0].inputs and _UNCHECKED in Path(self._file).read_text(encoding="utf-8")
        in_doubt = unchecked or edited_meanwhile(param for job in jobs for param in job.params)
        manifest = Manifest(self.results) if jobs[0].inputs else self._manifest
        for job in jobs:
            recipe = "unknown" if in_doubt else manifest.recipe(job.params, job.inputs)
            for path in job.outputs:
                leave_receipt(self.results, path, recipe)

    def _is_stale(self, job: Job) -> bool:
        recipe = self._manifest.recipe(job.params, job.inputs)
        stale = [path for path in job.outputs if not self._manifest.vouches_for(path, recipe)]
        if stale and _only_reports():
            with stopping():
                raise PipelineError(
                    f"{stale[0]} was not built with these settings and this code, so a report "
                    "would mislabel it: give the settings of that build, or build first"
                )
        return bool(stale)

    @cached_property
    def _manifest(self) -> Manifest:
        """The manifest as it was when the build was planned. Reading it puts the guard up."""
        if self.plans:
            with stopping():
                lock.share(self.results)
            self._write("planned")
            os.utime(self._file, (_FUTURE, _FUTURE))
        return Manifest(self.results)

    @cached_property
    def _file(self) -> str:
        return f".snakemake/guards/{digest(str(self.results.resolve()))[:16]}"

    def _write(self, state: str) -> None:
        """Give the guard content that no job has seen before."""
        write_text(self._file, f"{state} {uuid.uuid4()}")

    def _paths(self, items: Any, wildcards: Mapping[str, str]) -> Iterator[str]:
        """The paths that a rule's inputs, outputs or logs stand for, given a job's `wildcards`."""
        for item in items:
            found = item(wildcards) if callable(item) else str.format(item, **wildcards)
            for path in [found] if isinstance(found, str) else found:
                _, variable, name = path.partition("<results>")  # an input function leaves it in
                yield f"{self.results}{name}" if variable else str(path)


def _only_reports() -> bool:
    """Whether Snakemake was told to write its report of the results, without building them."""
    flags = {word.partition("=")[0] for word in sys.argv}
    return bool(flags & {"--report", "--reporter"}) and "--report-after-run" not in flags
