"""One updating line on standard error, for a search that takes long."""

from __future__ import annotations

import sys
import time

QUIET_SECONDS = 2.0
_REFRESH_SECONDS = 0.2


def _someone_is_watching() -> bool:
    """Whether this is a notebook, or a prompt in a terminal. A script is neither, even in a terminal."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    at_prompt = hasattr(sys, "ps1") or bool(sys.flags.interactive)
    return at_prompt and sys.stderr is not None and sys.stderr.isatty()


class ProgressLine:
    """Shown at once if ``wanted`` is True, never if False, and otherwise to a user who is kept waiting."""

    def __init__(self, wanted: bool | None) -> None:
        self.status = "searching"
        self._enabled = _someone_is_watching() if wanted is None else wanted
        self._started = time.monotonic()
        self._due = self._started + (0 if wanted else QUIET_SECONDS)
        self._width = 0
        self._shown = ""

    def refresh(self) -> None:
        if not self._enabled:
            return
        now = time.monotonic()
        if now >= self._due or (self._width and self.status != self._shown):
            line = f"{self.status}, {now - self._started:.1f} s"
            self._width = max(self._width, len(line))
            self._shown, self._due = self.status, now + _REFRESH_SECONDS
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
