"""A copy of the project that a test drives through the real commands."""

import os
import shutil
import subprocess
import sys
import termios
from contextlib import contextmanager, suppress

from helpers import ROOT, TINY


@contextmanager
def read_only(folder):
    """Forbid writing under `folder`. Gives the words that make a command obey, even as root."""
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        yield ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)


class Checkout:
    """A copy of the project that a test may edit, driven by our command or `plain` Snakemake."""

    def __init__(self, folder, plain=False):
        self.root, self.results, self.plain = folder, folder / "results", plain
        for name in ("src", "config", "notebooks", "paper", "profiles", "workflow"):
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy(ROOT / "Snakefile", folder)
        shutil.copy(TINY, folder / "mine.yaml")
        self.env = os.environ | {"PYTHONPATH": f"{folder / 'src'}:{folder / 'workflow'}"}

    def command(self, *arguments):
        start = [sys.executable, "-m", "mpdata_pricing", "reproduce", self.root]
        if self.plain:
            start = [sys.executable, "-m", "snakemake"]
            start += [] if "--profile=profiles/slurm" in arguments else ["--cores", "2"]
        return [*start, *arguments, "--configfile", self.root / "mine.yaml"]

    def run(self, *arguments, ok=True, before=()):
        done = subprocess.run(
            [*before, *self.command(*arguments)],
            cwd=self.root if self.plain else None,
            env=self.env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            check=False,
        )
        assert (done.returncode == 0) == ok, done.stdout[-3000:]
        return done.stdout

    def run_at_a_terminal(self, *arguments, columns=100):
        """Run, and return all that was sent to the screen."""
        screen, device = os.openpty()
        termios.tcsetwinsize(device, (24, columns))
        env, sent = self.env | {"TERM": "xterm", "CI": ""}, b""
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), device)
        with subprocess.Popen(
            self.command(*arguments), cwd=self.root, env=env, **streams
        ) as process:
            os.close(device)
            with suppress(OSError):  # which is how Linux says that the other end has closed
                while chunk := os.read(screen, 4096):
                    sent += chunk
        os.close(screen)
        assert process.returncode == 0, sent.decode()[-3000:]
        return sent.decode()

    @contextmanager
    def borrowed(self):
        """Whatever a test does with the checkout, the next finds it as it was, dates and all."""
        kept, env = self.root.with_name("kept"), dict(self.env)
        shutil.copytree(self.root, kept)
        try:
            yield self
        finally:
            shutil.rmtree(self.root)
            kept.rename(self.root)
            self.env = env

    def rebuilt(self, *arguments):
        """Run, and return the names of the results that were written."""
        before = self._times()
        self.run(*arguments)
        return {name for name, time in self._times().items() if before.get(name) != time}

    def edit(self, name, old, new):
        """Change a file and leave it with an old date, as restoring a backup would."""
        path = self.root / name
        text, date = path.read_text(), path.stat().st_mtime - 86400
        assert old in text
        path.write_text(text.replace(old, new, 1))
        os.utime(path, (date, date))

    def _times(self):
        return {name: path.stat().st_mtime_ns for name, path in result_files(self.results).items()}


def result_files(results):
    """Every file of a results folder but the logs, by its name in the folder."""
    files = {str(p.relative_to(results)): p for p in results.rglob("*") if p.is_file()}
    return {name: path for name, path in files.items() if not name.startswith("logs")}


def artifact_bytes(results):
    """The contents of the results that every clean build makes alike."""
    files = result_files(results)
    varying = ("provenance.json", "manifest.tsv")  # the first has a time, and is in the second
    return {name: path.read_bytes() for name, path in files.items() if name not in varying}
