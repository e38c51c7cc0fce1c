"""Passes the messages and questions of a job to the user's functions."""
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._bodies import Support
from ._errors import InputError
from ._iterate import Iterate
from ._jobs import exclusive
from ._step import Step

if TYPE_CHECKING:
    from ._core import Job

Listener = Callable[["Job", Any], object]


def for_steps(callback: Callable[[Step], object], support: Support | None) -> Listener:
    def listen(job: "Job", fields: dict[str, Any]) -> None:
        def iterate() -> Iterate | None:
            with exclusive():
                function = job.iterate()
            return None if function is None else Iterate(function, support)

        step = Step(**fields)
        vars(step)["_source"] = iterate
        try:
            callback(step)
        finally:
            del vars(step)["_source"]

    return listen


def for_tolerances(sequence: Callable[[int, float], float]) -> Listener:
    def listen(job: "Job", numbers: bytes) -> None:
        k, residual = np.frombuffer(numbers)
        xi = sequence(int(k), float(residual))
        try:
            job.reply(np.array([float(xi)]))
        except (TypeError, ValueError):
            raise InputError(f"tolerance_sequence: it gives {xi!r} for k = {int(k)}. Return a "
                             "number in [0, 1).") from None

    return listen


def for_directions(support: Support) -> Listener:
    return lambda job, coordinates: job.reply(support(coordinates))
