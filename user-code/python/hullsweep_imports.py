"""Finds the modules and functions that a sweep file names."""

import hashlib
import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any


class UserMistake(Exception):
    """Its message says all there is to say, so it is shown without a traceback."""


def add_to_path(folder: str) -> None:
    absolute = os.path.abspath(folder)
    if absolute not in sys.path:
        sys.path.insert(0, absolute)


def file_of(module: object) -> str | None:
    """It avoids attribute access, which would make Pyomo's deferred modules import themselves."""
    file = vars(module).get("__file__") if type(module) is ModuleType else None
    return os.path.abspath(file) if isinstance(file, str) else None


def import_file(file: str) -> ModuleType:
    """As when Python runs a script, the file's own folder joins the import path."""
    path = os.path.abspath(file)
    if not os.path.isfile(path):
        raise UserMistake(f"there is no file {file} in {os.getcwd()}")
    for module in list(sys.modules.values()):
        if file_of(module) == path:
            return module
    add_to_path(os.path.dirname(path))
    name = Path(path).stem.replace(".", "_")
    while name in sys.modules or name in sys.stdlib_module_names:
        name += "_"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    # Compiled from the source, since a cached .pyc can miss an edit within the same second.
    exec(compile(Path(path).read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module


def import_source(source: str) -> ModuleType:
    """`source` is `file.py` or `package.module`."""
    if source.endswith(".py"):
        return import_file(source)
    try:
        return importlib.import_module(source)
    except ModuleNotFoundError as error:
        if not f"{source}.".startswith(f"{error.name}."):
            raise
        raise UserMistake(
            f"{sys.executable} has no module {error.name}; install it, put its folder in PYTHONPATH,"
            " or set HULLSWEEP_PYTHON to a Python that has it"
        ) from None


def find_function(target: str) -> Callable[..., Any]:
    """`target` is `file.py:function` or `package.module:function`."""
    source, _, name = target.rpartition(":")
    module = import_source(source)
    found: Any = module
    for part in name.split("."):
        found = getattr(found, part, None)
    if not callable(found):
        own = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise UserMistake(f"{source} has no function {name}" + (f"; it has {', '.join(own)}" if own else ""))
    function: Callable[..., Any] = found
    return function


def package_hash(module_names: list[str]) -> str | None:
    """A hash of the source of the top-level packages of these modules, wherever they are installed."""
    digest = hashlib.sha256()
    packages = sorted({name.partition(".")[0] for name in module_names} - {"pyomo", *sys.stdlib_module_names})
    for package in packages:
        module = sys.modules[package]
        folders = [Path(folder) for folder in getattr(module, "__path__", [])]
        files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
        for file in files or [Path(name) for name in [file_of(module)] if name]:
            digest.update(file.read_bytes())
    return digest.hexdigest() if packages else None
