"""`install.py FOLDER COMMAND...`: makes FOLDER appear whole, or not at all.

The command runs in an empty draft folder, and the folder `packages` that it makes there becomes FOLDER.
"""

import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path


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


def install(folder: Path, command: list[str], running: list[subprocess.Popen[bytes]]) -> int:
    for abandoned in folder.parent.glob(f"{folder.name}.draft-*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    with tempfile.TemporaryDirectory(prefix=f"{folder.name}.draft-", dir=folder.parent) as draft:
        settings = {**os.environ, "TMPDIR": draft}
        running.append(subprocess.Popen(command, env=settings, cwd=draft, stdin=subprocess.DEVNULL))
        if (status := running[0].wait()) < 0:
            sys.exit(f"The installer was ended by signal {-status}.")
        if status != 0:
            return 1
        packages = Path(draft, "packages")
        flush_to_disk(packages)
        packages.rename(folder)
    return 0


def main(folder: Path, command: list[str]) -> int:
    running: list[subprocess.Popen[bytes]] = []
    threading.Thread(target=leave_with_parent, args=(running,), daemon=True).start()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "a") as lock:
        # The kernel releases this lock however its holder ends.
        fcntl.flock(lock, fcntl.LOCK_EX)
        return 0 if folder.exists() else install(folder, command, running)


if __name__ == "__main__":
    try:
        sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
    except OSError as error:
        sys.exit(str(error))
