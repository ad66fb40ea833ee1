"""Starts a solver as the leader of a new process group, with its output going to a pipe."""

import errno
import os
import signal
import sys
from collections.abc import Callable

from process_tree import LIBC

# A program inherits ignored signals, from Python or from a shell that put hullsweep in the background.
RESTORED = (signal.SIGPIPE, signal.SIGXFSZ, signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGCHLD)
NO_PROGRAM = (errno.ENOENT, errno.ENOTDIR, errno.EACCES, errno.ENOEXEC)


class MissingSolver(Exception):
    pass


def spawn_program(arguments: list[str], environment: dict[str, str], folder: str, output: int) -> int:
    files = [
        (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_DUP2, output, 1),
        (os.POSIX_SPAWN_DUP2, output, 2),
    ]
    os.chdir(folder)
    try:
        return os.posix_spawnp(
            arguments[0], arguments, environment, file_actions=files, setpgroup=0, setsigdef=RESTORED
        )
    except OSError as error:
        if error.errno in NO_PROGRAM:
            raise MissingSolver(f'cannot start "{arguments[0]}": {error.strerror}') from error
        raise
    finally:
        os.chdir("/")


def fork_driver(work: Callable[[], None], folder: str, output: int) -> int:
    if pid := os.fork():
        return pid
    exit_code = 1
    try:
        os.setpgid(0, 0)
        signal.set_wakeup_fd(-1)
        for number in (*RESTORED, signal.SIGCONT):
            signal.signal(number, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(output, 1)
        os.dup2(output, 2)
        os.chdir(folder)
        work()
        exit_code = 0
    except BaseException:
        LIBC.fflush(None)
        sys.excepthook(*sys.exc_info())
    finally:
        LIBC.fflush(None)
        sys.stdout.flush()
        os._exit(exit_code)
