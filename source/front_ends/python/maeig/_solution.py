import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._bodies import Support
from ._iterate import Iterate
from ._tables import Table, columns_in_csv, table_of

if TYPE_CHECKING:
    from ._core import Outcome

Array = NDArray[np.float64]


def with_error(value: float, error: float | None) -> str:
    """With the digits that the error leaves meaningful, and the error rounded up."""
    if not error or not value:
        return f"{value:.10g}"
    place = math.floor(math.log10(error)) - 1
    digits = min(max(math.floor(math.log10(abs(value))) - place + 1, 3), 17)
    return f"{value:#.{digits}g} ± {math.ceil(error / 10 ** place + 0.5) * 10 ** place:.1e}"


class Solution(Iterate):
    """What solve() found. Each field of result.json is an attribute; what does not apply is None.

    The most used are `eigenvalue` and its absolute `error_estimate`, `volume`, `minimum` of u
    and its `minimum_point`, `warnings`, `lower_bound` and `upper_bound` with `bounds`, and
    `vertex_gradient`, an array with a row for each point of `vertices`.

    A pickled or copied solution keeps these and its tables, but not the function u.
    """

    converged: bool
    reason: str
    warnings: list[str]
    cells_used: str
    dimension: int
    hessian_order: int
    volume: float
    eigenvalue: float | None
    error_estimate: float | None
    lower_bound: float | None
    upper_bound: float | None
    vertex_gradient: Array | None
    vertex_gradient_defect: float | None
    minimum: float | None
    minimum_point: Array | None
    convex: bool
    relative_residual: float
    published_residual: float
    l2_error: float | None
    h1_error: float | None
    max_error: float | None
    degree: int
    unknowns: int
    cycles: int
    outer_iterations: int
    poisson_solves: int
    newton_steps: int
    cg_iterations: int
    threads: int
    proof_assumes: list[str] | None
    seconds: dict[str, float]
    format: int
    version: str

    def __init__(self, outcome: "Outcome", support: Support | None = None) -> None:
        super().__init__(outcome.function, support)
        vars(self).update(outcome.result())
        for name in ("vertex_gradient", "minimum_point"):
            if getattr(self, name) is not None:
                setattr(self, name, np.array(getattr(self, name), float))
        self._cycles = outcome.cycles()
        self._iterations = outcome.iterations()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"threads": 1, "proof_assumes": None, "minimum_point": None,
                           "_function": None, "_support": None, **state})
        for name in ("_cycles", "_iterations"):
            if isinstance(state[name], str):
                setattr(self, name, columns_in_csv(state[name]))

    def __repr__(self) -> str:
        parts = [] if self.converged else ["NOT CONVERGED"]
        if self.eigenvalue is not None:
            parts.append(f"λ = {with_error(self.eigenvalue, self.error_estimate)}")
        elif self.minimum is not None:
            parts.append(f"min u = {self.minimum:.8g}")
            if self.error_estimate is not None:
                parts.append(f"L² error about {self.error_estimate:.1e}")
        if self.lower_bound is not None:
            parts.append(f"proved in [{self.lower_bound}, {self.upper_bound}]"
                         + "".join(f" if {text}" for text in self.proof_assumes or []))
        if self.warnings:
            parts.append(f"{len(self.warnings)} in .warnings")
        return f"<maeig.Solution: {', '.join(parts)}>"

    @property
    def cycle_table(self) -> Table:
        """The columns of cycles.csv as arrays, with NaN where it is empty."""
        return table_of(self._cycles)

    @property
    def iteration_table(self) -> Table:
        """The columns of iterations.csv likewise. After a restart, only its own steps are there."""
        return table_of(self._iterations)


class NotConverged(RuntimeError):
    """Not converged, not convex or not accurate enough. `solution` is the best so far."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.solution = solution

    def __str__(self) -> str:
        return self.solution.reason
