"""Replaces secrets in a program's output as it comes. The masks are typed in masks.ts."""

import re
from collections.abc import Callable
from typing import Any

# A pattern looks at no more than this many bytes on either side of its match.
CONTEXT_BYTES = 2


class MaskedStream:
    """It holds back the end of the output, which may be the beginning of a secret."""

    def __init__(self, masks: list[dict[str, Any]], emit: Callable[[bytes], None]) -> None:
        self.pattern = re.compile("|".join(f"({mask['pattern']})" for mask in masks).encode())
        self.replacements: list[bytes] = [mask["replacement"].encode() for mask in masks]
        self.longest: int = max(mask["bytes"] for mask in masks)
        self.emit = emit
        self.text = b""
        # The text before this place has been emitted.
        self.place = 0

    def write(self, chunk: bytes) -> None:
        self.text += chunk
        self.release(len(self.text) - self.longest - CONTEXT_BYTES)

    def close(self) -> None:
        self.release(len(self.text))

    def release(self, end: int) -> None:
        parts = []
        for match in self.pattern.finditer(self.text, self.place):
            if match.start() >= end:
                break
            parts += [self.text[self.place : match.start()], self.replacements[(match.lastindex or 1) - 1]]
            self.place = match.end()
        end = max(end, self.place)
        self.emit(b"".join([*parts, self.text[self.place : end]]))
        self.place = min(end, CONTEXT_BYTES)
        self.text = self.text[end - self.place :]
