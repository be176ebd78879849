"""Make `.venv` match `requirements.lock`, using only the standard library.

A finished set-up ends by listing its files and their sizes. If the list is missing, or no longer
true, or was made for another lock file or folder, the environment is built again from nothing.
"""

import compileall
import fcntl
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
STAMP = VENV / "installed.json"
TOOLS = ROOT / ".bootstrap"


def recipe() -> str:
    """A digest of all that decides what the environment holds.

    The lock file settles the versions, so pyproject.toml's bounds on them do not count.
    """
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project = {key: value for key, value in settings["project"].items() if "depend" not in key}
    text = json.dumps([str(ROOT), project, settings["build-system"], settings["tool"]["hatch"]])
    return hashlib.sha256(text.encode() + (ROOT / "requirements.lock").read_bytes()).hexdigest()


def is_intact() -> bool:
    """Whether the last set-up finished, and all that it installed is still there."""
    try:
        stamp = json.loads(STAMP.read_text())
        return (
            stamp["recipe"] == recipe()
            and all(
                os.stat(path).st_size == size  # noqa: PTH116 (pathlib would triple the time)
                for path, size in stamp["sizes"].items()
            )
            and os.access(VENV / "bin" / "python", os.X_OK)
        )
    except (OSError, ValueError, KeyError):
        return False


def succeeds(*command: str | Path) -> bool:
    """Whether a command runs and reports success."""
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def find_uv() -> str | Path:
    """The machine's uv, or else a private one from pip."""
    private = TOOLS / "uv" / "bin" / "uv"
    for uv in ("uv", private):
        if succeeds(uv, "--version"):
            return uv
    python: str | Path = sys.executable
    if not succeeds(python, "-m", "pip", "--version"):
        if not succeeds(python, "-m", "venv", "--clear", TOOLS / "pip"):
            sys.exit("This Python has neither pip nor venv. On Debian: apt-get install python3-pip")
        python = TOOLS / "pip" / "bin" / "python"
    shutil.rmtree(TOOLS / "uv", ignore_errors=True)
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--target", TOOLS / "uv", "uv"], check=True
    )
    return private


def install() -> None:
    """Build the environment, then write the list that vouches for it."""
    print("Setting up .venv from requirements.lock ...", file=sys.stderr)
    uv = find_uv()
    if VENV.is_symlink() or VENV.is_file():
        VENV.unlink()
    elif VENV.exists():
        STAMP.unlink(missing_ok=True)
        shutil.rmtree(VENV)
    subprocess.run([uv, "venv", "-q", "--no-project", "--python", sys.executable, VENV], check=True)
    # Copies, not links, so that damage to .venv cannot reach uv's cache.
    pip = [uv, "pip", "install", "-q", "--python", VENV, "--compile-bytecode", "--link-mode=copy"]
    subprocess.run([*pip, "--require-hashes", "-r", "requirements.lock"], check=True, cwd=ROOT)
    subprocess.run([*pip, "--no-deps", "--no-build-isolation", "-e", "."], check=True, cwd=ROOT)
    for folder in ("src", "workflow"):
        compileall.compile_dir(ROOT / folder, quiet=2)
    files = (path for path in VENV.rglob("*") if path.suffix != ".pyc" and not path.is_symlink())
    sizes = {str(path): path.stat().st_size for path in files if path.is_file()}
    STAMP.write_text(json.dumps({"recipe": recipe(), "sizes": sizes}))


def main() -> None:
    """Set up if needed, one process at a time."""
    if is_intact():
        return
    TOOLS.mkdir(exist_ok=True)
    with (TOOLS / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            if not is_intact():
                install()
        except subprocess.CalledProcessError:
            sys.exit("Set-up failed, for the reason above. Run the same command again to retry.")


if __name__ == "__main__":
    main()
