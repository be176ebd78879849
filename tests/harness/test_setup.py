"""Set-up of a small stand-in project, from an index that the test serves on loopback."""

import errno
import fcntl
import hashlib
import os
import runpy
import shutil
import ssl
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from checkout import read_only
from helpers import ROOT, UV

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
[project]
name = "stand-in"
version = "1"
[tool.hatch]
"""
BACKEND = """
import shutil
def build_editable(folder, *_, **__):
    shutil.copy("stand_in-1-py3-none-any.whl", folder)
    return "stand_in-1-py3-none-any.whl"
build_wheel = build_editable
"""


def wheel(folder, name, files):
    info = f"{name}-1.dist-info"
    files |= {
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    files[f"{info}/RECORD"] = "".join(f"{file},,\n" for file in [*files, f"{info}/RECORD"])
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path := folder / f"{name}-1-py3-none-any.whl", "w") as archive:
        for file, text in files.items():
            entry = zipfile.ZipInfo(file)
            entry.external_attr = 0o100755 << 16
            archive.writestr(entry, text)
    return path


class Project:
    """Our set-up scripts around one locked package. No index but the test's is configured."""

    def __init__(self, folder):
        self.root, self.index = folder / "project", folder / "index"
        shutil.copytree(ROOT / "tools", self.root / "tools")
        (self.root / "pyproject.toml").write_text(PYPROJECT)
        (self.root / "backend.py").write_text(BACKEND)
        wheel(self.root, "stand_in", {})
        wheel(self.index / "uv", "uv", {"uv-1.data/scripts/uv": f'#!/bin/sh\nexec "{UV}" "$@"\n'})
        locked = wheel(self.index / "locked", "locked", {"locked.py": ""}).read_bytes()
        self.lock = self.root / "requirements.lock"
        self.lock.write_text(f"locked==1 --hash=sha256:{hashlib.sha256(locked).hexdigest()}\n")
        (folder / "bin").mkdir()
        (folder / "bin/python3").symlink_to(os.path.realpath(sys.executable))
        self.env = {"HOME": str(folder), "PATH": f"{folder}/bin:/usr/bin:/bin"}
        self.env |= {"PIP_DISABLE_PIP_VERSION_CHECK": "1", "PIP_RETRIES": "0"}
        self.env |= {"UV_HTTP_RETRIES": "0", "PIP_CONFIG_FILE": os.devnull}
        self.env["PIP_INDEX_URL"] = self.index.as_uri()

    def set_up(self, *before):
        script = 'set -e; root=$PWD; . tools/setup.sh; .venv/bin/python -c "import locked"'
        command = [*before, "sh", "-c", script]
        return subprocess.run(
            command, cwd=self.root, env=self.env, capture_output=True, text=True, check=False
        )

    def installer(self):
        done = self.set_up()
        print(done.stderr)
        assert done.returncode == 0
        return next(self.root.glob(".venv/lib/*/*/locked-*/INSTALLER")).read_text().strip()


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture
def mirrored(project, tmp_path):
    """The project behind an HTTPS mirror whose authority only pip's config file names."""
    new = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj"
    for command in (
        f"{new} /CN=authority -keyout ca.key -out ca.pem",
        f"{new} /CN=mirror -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key "
        "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ):
        subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    handler = partial(SimpleHTTPRequestHandler, directory=project.index)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        (tmp_path / "pip.conf").write_text(
            f"[global]\nindex-url = https://127.0.0.1:{server.server_port}\n"
            f"cert = {tmp_path}/ca.pem\nfind-links = {tmp_path}/absent\n"
            f"extra-index-url = {tmp_path.as_uri()}/absent\nconstraint = {os.devnull}\n"
        )
        project.env["PIP_CONFIG_FILE"] = str(tmp_path / "pip.conf")
        del project.env["PIP_INDEX_URL"]
        # A request for any other host ends at this server too, even if set-up is at fault.
        fence = f"http://127.0.0.1:{server.server_port}"
        project.env |= {"HTTP_PROXY": fence, "HTTPS_PROXY": fence, "NO_PROXY": "127.0.0.1"}
        threading.Thread(target=server.serve_forever).start()
        yield project
        server.shutdown()


@pytest.mark.installs
def test_uv_follows_pip_s_mirror_and_certificate_whatever_pip_may_install_into(mirrored):
    mirrored.env |= {"PIP_REQUIRE_VIRTUALENV": "true", "PIP_USER": "1", "PIP_QUIET": "1"}
    assert mirrored.installer() == "uv"


@pytest.mark.installs
def test_an_activated_environment_is_rebuilt_when_the_lock_file_changes(mirrored):
    mirrored.installer()
    venv = mirrored.root / ".venv"
    mirrored.env |= {"VIRTUAL_ENV": str(venv), "PATH": f"{venv}/bin:{mirrored.env['PATH']}"}
    (venv / "bin/uv").symlink_to(UV)
    mirrored.lock.write_text(mirrored.lock.read_text() + "# changed\n")
    assert mirrored.installer() == "uv"
    assert not (venv / "bin/uv").exists()


@pytest.mark.installs
def test_pip_alone_does_it_where_there_is_no_uv_and_a_failure_says_what_to_check(mirrored):
    shutil.rmtree(mirrored.index / "uv")
    mirrored.env |= {"PIP_REQUIRE_VIRTUALENV": "true", "PIP_USER": "1"}
    assert mirrored.installer() == "pip"
    mirrored.lock.write_text(mirrored.lock.read_text().replace("==1", "==2"))
    failed = mirrored.set_up()
    assert failed.returncode
    assert "pip config list" in failed.stderr.splitlines()[-1]


@pytest.mark.installs
def test_an_inherited_pythonpath_does_not_override_a_locked_package(mirrored, tmp_path):
    (modules := tmp_path / "modules").mkdir()
    (modules / "locked.py").write_text("raise ImportError('the cluster module')")
    (modules / "another.py").touch()
    mirrored.env["PYTHONPATH"] = str(modules)
    mirrored.installer()
    directly = [mirrored.root / ".venv/bin/python", "-c", "import locked, another"]
    subprocess.run(directly, env=mirrored.env, check=True)


def test_a_read_only_checkout_is_told_what_to_do_in_one_line(project):
    with read_only(project.root) as unprivileged:
        failed = project.set_up(*unprivileged)
    assert failed.returncode
    (line,) = failed.stderr.splitlines()
    assert "copy the checkout" in line


def test_set_up_goes_ahead_on_a_file_system_without_locks(project, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    main, installed = runpy.run_path(str(project.root / "tools/bootstrap.py"))["main"], []
    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setitem(main.__globals__, "step_outside", lambda: None)
    monkeypatch.setitem(main.__globals__, "install", lambda: installed.append(True))
    main()
    assert installed
