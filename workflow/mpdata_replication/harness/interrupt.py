"""Stop at once on Ctrl-C.

Jobs are threads of Snakemake's process. A thread cannot be stopped from outside, and
Snakemake would wait for it, so the process ends instead. Nothing is lost by that: each file is
written whole or not at all, and enters the manifest as soon as its job ends.

On a cluster no job runs in this process, and Snakemake must cancel those that it submitted. So once
the jobs are under way, Ctrl-C is left to Snakemake until one of them is seen to run here.
"""

import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from typing import NoReturn

import psutil

MESSAGE = "Interrupted. Run the same command to carry on from here."
STATUS = 128 + signal.SIGINT  # as a shell reports it

JOBS_HAVE_STARTED, A_JOB_RAN_HERE = threading.Event(), threading.Event()


def stop_at_once() -> None:
    """Take over Ctrl-C, unless the program that started the build has its own use for it."""
    is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_usual and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, _stop)


def leave_to_snakemake() -> None:
    """Give Ctrl-C back, when the build is over."""
    if signal.getsignal(signal.SIGINT) is _stop:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _stop(*_: object) -> NoReturn:
    """End the jobs' processes, and then this one."""
    if JOBS_HAVE_STARTED.is_set() and not A_JOB_RAN_HERE.is_set():
        raise KeyboardInterrupt
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.disable()  # each job that this stops would report a fault
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    clear_the_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    with suppress(OSError):  # the reader of a pipe may have gone first
        os.write(2, f"{clear_the_bar}{MESSAGE}\n".encode())
    os._exit(STATUS)
