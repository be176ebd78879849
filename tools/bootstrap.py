"""Make `.venv` match `requirements.lock`, using only the standard library.

A finished set-up ends by listing its files and their sizes. If the list is missing, or no longer
true, or was made for another lock file or folder, the environment is built again from nothing.
"""

import ast
import compileall
import fcntl
import hashlib
import json
import os
import platform
import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
STAMP = VENV / "installed.json"
TOOLS = ROOT / ".bootstrap"
PATH_GUARD = ROOT / "tools" / "lock_file_first.py"

LOCKED = ("--require-hashes", "-r", "requirements.lock")
PROJECT = ("--no-deps", "--no-build-isolation", "-e", ".")
# pip's settings, and the variable from which uv takes each.
FOR_UV = {
    "index-url": "UV_DEFAULT_INDEX",
    "extra-index-url": "UV_INDEX",
    "find-links": "UV_FIND_LINKS",
    "trusted-host": "UV_INSECURE_HOST",
    "client-cert": "SSL_CLIENT_CERT",
    "proxy": "ALL_PROXY",
}


def recipe() -> str:
    """A digest of all that decides what the environment holds.

    The lock file settles the versions, so pyproject.toml's bounds on them do not count.
    """
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project = {key: value for key, value in settings["project"].items() if "depend" not in key}
    text = json.dumps([str(ROOT), project, settings["build-system"], settings["tool"]["hatch"]])
    files = (ROOT / "requirements.lock").read_bytes() + PATH_GUARD.read_bytes()
    return hashlib.sha256(text.encode() + files).hexdigest()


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


def pip_environment() -> dict[str, str]:
    """The user's environment, less what tells pip where it may install or to say nothing."""
    places = ("PIP_TARGET", "PIP_PREFIX", "PIP_ROOT", "PIP_PYTHON")
    off = ("USER", "REQUIRE_VIRTUALENV", "REQUIRE_VENV", "REQUIRE_HASHES", "QUIET")
    kept = {name: value for name, value in os.environ.items() if name not in places}
    return kept | {f"PIP_{name}": "0" for name in off} | {"PIP_ROOT_USER_ACTION": "ignore"}


def output_of(*command: str | Path) -> str | None:
    """What a command prints, or None if it fails."""
    try:
        return subprocess.check_output(
            command, stderr=subprocess.DEVNULL, text=True, env=pip_environment()
        )
    except (OSError, subprocess.CalledProcessError):
        return None


def pip(*arguments: str | Path) -> None:
    """Run pip, from this Python or else from a private environment."""
    python: str | Path = sys.executable
    if output_of(python, "-m", "pip", "--version") is None:
        if output_of(python, "-m", "venv", "--clear", TOOLS / "pip") is None:
            sys.exit("This Python has neither pip nor venv. On Debian: apt-get install python3-pip")
        python = TOOLS / "pip" / "bin" / "python"
    subprocess.run(
        [python, "-m", "pip", "-q", *arguments], check=True, cwd=ROOT, env=pip_environment()
    )


@cache
def pip_settings() -> dict[str, str]:
    """What `pip install` would use here, from its files and its variables."""
    lines = (output_of(sys.executable, "-m", "pip", "config", "list") or "").splitlines()
    listed = [line.partition("=") for line in lines]
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for key, _, value in listed
        if key.startswith(section)
    }


def is_there(place: str) -> bool:
    """Whether an index or folder is remote or exists. pip skips a missing one, but uv stops."""
    url = urlsplit(place)
    return url.scheme not in ("", "file") or Path(unquote(url.path)).expanduser().exists()


