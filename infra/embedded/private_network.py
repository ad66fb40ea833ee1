"""private_network.py PORT COMMAND...: runs the command in a network that no other process can reach.

Its only way in is descriptor 4, a socket that listens on the machine's loopback at PORT. Where the system
allows no network namespace, the command runs in the machine's own network. Without arguments, the exit
status says which of the two it would be.
"""

import ctypes
import fcntl
import os
import socket
import struct
import sys

CLONE_NEWUSER, CLONE_NEWNET = 0x10000000, 0x40000000
SIOCSIFFLAGS, IFF_UP = 0x8914, 1
LISTENER = 4


def enter_private_network() -> None:
    user, group = os.getuid(), os.getgid()
    libc = ctypes.CDLL(None, use_errno=True)
    # Root needs no user namespace, and in one would lose its right to other accounts' files.
    if libc.unshare(CLONE_NEWNET) != 0:
        if libc.unshare(CLONE_NEWUSER | CLONE_NEWNET) != 0:
            raise OSError(ctypes.get_errno(), "unshare")
        for name, text in (
            ("setgroups", "deny"),
            ("uid_map", f"{user} {user} 1"),
            ("gid_map", f"{group} {group} 1"),
        ):
            with open(f"/proc/self/{name}", "w") as file:
                file.write(text)
    with socket.socket() as control:
        fcntl.ioctl(control, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))


def is_allowed() -> bool:
    """Tries it in a child, because some systems grant the namespace and then forbid its use."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    try:
        enter_private_network()
        os._exit(0)
    finally:
        os._exit(1)


def main(port: str, *command: str) -> None:
    listener = socket.create_server(("127.0.0.1", int(port)), backlog=4096)
    os.set_inheritable(os.dup2(listener.fileno(), LISTENER), True)
    if is_allowed():
        enter_private_network()
    os.execv(command[0], command)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit(0 if is_allowed() else 1)
    main(*sys.argv[1:])
