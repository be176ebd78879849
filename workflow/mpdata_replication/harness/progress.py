"""What a person sees of a build: the Snakemake logger `mpdata`.

At a terminal it shows one bar. Elsewhere it prints a line for each tenth of the work. Warnings and
errors show in both, and Snakemake's own full log still goes to `.snakemake/log/`.
"""

import logging
import os
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, ClassVar

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from mpdata_replication.harness import interrupt
from mpdata_replication.harness.bar import Bar

NAME = "mpdata"

# Roughly how long a job of each rule takes, in solver runs, as read from the jobs' logs. Counting
# jobs alone would put the bar at half when a tenth of the time has gone.
_WEIGHTS = {"solve": 1, "measure": 5, "notebook": 200, "paper": 100, "supplement": 100}
_OTHER_WEIGHT = 40
_LINES = 10  # of progress, in a pipe
# Snakemake wraps the message of a `JobError` in its place in the rules and a traceback.
_JOB_ERROR = re.compile(r'RuleException:\nJobError in [^\n]*\n(.*?)(\n  File "[^\n]*)*\s*', re.S)
# Snakemake follows each failure with these, which add nothing to it.
_AFTERMATH = ("Exiting because a job", "WorkflowError:\nAt least one job")
_NO_RECORDS = (
    "Missing metadata: some results were made elsewhere, so the report has no run times for them."
)


def _work(jobs: Counter[str]) -> int:
    """The sum of the weights of `jobs`, which are counted by rule."""
    return sum(_WEIGHTS.get(rule, _OTHER_WEIGHT) * count for rule, count in jobs.items())


def _contents(logs: Iterable[str]) -> Iterator[str]:
    """The name and then the text of each of the `logs` that exists."""
    for log in filter(os.path.isfile, logs):
        yield f"Log {log}:"
        yield Path(log).read_text(encoding="utf-8", errors="replace").rstrip()


class LogHandler(LogHandlerBase):
    """Shows progress, faults and the summary, and nothing else."""

    writes_to_stream = has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False
    when_idle: ClassVar[Callable[[], str] | None] = None  # gives the summary if no job has to run

    def __post_init__(self) -> None:
        interrupt.stop_at_once()
        self.planned: Counter[str] = Counter()
        self.done: Counter[str] = Counter()
        self.running: dict[int, tuple[str, str]] = {}  # by job: its rule, and what it makes
        self.bar: Bar | None = None
        self.last_words = ""
        self.start, self.lines = time.monotonic(), 0
        self.failed = self.interrupted = self.lacks_records = False

    def emit(self, record: logging.LogRecord) -> None:
        """Take one of Snakemake's records."""
        fields, message = vars(record), record.getMessage()
        if self.interrupted:  # each job that is cancelled would report a fault
            return
        if message.startswith("Terminating"):
            self.interrupted = True
            self._say(interrupt.MESSAGE)
        elif fields.get("comes_last"):
            self.last_words = message
            self.failed = record.levelno >= logging.WARNING
        elif message.startswith("Nothing to be done") and LogHandler.when_idle:
            self._say(message if self.common_settings.quiet is None else None)
            self.last_words = LogHandler.when_idle()
        elif message.startswith("Missing metadata"):  # the report says so of every file
            self._say(None if self.lacks_records else _NO_RECORDS)
            self.lacks_records = True
        elif record.levelno >= logging.WARNING:
            self._fault(record)
        elif message.startswith("Complete log") and self.failed:
            self._say(message)
        elif self.common_settings.quiet is None:
            self._progress(fields, message)

    def close(self) -> None:
        """Take the bar away, say how long the build took, and show what was to come last."""
        if self.bar is not None:
            self.bar.close()
        if self.planned and self.done == self.planned:
            jobs = "1 job" if self.done.total() == 1 else f"{self.done.total():,} jobs"
            self._say(f"Ran {jobs} in {time.monotonic() - self.start:.0f} s.")
        if self.last_words:
            print(self.last_words, file=sys.stderr if self.failed else sys.stdout)
        self.bar, self.planned, self.last_words = None, Counter(), ""  # it is closed twice
        super().close()

    def _progress(self, fields: dict[str, Any], message: str) -> None:
        """Follow the jobs as they are planned, started and finished."""
        event = fields.get("event")
        if event == LogEvent.RUN_INFO and "stats" in fields:
            self.planned = Counter({r: n for r, n in fields["stats"].items() if r != "total"})
        elif event == LogEvent.JOB_INFO:
            if not self.running and not self.done:
                self._begin()
            subject = next(iter(fields["wildcards"].values()), "")
            self.running[fields["jobid"]] = fields["rule_name"], subject
            self._show()
        elif event == LogEvent.JOB_FINISHED and fields["job_id"] in self.running:
            self.done[self.running[fields["job_id"]][0]] += 1
            self._show()
            del self.running[fields["job_id"]]
        elif message.startswith(("Nothing to be done", "Will exit", "Report created")):
            self._say(message)

    def _begin(self) -> None:
        """Start the bar if someone is watching. `onstart` may have asked them a question first."""
        self.start = time.monotonic()
        live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb" and not os.environ.get("CI")
        if live and self.bar is None:
            self.bar = Bar(_work(self.planned))

    def _show(self) -> None:
        """Move the bar or, in a pipe, print a line if another tenth of the work is done."""
        stage = " ".join(next(reversed(self.running.values()))).strip()
        jobs = f"{self.done.total():,}/{self.planned.total():,}"
        done, total = _work(self.done), _work(self.planned)
        if self.bar is not None:
            self.bar.show(done, stage, jobs)
        elif total and self.lines <= _LINES * done // total < _LINES:
            self.lines = _LINES * done // total + 1
            elapsed = tqdm.format_interval(time.monotonic() - self.start)
            self._say(f"{100 * done // total:3}%  {elapsed}  {jobs:>11} jobs  {stage}")

    def _fault(self, record: logging.LogRecord) -> None:
        """Show a warning or an error."""
        fields, event = vars(record), getattr(record, "event", None)
        self.failed |= record.levelno >= logging.ERROR
        if event == LogEvent.GROUP_ERROR:
            rules = Counter(job["rule_name"] for job in fields["job_error_info"])
            members = ", ".join(f"{count} of rule {rule}" for rule, count in rules.items())
            self._say(f"Error in a group of jobs: {members}", *_contents(fields["aux_logs"]))
        elif event == LogEvent.JOB_ERROR:
            self.running.pop(fields["jobid"], None)
            if not fields["indent"]:  # an indented job is one of a group, which has been named
                self._say(*self._job_error(fields))
        elif ours := _JOB_ERROR.fullmatch(record.getMessage()):
            self._say(f"error: {ours[1]}")
        elif not record.getMessage().startswith(_AFTERMATH):
            self._say(self.format(record))

    def _job_error(self, job: dict[str, Any]) -> list[str]:
        """Name a job that failed. Snakemake would list its inputs, which can be hundreds."""
        making = f", making {', '.join(job['output'])}" if job["output"] else ""
        lines = [f"Error in rule {job['rule_name']}{making}", job["rule_msg"]]
        logs = list(filter(os.path.exists, job["log"]))
        if self.common_settings.show_failed_logs or "external_jobid" in job["aux"]:
            return [*lines, *_contents(logs)]
        return [*lines, *(f"Log: {log}" for log in logs)]

    def _say(self, *lines: str | None) -> None:
        """Print above the bar, leaving out empty lines."""
        if any(lines):
            tqdm.write("\n".join(filter(None, lines)), file=sys.stderr)
