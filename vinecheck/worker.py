"""A process that runs one task after another, and is killed and replaced if one hangs."""

import faulthandler
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Generic, TypeVar

from vinecheck.cores import follow_parent
from vinecheck.interrupts import starting_a_worker

State = TypeVar("State")
Result = TypeVar("Result")

LOAD_SECONDS = 600.0
POLL_SECONDS = 0.1
# A worker that holds the GIL cannot notice that its parent was killed. This shell does: its input
# then ends, and it kills the worker with all that the worker started.
GUARD = 'read _; kill -s KILL -- "-$0" "$0"'


class WorkerError(Exception):
    """The text goes on from "The process ...", with the cause and the remedy."""


class WorkerKilledError(WorkerError):
    """From outside, so the task may be sound."""


class Worker(Generic[State]):
    """Calls each task with a state that `load` made in the worker. All three must pickle.

    Where it is safe the worker is a fork, which takes `inherit` as its state and starts at once.
    Whatever the worker prints goes to standard error.
    """

    def __init__(self, load: Callable[[], State], *, inherit: State | None = None) -> None:
        self._load, self._inherit = load, inherit
        self._process: BaseProcess | None = None
        self._guard: subprocess.Popen[bytes] | None = None
        self._cancelled = threading.Event()

    def prepare(self) -> None:
        """Start a worker unless one is ready. Call it first, so that no task pays for that."""
        if self._cancelled.is_set():
            raise CancelledError
        if self._process and self._process.is_alive():
            return
        self.stop()
        fork = self._inherit is not None and _can_fork()
        context: Any = multiprocessing.get_context("fork" if fork else "spawn")
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end, self._inherit if fork else None))
        with far_end, starting_a_worker():
            process.start()
            self._process = process
            if sys.platform != "win32":
                self._guard = subprocess.Popen(
                    ["/bin/sh", "-c", GUARD, str(process.pid)], stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True,
                )  # fmt: skip
        if not fork:
            try:
                problem = self.call(partial(_load, self._load), time.monotonic() + LOAD_SECONDS)
            except TimeoutError:
                problem = f"It took more than {LOAD_SECONDS:g} s."
            if problem:
                self.stop()
                raise WorkerError(f"could not start: it must read its input again. {problem}")

    def call(self, task: Callable[[State], Result], deadline: float) -> Result:
        """Raises TimeoutError once `time.monotonic()` passes `deadline`; WorkerError at a crash."""
        process = self._process
        assert process, "prepare() comes first"
        try:
            with suppress(EOFError, ConnectionError):
                self._pipe.send((task, deadline - time.monotonic()))
                # The pipe can outlive the worker, in a process that the task started.
                while not (ready := self._pipe.poll(POLL_SECONDS)) and process.is_alive():
                    if self._cancelled.is_set():
                        raise CancelledError
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if ready and not self._cancelled.is_set():
                    result: Result = self._pipe.recv()
                    return result
            if self._cancelled.is_set():
                raise CancelledError
            process.join(1)
            raise _ending(process.exitcode)
        except BaseException:
            self.stop()
            raise

    def cancel(self) -> None:
        """From another thread: make this call, and all later ones, raise CancelledError."""
        self._cancelled.set()

    def stop(self) -> None:
        if guard := self._guard:
            guard.kill()
            guard.communicate()
        if process := self._process:
            if sys.platform != "win32" and process.pid:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            process.join()
            self._pipe.close()
        self._process = self._guard = None


def _can_fork() -> bool:
    """A fork lacks the other threads, and would wait for them. OpenBLAS ends its own at a fork."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return False
    try:
        with warnings.catch_warnings(action="ignore"):
            if not (child := os.fork()):
                os._exit(0)
        os.waitpid(child, 0)
        return len(list(Path("/proc/self/task").iterdir())) == 1
    except OSError:
        return False


_state: Any = None


def _serve(pipe: Connection, inherited: object) -> None:
    global _state
    _state = inherited
    follow_parent()
    if sys.platform != "win32":
        os.setsid()
    with suppress(OSError):
        os.dup2(2, 1)
    sys.stdout = sys.stderr
    with suppress(EOFError, ConnectionError):
        while True:
            task, seconds = pipe.recv()
            if sys.platform == "win32":
                # There is no guard. This timer needs no GIL, so an orphan ends soon after its time.
                faulthandler.dump_traceback_later(min(max(seconds, 0), 1e6) + 30, exit=True)
            result = task(_state)
            if sys.platform == "win32":
                faulthandler.cancel_dump_traceback_later()
            with suppress(OSError, ValueError):
                sys.stderr.flush()
            pipe.send(result)


def _load(load: Callable[[], object], _: object) -> str:
    global _state
    try:
        _state = load()
    except Exception as error:
        return str(error) or type(error).__name__
    return ""


def _ending(status: int | None) -> WorkerError:
    if status is None or status >= 0:
        return WorkerError(
            f"ended with exit status {status} and no result. Look for a call that ends Python, "
            "such as os._exit, or for a crash in a compiled library."
        )
    name = next((x.name for x in signal.Signals if x == -status), f"signal {-status}")
    if name in ("SIGKILL", "SIGTERM"):
        return WorkerKilledError(
            f"was killed ({name}). The system does that when memory runs out: make the problem "
            "smaller, or free some memory, and run it again."
        )
    return WorkerError(
        f"crashed ({name}), most likely inside a compiled library. Set PYTHONFAULTHANDLER=1 and "
        "run it again to see where."
    )
