"""Pins this process, and so what it starts, to a physical core that no other run on the machine holds."""

import contextlib
import os
import socket
from collections.abc import Iterator

from process_tree import LIBC, LINUX


def acquire_core(holder: socket.socket, cores: list[list[int]]) -> bool:
    # The current core comes first: the scheduler found room there, even among other containers' runs.
    current = LIBC.sched_getcpu()
    for cpu, core in sorted(cores, key=lambda pair: pair[0] != current):
        try:
            # An abstract address has no file, and is free again as soon as its holder ends.
            holder.bind(f"\0hullsweep-core-{core}")
        except OSError:
            continue
        try:
            os.sched_setaffinity(0, {cpu})
        except OSError:
            return False
        return True
    return False


@contextlib.contextmanager
def pinned(cores: list[list[int]]) -> Iterator[bool]:
    """`cores` holds pairs of a logical CPU and its physical core. Yields whether one was free."""
    if not LINUX or not cores:
        yield False
        return
    allowed = os.sched_getaffinity(0)
    with socket.socket(socket.AF_UNIX) as holder:
        try:
            yield acquire_core(holder, cores)
        finally:
            os.sched_setaffinity(0, allowed)
