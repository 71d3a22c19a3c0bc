"""Watching a run: its progress, and a call that stops it."""

import atexit
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NoReturn

from ._report import Report

# The seconds between two calls of a progress function.
PERIOD = 0.1
BAR = 24


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a run has come. `str` makes a line of it.

    Attributes:
        fraction: From 0 to 1, by whichever limit is nearest.
        done: The playouts so far, or in self-play the games.
        unit: "playouts" or "games".
        seconds: The time since the run began.
        report: What a `Search` has found so far, and otherwise None.
    """

    fraction: float
    done: int
    unit: str
    seconds: float
    report: Report | None = None

    def __str__(self) -> str:
        bar = ("#" * int(BAR * self.fraction)).ljust(BAR, ".")
        return f"[{bar}] {self.fraction:4.0%}  {self.done:,} {self.unit} in {self.seconds:.1f} s"


Shown = bool | Callable[[Progress], object]


class Watch:
    """What the native side calls during a run, about 50 times a second. Enter it for the run."""

    def __init__(
        self,
        owner: object,
        progress: Shown,
        limits: tuple[int | None, float | None],
        unit: str = "playouts",
        position: Any = None,
    ) -> None:
        if not (callable(progress) or progress in (True, False, None)):
            raise TypeError(f"progress must be True, False or a function, not {progress!r}")
        self.owner, self._progress, self._limits = owner, progress, limits
        self._unit, self._position = unit, position
        self._start = self._shown = time.monotonic()
        self.is_stopped = self._has_drawn = False

    def __enter__(self) -> "Watch":
        self._leave_if_due()
        _running.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        _running.discard(self)
        if self._has_drawn:
            print(file=sys.stderr)

    def __call__(self, done: int, fields: dict[str, Any] | None) -> bool:
        self._leave_if_due()
        if self._progress and time.monotonic() - self._shown >= PERIOD:
            self.show(done, None if fields is None else Report._of(self._position, fields))
        return self.is_stopped

    def show(self, done: int, report: Report | None = None) -> None:
        if not self._progress:
            return
        seconds = time.monotonic() - self._start
        parts = zip((done, seconds), self._limits, strict=True)
        shares = [part / limit if limit else 1.0 for part, limit in parts if limit is not None]
        progress = Progress(
            fraction=min(max(shares, default=0.0), 1.0),
            done=done,
            unit=self._unit,
            seconds=seconds,
            report=report,
        )
        if callable(self._progress):
            self._progress(progress)
        else:
            self._has_drawn = True
            print(f"\r{progress}", end="", file=sys.stderr, flush=True)
        self._shown = time.monotonic()

    def _leave_if_due(self) -> None:
        if _exiting and threading.get_ident() not in _exiting:
            raise SystemExit


class Runner:
    """What owns trees, and runs."""

    def stop(self) -> None:
        """Ends the run that is going on, if any, which returns what it has so far.

        Call it from a callback or another thread.
        """
        for watch in tuple(_running):
            watch.is_stopped |= watch.owner is self

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled: make a new one")


_running: set[Watch] = set()
# The thread that is ending the interpreter.
_exiting: list[int] = []


@atexit.register
def _end_other_threads_runs() -> None:
    """Python kills its daemon threads as it ends, which aborts the process if one is in a run."""
    _exiting.append(threading.get_ident())
    deadline = time.monotonic() + 5
    while _running and time.monotonic() < deadline:
        time.sleep(0.005)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_running.clear)
