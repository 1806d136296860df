"""Ctrl-C.

A command leaves it to the system, which ends the process at once. KeyboardInterrupt would wait for
compiled code, be swallowed by callbacks, and leave pools half shut. Work that must not be cut short
is `uninterrupted`, and work that has something to tidy is `stoppable`.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

STOPPED = 130

# Only the main thread can put a signal off. The others hold this, and `stoppable` waits for it.
_busy = threading.RLock()


@contextmanager
def ending_at_once() -> Iterator[None]:
    """A job that was started deaf to Ctrl-C stays so."""
    with _handled(signal.SIG_DFL, lambda old: old is signal.default_int_handler):
        yield


@contextmanager
def stoppable(last_words: str = "") -> Iterator[None]:
    """Where Ctrl-C would end the process at once, it first kills the workers and says this."""

    def stop(*_: object) -> None:
        from multiprocessing import active_children

        signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            _busy.acquire(timeout=1)
            for child in active_children():
                child.kill()
            with suppress(OSError):
                # Not through sys.stderr, in whose midst the signal may have come.
                os.write(2, f"{last_words}\n".encode() if last_words else b"")
        finally:
            os._exit(STOPPED)

    with _handled(stop, lambda old: old is signal.SIG_DFL):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C takes effect when the block has ended."""
    received = list[int]()
    try:
        with _handled(lambda number, _: received.append(number), lambda old: old is not None):
            yield
    finally:
        if received:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def starting_a_worker() -> Iterator[None]:
    """The worker is started whole, and is deaf to Ctrl-C from its first instruction."""
    with uninterrupted(), _busy:
        if sys.platform == "win32":
            yield
            return
        from multiprocessing import resource_tracker

        # Its own start would lift the mask.
        resource_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def _handled(handler: Any, replaces: Callable[[object], bool]) -> Iterator[None]:
    old = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not replaces(old):
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, old)
