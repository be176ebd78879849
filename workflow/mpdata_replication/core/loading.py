"""Run a user's scheme file afresh for each run, so that no run sees what another left in it."""

import builtins
import hashlib
import sys
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from types import ModuleType
from typing import Any

from numba.extending import is_jitted

from mpdata_replication.config.scheme_files import helper_of, source_of, sources_of
from mpdata_replication.files import PACKAGE

# Numba's functions, by the module that they were first made in. They hold no state, since Numba
# freezes the globals that they read, and compiling them for every run would take minutes.
_COMPILED: dict[str, dict[str, Any]] = {}


def load(path: Path) -> ModuleType:
    """The scheme's file as a module. Ours keep no state in a module, so they are just imported."""
    if path.parent == PACKAGE / "schemes":
        return import_module(f"{PACKAGE.name}.schemes.{path.stem}")
    return _Loader(path).execute(path.stem, path)


class _Loader:
    """New modules for the scheme at `path`, and for the helpers beside it that it imports.

    Python's own import would share a helper between runs, and between two folders that each have
    one of that name. Each file is run from its source, so no stale bytecode can be used.
    """

    def __init__(self, path: Path) -> None:
        self._path, self._modules = path, dict[str, ModuleType]()
        sources = [(str(file), source_of(file)) for file in sources_of(path)]
        self._version = hashlib.sha256(repr(sources).encode()).hexdigest()[:16]

    def execute(self, name: str, file: Path) -> ModuleType:
        """Run `file` as the module that the scheme knows by this `name`."""
        module = self._modules[name] = ModuleType(f"scheme_{self._version}_{name}")
        module.__file__ = str(file)
        module.__package__ = ".".join(file.parent.relative_to(self._path.parent).parts)
        names = vars(module)
        names["__builtins__"] = vars(builtins) | {"__import__": self._import}
        sys.modules[module.__name__] = module  # dataclasses and Numba look a module up by its name
        exec(compile(source_of(file), file, "exec"), names)
        compiled = {key: value for key, value in names.items() if is_jitted(value)}
        names.update(_COMPILED.setdefault(module.__name__, compiled))
        return module

    def _import(
        self, name: str, scope: Any = None, _: Any = None, members: Any = (), level: int = 0
    ) -> ModuleType:
        """Stand in for `__import__`, and look beside the scheme first."""
        name = resolve_name("." * level + name, scope["__package__"]) if level else name
        top = name.partition(".")[0]
        if not helper_of(self._path, top):
            return builtins.__import__(name, scope, None, members)
        module = self._helper(name)
        for member in members or ():
            if helper_of(self._path, f"{name}.{member}"):
                self._helper(f"{name}.{member}")
        return module if members else self._modules[top]

    def _helper(self, name: str) -> ModuleType:
        """The helper of this dotted `name`, which is run once for each run of the scheme."""
        outer, _, inner = name.rpartition(".")
        package = self._helper(outer) if outer else None
        if name not in self._modules:
            if not (file := helper_of(self._path, name)):
                raise ModuleNotFoundError(f"No module named {name!r}")
            module = self.execute(name, file)
            if package:
                setattr(package, inner, module)
        return self._modules[name]