def uv_environment() -> dict[str, str]:
    """The environment in which uv looks where pip would. uv's own variables prevail."""
    settings = dict(pip_settings())
    for key, separator in (("extra-index-url", " "), ("find-links", ",")):
        settings[key] = separator.join(filter(is_there, settings.get(key, "").split()))
    settings["trusted-host"] = " ".join(settings.get("trusted-host", "").split())
    if "UV_INDEX_URL" in os.environ:
        settings.pop("index-url", None)
    environment = {FOR_UV[key]: value for key, value in settings.items() if key in FOR_UV and value}
    environment["UV_INDEX_STRATEGY"] = "unsafe-best-match"  # as pip does; the hashes keep it safe
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    if not os.access(home if home.exists() else home.parent, os.W_OK):
        environment["UV_CACHE_DIR"] = str(TOOLS / "cache")
    environment |= os.environ
    bundles = settings.get("cert"), *map(os.environ.get, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"))
    if bundle := next(filter(None, bundles), None):
        environment["SSL_CERT_DIR" if Path(bundle).is_dir() else "SSL_CERT_FILE"] = bundle
    return environment


def find_uv() -> str | Path:
    """The machine's uv, or else a private one from pip."""
    private = TOOLS / "uv" / "bin" / "uv"
    for program in ("uv", private):
        if output_of(program, "--version") is not None:
            return program
    shutil.rmtree(TOOLS / "uv", ignore_errors=True)
    pip("install", "--target", TOOLS / "uv", "uv")
    return private


def uv(*arguments: str | Path) -> None:
    """Run uv, with pip's indexes and certificates."""
    offline = pip_settings().get("no-index", "0").lower() in ("1", "true", "yes", "on")
    command = [find_uv(), "-q", *arguments, *["--no-index"] * (offline and arguments[0] == "pip")]
    subprocess.run(command, check=True, cwd=ROOT, env=uv_environment())


def clear() -> None:
    """Remove the environment, starting with the list that vouches for it."""
    if VENV.is_symlink() or VENV.is_file():
        VENV.unlink()
    elif VENV.exists():
        STAMP.unlink(missing_ok=True)
        shutil.rmtree(VENV)


def install() -> None:
    """Build the environment, then write the list that vouches for it."""
    print("Setting up .venv from requirements.lock ...", file=sys.stderr)
    try:
        find_uv()
        clear()
        uv("venv", "--no-project", "--python", sys.executable, VENV)
        for what in (LOCKED, PROJECT):
            # Copies, not links, so that damage to .venv cannot reach uv's cache.
            uv("pip", "install", "--python", VENV, "--compile-bytecode", "--link-mode=copy", *what)
    except (subprocess.CalledProcessError, FileNotFoundError):
        print("That failed with uv. Trying pip alone, which is slower ...", file=sys.stderr)
        clear()
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", VENV], check=True)
        for what in (LOCKED, PROJECT):
            pip("--python", VENV / "bin" / "python", "install", *what)
    packages = next(VENV.glob("lib/python*/site-packages"))
    shutil.copy(PATH_GUARD, packages)
    # Python runs the imports in a .pth file as it starts. The name puts this one first.
    (packages / "00_lock_file_first.pth").write_text(f"import {PATH_GUARD.stem}\n")
    for folder in ("src", "workflow"):
        compileall.compile_dir(ROOT / folder, quiet=2)
    files = (path for path in VENV.rglob("*") if path.suffix != ".pyc" and not path.is_symlink())
    sizes = {str(path): path.stat().st_size for path in files if path.is_file()}
    STAMP.write_text(json.dumps({"recipe": recipe(), "sizes": sizes}))


def step_outside() -> None:
    """Stop using the programs of an activated `.venv`, which is about to be deleted."""

    def is_inside(folder: str | Path) -> bool:
        return Path(folder).resolve().is_relative_to(VENV.resolve())

    os.environ["PATH"] = os.pathsep.join(x for x in os.get_exec_path() if not is_inside(x))
    os.environ.pop("VIRTUAL_ENV", None)
    if sys.prefix != sys.base_prefix and is_inside(sys.prefix):
        python = os.path.realpath(vars(sys)["_base_executable"])
        os.execv(python, [python, "-I", __file__])


def advice() -> str:
    """What to do about a failed set-up."""
    if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
        return "The lock file has no wheels for an Intel Mac: see docs/installing.md."
    return (
        "It installs from wherever pip does, so check the network and `python3 -m pip config list`."
        " docs/installing.md lists the platforms that the lock file covers."
    )


def main() -> None:
    """Set up if needed, one process at a time."""
    if is_intact():
        return
    step_outside()
    try:
        TOOLS.mkdir(exist_ok=True)
        with (TOOLS / "lock").open("w") as lock:
            with suppress(OSError):  # some file systems, such as Lustre's, may have no locks
                fcntl.flock(lock, fcntl.LOCK_EX)
            if not is_intact():
                install()
    except subprocess.CalledProcessError:
        sys.exit(f"Set-up failed, for the reason above. {advice()}")
    except OSError as error:
        sys.exit(
            f"error: cannot set up {VENV} ({error.strerror}): copy the checkout to a folder that "
            "you can write to, or `pip install` it and run `mpdata-pricing reproduce FOLDER`"
        )
    except KeyboardInterrupt:
        sys.exit("interrupted")


if __name__ == "__main__":
    main()
