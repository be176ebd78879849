"""`manifest.tsv`, by which a results folder vouches for its own files.

Each line holds the SHA-256 of a file, a digest of the recipe that made it, and its name within the
folder. No date and no outer path comes into it, so it stays true when the folder is copied or
moved. Damage to the manifest can only take a file's proof away, and that file is then made again.

Jobs on several machines cannot safely append to one file. So each job leaves its lines as receipts,
which count as part of the manifest until the build gathers them into it.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mpdata_replication.files import write_text

MANIFEST = "manifest.tsv"
RECEIPTS = ".receipts"


class Entry(NamedTuple):
    """The digests of what a file held when its job ended, and of that job's recipe."""

    content: str
    recipe: str


class Manifest:
    """The manifest of a results `folder`, as it is now. Paths start with that folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._entries = _read(folder / MANIFEST)
        receipts = folder / RECEIPTS
        self._receipts = set(os.listdir(receipts)) if receipts.is_dir() else set()  # noqa: PTH208

    def recipe(self, params: object, inputs: Iterable[str]) -> str:
        """A digest of all that decides a job's outputs: its `params`, and its `inputs`.

        An input counts with its own recipe, and so with all that lies upstream of it. A job may
        therefore read the run files behind a table of errors without listing them. The order of a
        mapping's keys counts too, since a job may follow it.
        """
        names = (_name(self._folder, path) for path in inputs)
        return _sha256(json.dumps([params, [(name, self._entry(name)) for name in names]]))[:32]

    def vouches_for(self, path: str, recipe: str) -> bool:
        """Whether the file was made by this recipe, and still holds the same bytes."""
        entry = self._entry(_name(self._folder, path))
        return entry is not None and entry.recipe == recipe and entry.content == _checksum(path)

    def gather(self) -> list[Path]:
        """Take in the receipts, leaving one line for each file that exists. Return those files."""
        for receipt in self._receipts:
            self._entries |= _read(self._folder / RECEIPTS / receipt)
        names = sorted(name for name in self._entries if (self._folder / name).is_file())
        write_text(
            self._folder / MANIFEST, "".join(_line(name, self._entries[name]) for name in names)
        )
        shutil.rmtree(self._folder / RECEIPTS, ignore_errors=True)
        return [self._folder / name for name in names]

    def _entry(self, name: str) -> Entry | None:
        if self._receipts and (receipt := _sha256(name)) in self._receipts:
            return _read(self._folder / RECEIPTS / receipt).get(name)
        return self._entries.get(name)


def leave_receipt(folder: Path, path: str, recipe: str) -> None:
    """Enter a file that has just been made. A build that is killed keeps all such entries."""
    if content := _checksum(path):
        name = _name(folder, path)
        write_text(folder / RECEIPTS / _sha256(name), _line(name, Entry(content, recipe)))


def _read(path: Path) -> dict[str, Entry]:
    """The entries of the manifest or of a receipt, less any line that is damaged."""
    try:
        lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return {}
    rows = (line.split("\t") for line in lines)
    return {row[2]: Entry(row[0], row[1]) for row in rows if len(row) == 3}


def _line(name: str, entry: Entry) -> str:
    return "\t".join([*entry, name]) + "\n"


def _name(folder: Path, path: str) -> str:
    return path.removeprefix(f"{folder}/")


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _checksum(path: str) -> str | None:
    """A file's SHA-256, or None if it cannot be read."""
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:
        return None
