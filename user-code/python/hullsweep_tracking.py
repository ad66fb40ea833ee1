"""Learns which files the user's code needs, and private-files.ts decides which of them travel."""

import ast
import functools
import os
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hullsweep_imports import file_of

SYSTEM_FOLDERS = ("/proc", "/sys", "/dev", "/etc", "/usr/lib", "/usr/share", "/System", "/Library")
# Python's installation and hullsweep's own Python. A warning or a traceback reads its source file.
OWN_FOLDER = Path(__file__).parent
PROGRAM_FOLDERS = (Path(sys.prefix), Path(sys.base_prefix), OWN_FOLDER, OWN_FOLDER.parents[1] / "exporters")


@functools.cache
def _holds_installed_packages(folder: Path) -> bool:
    is_standard = str(folder) in (sysconfig.get_path("stdlib"), sysconfig.get_path("platstdlib"))
    return is_standard or folder.name in ("site-packages", "dist-packages") or any(folder.glob("*.dist-info"))


def _import_root(name: str, file: Path) -> Path:
    """The folder on the import path under which the module was found."""
    depth = name.count(".") + (file.stem == "__init__")
    return file.parents[min(depth, len(file.parents) - 1)]


def _imports_in(file: Path, roots: set[Path]) -> Iterator[Path]:
    """The local files that the import statements of `file` name, also those inside functions."""
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names, level = [alias.name for alias in node.names], 0
        elif isinstance(node, ast.ImportFrom):
            names, level = [f"{node.module or ''}.{alias.name}" for alias in node.names], node.level
        else:
            continue
        for base in file.parents[level - 1 : level] if level else roots:
            for name in names:
                place = base
                for part in filter(None, name.split(".")):
                    place /= part
                    yield from filter(Path.is_file, [place.with_name(f"{part}.py"), place / "__init__.py"])


class FileTracker:
    """Notes the files that this process opens. It cannot be switched off, so it belongs in a fork."""

    def __init__(self) -> None:
        self.folder = Path.cwd()
        self.earlier_packages = {name.partition(".")[0] for name in sys.modules}
        self.read: set[str] = set()
        self.written: set[str] = set()
        sys.addaudithook(self.note)

    def note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int):
            writes = arguments[2] & (os.O_WRONLY | os.O_RDWR)
            (self.written if writes else self.read).add(os.path.abspath(os.fsdecode(arguments[0])))

    def is_installed(self, file: Path) -> bool:
        """The sweep file's folder and those above it hold the user's own files, whatever else they hold."""
        return any(_holds_installed_packages(p) for p in file.parents if not self.folder.is_relative_to(p))

    def local_modules(self) -> dict[str, Path]:
        """The modules that are the user's own files, and not installed packages."""
        paths = {
            name: Path(file)
            for name, module in list(sys.modules.items())
            if name.partition(".")[0] not in self.earlier_packages and (file := file_of(module))
        }
        return {name: path for name, path in paths.items() if path.is_file() and not self.is_installed(path)}

    def belongs_to_machine(self, file: Path) -> bool:
        """Libraries keep their settings and caches in these places, and each worker has its own."""
        if file.is_relative_to(self.folder):
            return file.is_relative_to(sys.prefix) and not self.folder.is_relative_to(sys.prefix)
        home = Path(os.path.expanduser("~"))
        settings = [p for p in (file, *file.parents) if p.parent == home and p.name.startswith(".")]
        places = [place for place in (*PROGRAM_FOLDERS, *settings) if not self.folder.is_relative_to(place)]
        return any(map(file.is_relative_to, [*map(Path, SYSTEM_FOLDERS), *places]))

    def is_data(self, file: Path) -> bool:
        if file.suffix == ".pyc" or self.belongs_to_machine(file):
            return False
        return file.is_file() and not self.is_installed(file)

    def needs(self) -> dict[str, list[str]]:
        """The files, and the folders of the import path, relative to the sweep file's folder."""
        data = [file for file in map(Path, self.read - self.written) if self.is_data(file)]
        modules = self.local_modules()
        roots = {_import_root(name, file) for name, file in modules.items()}
        sources = set(modules.values())
        unread = [file for file in sources if file.suffix == ".py"]
        while unread:
            found = set(_imports_in(unread.pop(), {self.folder, *roots})) - sources
            sources |= found
            unread += found
        return {
            "files": sorted({os.path.relpath(file, self.folder) for file in [*sources, *data]}),
            "paths": sorted(os.path.relpath(root, self.folder) for root in roots),
        }
