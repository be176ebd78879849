"""The start and the end of a build, for the Snakefile's `onstart`, `onsuccess` and `onerror`."""

import math
import os
from dataclasses import dataclass
from functools import cached_property
from logging import Logger
from pathlib import Path

import yaml

from mpdata_replication.documents import tex_live
from mpdata_replication.experiment.plan import Plan
from mpdata_replication.files import PARTIAL, stopping, write_text
from mpdata_replication.harness import interrupt, lock, places, progress
from mpdata_replication.harness.freshness import Guard
from mpdata_replication.harness.manifest import MANIFEST, Manifest
from mpdata_replication.harness.summary import PDFS, summary

SETTINGS_COPY = "settings.used.yaml"


@dataclass
class Build:
    """A build of `plan`, in the results folder of the `guard`. It speaks through the `logger`."""

    plan: Plan
    guard: Guard
    logger: Logger
    _lacks_tex: bool = False
    _began: float = math.inf  # by the clock of the results' file system

    def __post_init__(self) -> None:
        self.results = self.guard.results
        progress.LogHandler.when_idle = self.end_without_jobs  # Snakemake then calls no hook

    @cached_property
    def _asked_for(self) -> set[Path]:
        return set(map(Path, self.guard.asked_for))

    @cached_property
    def may_typeset(self) -> bool:
        """Whether TeX is there, or `start` can try to install it."""
        return tex_live.is_installed(*self._tex_classes) or tex_live.can_install()

    def start(self) -> None:
        """Make the folder and the machine ready for the jobs."""
        with stopping():
            places.check_writable(self.results)
            lock.acquire(self.results)
        self.guard.stand_down()
        self._copy_the_settings()
        for partial in self.results.rglob(f".*{PARTIAL}"):  # left by a run that was killed
            partial.unlink(missing_ok=True)
        _bring_dates_back(Manifest(self.results).gather(), self.results / MANIFEST)
        self._began = (self.results / MANIFEST).stat().st_mtime
        if any(self.results / name in self._asked_for for name in PDFS):
            self._lacks_tex = not tex_live.ensure(*self._tex_classes)
        interrupt.JOBS_HAVE_STARTED.set()

    def end(self, *, succeeded: bool) -> None:
        """Gather the jobs' receipts, and sum up."""
        Manifest(self.results).gather()
        if succeeded:
            self.logger.info(self._summary(), extra={"comes_last": True})
        elif self._lacks_tex:
            self.logger.error(tex_live.advice(), extra={"comes_last": True})

    def end_without_jobs(self) -> str:
        """Bring the copy of the settings up to date, and return the summary."""
        if self._asked_for and places.can_write(self.results):
            self._copy_the_settings()
        return self._summary()

    def _summary(self) -> str:
        built = self._asked_for
        remade = {path for path in built if path.is_file() and path.stat().st_mtime >= self._began}
        return summary(self.plan, self.results, built, remade)

    @property
    def _tex_classes(self) -> list[str]:
        return ["elsarticle.cls"] if self.plan.settings["manuscript"] else []

    def _copy_the_settings(self) -> None:
        """Keep the settings in the folder, less the two paths, so that they serve anywhere."""
        settings = dict(self.plan.settings)
        del settings["results"], settings["manuscript"]
        text = "# The settings of the last build here, which rewrites this file. Edit a copy.\n"
        text += yaml.safe_dump(settings, sort_keys=False, allow_unicode=True)
        path = self.results / SETTINGS_COPY
        if not path.is_file() or path.read_bytes() != text.encode():
            write_text(path, text)


def _bring_dates_back(paths: list[Path], just_written: Path) -> None:
    """Redate files of the future: Snakemake fails a job whose output is older than its input.

    A file server has its own clock, so the present is the date of a file that was `just_written`.
    """
    now = just_written.stat().st_mtime_ns
    for path in paths:
        if path.lstat().st_mtime_ns > now:
            os.utime(path, ns=(now, now), follow_symlinks=False)
