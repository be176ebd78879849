"""What a person sees of a build: a Snakemake logger plugin.

At a terminal it shows one bar. Elsewhere it prints a line for each tenth of the work. Warnings and
errors show in full in both, and Snakemake's own log goes to `.snakemake/log/` as ever.
"""

import logging
import os
import sys
import threading
import time
from collections import Counter
from typing import Any

from snakemake.logging import DefaultFormatter, show_logs
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry
from tqdm import tqdm

NAME = "mpdata"

# Roughly what a job of each rule adds to a clean build on two cores, in solver runs. Counting jobs
# would put the bar at 97% with a third of the time to go.
_WEIGHTS = {"solve": 1, "figure": 30, "notebook": 60, "paper": 120, "supplement": 80, "all": 1}
_OTHER_WEIGHT = 8
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed} gone, {remaining} left"
_LINES = 10


def register() -> None:
    """Let Snakemake find this plugin as `--logger mpdata`."""
    registry = LoggerPluginRegistry()
    registry.register_plugin(registry.module_prefix + NAME, sys.modules[__name__])


def _work(jobs: Counter[str]) -> int:
    return sum(_WEIGHTS.get(rule, _OTHER_WEIGHT) * count for rule, count in jobs.items())


class _Bar:
    """A bar whose clock keeps running. It stands in for stdout, to make way for what jobs print."""

    def __init__(self, total: int) -> None:
        self._bar = tqdm(total=total, bar_format=_BAR, smoothing=0, dynamic_ncols=True, leave=False)
        self._stdout, sys.stdout = sys.stdout, self
        self._closed, self._mid_line = threading.Event(), False
        self._clock = threading.Thread(target=self._redraw, daemon=True)
        self._clock.start()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stdout, name)

    def show(self, done: int, text: str) -> None:
        self._bar.n, self._bar.desc = done, text

    def write(self, text: str) -> int:
        with self._bar.get_lock():
            if not self._mid_line:
                self._bar.clear()
            self._mid_line = not text.endswith("\n") if text else self._mid_line
            return self._stdout.write(text)

    def close(self) -> None:
        self._closed.set()
        self._clock.join()
        self._bar.close()
        sys.stdout = self._stdout

    def _redraw(self) -> None:
        while not self._closed.wait(0.2):
            with self._bar.get_lock():
                if not self._mid_line:
                    self._bar.refresh()


class LogHandler(LogHandlerBase):
    """Shows progress and faults, and nothing else."""

    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        self.setFormatter(DefaultFormatter(show_failed_logs=self.common_settings.show_failed_logs))
        self.planned: Counter[str] = Counter()
        self.done: Counter[str] = Counter()
        self.running: dict[int, tuple[str, str]] = {}  # job: its rule, and what it makes
        self.bar: _Bar | None = None
        self.start, self.lines = time.monotonic(), 0
        self.failed = self.interrupted = False

    def emit(self, record: logging.LogRecord) -> None:
        """Take one of Snakemake's records."""
        fields, event = vars(record), getattr(record, "event", None)
        if self.interrupted:  # the jobs that this stops would each report a fault
            return
        if record.getMessage().startswith("Terminating"):
            self.interrupted = True
            self._say("Interrupted. Run the same command to carry on from here.")
        elif record.levelno >= logging.WARNING:
            self._fault(record)
        elif record.getMessage().startswith("Complete log") and self.failed:
            self._say(record.getMessage())
        elif self.common_settings.quiet is not None:
            return
        elif event == LogEvent.RUN_INFO and "stats" in fields:
            self._begin(fields["stats"])
        elif event == LogEvent.JOB_INFO:
            subject = next(iter(fields["wildcards"].values()), "")
            self.running[fields["jobid"]] = fields["rule_name"], subject
            self._show()
        elif event == LogEvent.JOB_FINISHED and fields["job_id"] in self.running:
            self.done[self.running[fields["job_id"]][0]] += 1
            self._show()
            del self.running[fields["job_id"]]
        elif record.getMessage().startswith(("Nothing to be done", "Will exit")):
            self._say(record.getMessage())

    def close(self) -> None:
        """Take the bar away, and say how long the build took."""
        if self.bar is not None:
            self.bar.close()
        if self.planned and self.done == self.planned:
            seconds = time.monotonic() - self.start
            self._say(
                f"Ran {self.done.total():,} job{'s' * (self.done.total() > 1)} in {seconds:.0f} s."
            )
        self.bar, self.planned = None, Counter()
        super().close()

    def _begin(self, stats: dict[str, int]) -> None:
        self.planned = Counter({rule: count for rule, count in stats.items() if rule != "total"})
        self.start = time.monotonic()
        live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb" and not os.environ.get("CI")
        if live and self.bar is None:
            self.bar = _Bar(_work(self.planned))

    def _show(self) -> None:
        rule, subject = next(reversed(self.running.values()))
        stage = f"{rule} {subject}".strip()
        jobs = f"{self.done.total():,}/{self.planned.total():,}"
        done, total = _work(self.done), _work(self.planned)
        if self.bar is not None:
            self.bar.show(done, f"{stage:<24.24} {jobs:>11}")
        elif total and self.lines <= _LINES * done // total < _LINES:
            self.lines = _LINES * done // total + 1
            elapsed = tqdm.format_interval(time.monotonic() - self.start)
            self._say(f"{100 * done // total:3}%  {elapsed}  {jobs:>11} jobs  {stage}")

    def _fault(self, record: logging.LogRecord) -> None:
        fields, event = vars(record), getattr(record, "event", None)
        self.failed |= record.levelno >= logging.ERROR
        if event == LogEvent.GROUP_ERROR:
            rules = Counter(job["rule_name"] for job in fields["job_error_info"])
            members = ", ".join(f"{count} of rule {rule}" for rule, count in rules.items())
            self._say(f"Error in a group of jobs: {members}", *show_logs(fields["aux_logs"]))
        elif event == LogEvent.JOB_ERROR:
            self.running.pop(fields["jobid"], None)
            if not fields["indent"]:  # else it is one of a group, which has been named
                self._say(*self._job_error(fields))
        else:
            self._say(self.format(record))

    def _job_error(self, job: dict[str, Any]) -> list[str]:
        """Snakemake's own account would list every input, which can be hundreds."""
        making = f", making {', '.join(job['output'])}" if job["output"] else ""
        lines = [f"Error in rule {job['rule_name']}{making}", job["rule_msg"]]
        if self.common_settings.show_failed_logs or "external_jobid" in job["aux"]:
            return [*lines, *show_logs(list(filter(os.path.exists, job["log"])))]
        return [*lines, *(f"Log: {log}" for log in filter(os.path.exists, job["log"]))]

    def _say(self, *lines: str | None) -> None:
        tqdm.write("\n".join(filter(None, lines)), file=sys.stderr)
