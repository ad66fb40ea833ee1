"""`install.py PINS FOLDER [MICROMAMBA]`: makes FOLDER appear whole, with the pinned packages, or not at all.

The pins are for pip, or with MICROMAMBA for conda-forge.
"""

import fcntl
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

PIP_FLAGS = (
    "--require-hashes --only-binary=:all: --no-deps --no-user --no-cache-dir --no-input "
    "--disable-pip-version-check --no-warn-script-location --retries=2 --quiet"
).split()
MICROMAMBA_FLAGS = "--override-channels --channel=conda-forge --no-deps --always-copy --yes".split()

Installer = tuple[list[str], dict[str, str]]


def leave_with_parent(running: list[subprocess.Popen[bytes]]) -> None:
    os.read(0, 1)
    for installer in running:
        installer.kill()
    os._exit(1)


def flush_to_disk(folder: Path) -> None:
    """Otherwise a power cut could leave the final name on empty files."""
    for file in folder.rglob("*"):
        if file.is_file():
            with file.open("rb") as opened:
                os.fsync(opened.fileno())


def with_pip(pins: str, packages: Path) -> Installer:
    command = [sys.executable, "-m", "pip", "install", *PIP_FLAGS, "--target", str(packages), "-r", pins]
    return command, {"PIP_REQUIRE_VIRTUALENV": "false"}


def with_micromamba(program: str, pins: str, packages: Path, folder: Path) -> Installer:
    draft = str(packages.parent)
    places = [f"--root-prefix={draft}/root", f"--prefix={packages}", f"--relocate-prefix={folder}"]
    # micromamba lists each environment in HOME, so it gets a HOME of its own, with the user's settings.
    settings = {"HOME": draft, "XDG_CACHE_HOME": draft, "CONDA_PKGS_DIRS": f"{draft}/downloads"}
    for name in ("CONDARC", "MAMBARC"):
        usual = os.path.expanduser(f"~/.{name.lower()}")
        if name not in os.environ and os.path.exists(usual):
            settings[name] = usual
    return [program, "create", *MICROMAMBA_FLAGS, *places, "--file", pins], settings


def has_pinned_builds(pins: str, packages: Path) -> bool:
    """micromamba 1 checks a download against the channel's hash, but ignores that of a pin."""
    records = (json.loads(file.read_bytes()) for file in packages.glob("conda-meta/*.json"))
    pinned = set(re.findall(r"sha256=(\w+)", Path(pins).read_text()))
    return {record.get("sha256") for record in records} == pinned


def install(pins: str, folder: Path, micromamba: str | None, running: list[subprocess.Popen[bytes]]) -> int:
    for abandoned in folder.parent.glob(f"{folder.name}.draft-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=f"{folder.name}.draft-", dir=folder.parent) as draft:
        packages = Path(draft, "packages")
        command, own_settings = (
            with_micromamba(micromamba, pins, packages, folder) if micromamba else with_pip(pins, packages)
        )
        settings = {**os.environ, "TMPDIR": draft, **own_settings}
        running.append(subprocess.Popen(command, env=settings, cwd=draft, stdin=subprocess.DEVNULL))
        if running[0].wait() != 0:
            return 1
        if micromamba:
            if not has_pinned_builds(pins, packages):
                sys.exit("The installed packages differ from the pinned hashes.")
            Path(packages, "installed-at").write_bytes(bytes(folder))
        flush_to_disk(packages)
        packages.rename(folder)
    return 0


def main(pins: str, folder: Path, micromamba: str | None = None) -> int:
    running: list[subprocess.Popen[bytes]] = []
    threading.Thread(target=leave_with_parent, args=(running,), daemon=True).start()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "a") as lock:
        # The kernel releases this lock however its holder ends.
        fcntl.flock(lock, fcntl.LOCK_EX)
        return 0 if folder.exists() else install(pins, folder, micromamba, running)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1], Path(sys.argv[2]), *sys.argv[3:]))
    except OSError as error:
        sys.exit(str(error))
