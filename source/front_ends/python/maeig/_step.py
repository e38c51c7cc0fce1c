"""What a callback gets."""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._iterate import Iterate


@dataclass(frozen=True)
class Step:
    """One outer iteration, as a row of iterations.csv. What does not apply is None."""

    cycle: int
    iteration: int
    eigenvalue: float | None
    relative_residual: float
    xi: float | None
    inner_iterations: int
    conditions_held: bool | None
    step: str
    published_residual: float

    def iterate(self) -> Iterate:
        """The u of this step. Ask during the callback, under MPI on every rank; it then lasts."""
        source: Callable[[], Iterate | None] = vars(self).get("_source", lambda: None)
        if (found := source()) is None:
            raise RuntimeError("the run has gone on from this step. Ask for its iterate during the "
                               "callback.")
        return found

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_source"}
