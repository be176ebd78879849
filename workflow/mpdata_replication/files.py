"""Where the workflow's own files are, and how results are written: whole or not at all."""

import io
import locale
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workflow inside the package; a checkout has it at the top.
PIPELINE = PACKAGE / "pipeline" if (PACKAGE / "pipeline").is_dir() else PACKAGE.parent.parent
PARTIAL = ".mpdata-partial"  # the ending of a file that is still being written

FilePath = str | os.PathLike[str]


class PipelineError(ValueError):
    """A fault that the user can mend, shown as a message with no traceback."""


@contextmanager
def stopping() -> Iterator[None]:
    """End the process on a fault that the user can mend, with its message alone."""
    try:
        yield
    except PipelineError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


def print_any_text() -> None:
    """Have a character that the locale lacks, such as λ, print as its code and raise no error."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # stderr does so anyway
        sys.stdout.reconfigure(errors="backslashreplace")


def printable(text: str) -> str:
    """`text` with such characters as their codes, for Snakemake's log, which is in the locale."""
    encoding = locale.getpreferredencoding(do_setlocale=False)
    return text.encode(encoding, "backslashreplace").decode(encoding)


@contextmanager
def whole(path: FilePath) -> Iterator[Path]:
    """Give a temporary path to write to, which takes the place of `path` once it is complete."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{uuid.uuid4().hex}{PARTIAL}")
    try:
        yield partial
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    """Write `text` to `path` as UTF-8, whole or not at all."""
    with whole(path) as partial:
        partial.write_bytes(text.encode())


def copy(source: FilePath, path: FilePath) -> None:
    """Copy the contents of `source` to `path`, whole or not at all."""
    with whole(path) as partial:
        partial.write_bytes(Path(source).read_bytes())
