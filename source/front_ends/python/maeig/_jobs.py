"""Runs the compiled solver, one job at a time, and stays awake for Ctrl-C.

All waiting is done here and none in compiled code, where the end of the interpreter would abort a
daemon thread.
"""
import functools
import importlib
import os
import select
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ._errors import InputError

if TYPE_CHECKING:
    from ._core import Job, Outcome

MILLISECONDS_BETWEEN_SIGNALS = 50
FAILURES: dict[str, type[Exception]] = {
    "bad input": InputError, "out of memory": MemoryError, "failed": RuntimeError}

# MPI serves one thread at a time. A job that rests during a callback does not hold the turn.
_turn = threading.RLock()
# The job that is at work, and those that were interrupted and may be finishing an iteration.
_working: list["Job"] = []
_stopping: list["Job"] = []
_is_forked_from_work = False


def _next_message(job: "Job") -> tuple[str, Any]:
    news = select.poll()
    news.register(job.descriptor(), select.POLLIN)
    while (message := job.receive())[0] == "nothing":
        news.poll(MILLISECONDS_BETWEEN_SIGNALS)
    return message


def _end_stopping_jobs() -> None:
    while _stopping:
        _stopping[0].stop()
        _next_message(_stopping[0])
        del _stopping[0]


@contextmanager
def exclusive() -> Iterator[None]:
    if _is_forked_from_work:
        raise RuntimeError("this process was forked while maeig was at work. Fork between solves, "
                           "or use the start method 'spawn'.")
    with _turn:
        if _working:
            raise RuntimeError("maeig was called, as from a signal handler, while this thread "
                               "waits for it. Call it from a callback, or after the solve.")
        _end_stopping_jobs()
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
    """A child would inherit a job, and its locks, without the thread that works on it. Python forks
    whatever is raised here, so Ctrl-C cannot end the wait."""
    is_held = False
    while True:
        try:
            is_held = is_held or _turn.acquire()
            if not _working and not _is_forked_from_work:
                _end_stopping_jobs()
            return
        except BaseException:
            continue


def _in_child() -> None:
    global _turn, _is_forked_from_work
    _turn = threading.RLock()
    _is_forked_from_work = _is_forked_from_work or bool(_working or _stopping)


os.register_at_fork(before=_before_fork, after_in_parent=lambda: _turn.release(),
                    after_in_child=_in_child)


def finish(start: Callable[[], "Job"],
           listeners: Mapping[str, Callable[["Job", Any], object]]) -> "Outcome":
    """Passes the job and each of its messages to the listener for that kind."""
    job = None
    try:
        while True:
            with exclusive():
                try:
                    job = job or start()
                    _working.append(job)
                    kind, content = _next_message(job)
                except BaseException:
                    if job:
                        _stopping.append(job)
                        job.stop()
                    raise
                finally:
                    _working.clear()
            if kind == "finished":
                return job.take_outcome()
            if kind in FAILURES:
                raise FAILURES[kind](content)
            listeners[kind](job, content)
    except BaseException:
        if job and job not in _stopping:
            # Other ranks wait for it to go on. If another job is at work, the next call stops it.
            _stopping.append(job)
            if _turn.acquire(blocking=False):
                _stopping[0].stop()
                _turn.release()
        raise
