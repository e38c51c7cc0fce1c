"""Runs the compiled solver, one job at a time, and stays awake for Ctrl-C."""
import functools
import importlib
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ._errors import InputError

if TYPE_CHECKING:
    from ._core import Job, Outcome

SECONDS_BETWEEN_SIGNALS = 0.05
FAILURES: dict[str, type[Exception]] = {
    "bad input": InputError, "out of memory": MemoryError, "failed": RuntimeError}

_lock = threading.RLock()
# Jobs that were interrupted, and are finishing their last iteration.
_stopping: list["Job"] = []


@contextmanager
def exclusive() -> Iterator[None]:
    """MPI serves one thread at a time."""
    with _lock:
        while _stopping:
            if _stopping[-1].receive(SECONDS_BETWEEN_SIGNALS)[0] != "nothing":
                _stopping.pop()
        yield


@functools.cache
def load_solver() -> None:
    """UCX, which Open MPI may bring, takes over signals as it is loaded, unless told not to."""
    with exclusive():
        quiet = {"UCX_ERROR_SIGNALS": "", "UCX_DEBUG_SIGNO": "0"}
        added = quiet.keys() - os.environ.keys()
        os.environ.update({name: quiet[name] for name in added})
        try:
            importlib.import_module("._core", __package__)
        finally:
            for name in added:
                del os.environ[name]


def _before_fork() -> None:
    """A child would inherit a job, and its locks, without the thread that works on it."""
    with exclusive():
        _lock.acquire()


def _in_child() -> None:
    global _lock
    _lock = threading.RLock()


os.register_at_fork(before=_before_fork, after_in_parent=lambda: _lock.release(),
                    after_in_child=_in_child)


def finish(start: Callable[[], "Job"], listeners: dict[str, Callable[[str], object]]) -> "Outcome":
    """Passes each message of the job to the listener for its kind."""
    with exclusive():
        job = start()
        try:
            while True:
                kind, content = job.receive(SECONDS_BETWEEN_SIGNALS)
                text = content.decode(errors="replace")
                if kind == "finished":
                    return job.take_outcome()
                if kind in FAILURES:
                    raise FAILURES[kind](text)
                if kind in listeners:
                    listeners[kind](text)
        except BaseException:
            job.stop()
            _stopping.append(job)
            raise
