import os
from collections.abc import Callable
from typing import Protocol

from ._bodies import Support, plain_bodies
from ._errors import InputError
from ._iterate import Iterate
from ._jobs import finish, load_solver
from ._keywords import is_function, reference, statements
from ._listeners import Listener, for_directions, for_steps, for_tolerances
from ._solution import NotConverged, Solution
from ._step import Step


class Communicator(Protocol):
    """One of mpi4py."""

    def py2f(self) -> int: ...


def solve(file: str | os.PathLike[str] | None = None, *, verbose: bool = False,
          callback: Callable[[Step], object] | None = None, restart: bool = False,
          communicator: Communicator | None = None,
          tolerance_sequence: Callable[[int, float], float] | None = None,
          **keywords: object) -> Solution:
    """Solves the problem that a parameter file and the keywords describe; they override the file.

    With neither, that is the eigenproblem on the unit disk. `vertices`, `half_spaces`,
    `level_set`, `support_function`, `mesh_file`, `side_lengths` and `exponent` imply the shape, and
    the dimension where they show it.
    `right_hand_side` and `boundary_values` imply the Dirichlet problem.

    verbose
        Print the table of cycles. Otherwise nothing is printed, and nothing is written unless a
        `directory` is given.
    callback
        Gets a Step after each outer iteration, and may ask that for its iterate(). An exception in
        it ends the run, and is raised.
    tolerance_sequence
        Gives ξ_k in [0, 1) from k and the relative residual, for the paper's iteration.
    restart
        Go on from the checkpoint in the `directory`.
    communicator
        Of mpi4py. By default all ranks of the job solve together.

    `vertices` and `half_spaces` also take SciPy's ConvexHull and HalfspaceIntersection, and the
    second (A, b) for A p ≤ b. `support_function` may be a function from an array with a direction
    in each row to their values, and `initial_function` an earlier solution.

    Raises InputError for bad input, and NotConverged if the run ends short of its target.

    Each entry of a parameter file is a keyword. None stands for its default:
    """
    load_solver()
    from ._core import Job

    if not isinstance(file, (str, bytes, os.PathLike, type(None))):
        raise InputError("the first argument is the path of a parameter file. Give a shape by a "
                         "keyword, such as vertices=.")
    if communicator is not None and not (hasattr(communicator, "py2f") and communicator):
        raise InputError("communicator: give one of mpi4py that this rank belongs to.")
    if tolerance_sequence is not None and not callable(tolerance_sequence):
        raise InputError("tolerance_sequence: give a function of k and the residual, such as "
                         "lambda k, residual: 0.5 / (k + 1)**2.")
    keywords = plain_bodies(keywords)
    start = None
    if isinstance(earlier := keywords.get("initial_function"), Iterate):
        start, keywords["initial_function"] = earlier._compiled(), None
    entries = statements(keywords)
    function = keywords.get("support_function")
    support = Support(function) if callable(function) and is_function(function) else None
    listeners: dict[str, Listener] = {}
    if verbose:
        listeners["line"] = lambda _, text: print(text, flush=True)
    if callback is not None:
        listeners["step"] = for_steps(callback, support)
    if tolerance_sequence is not None:
        listeners["tolerance"] = for_tolerances(tolerance_sequence)
    if support is not None:
        listeners["directions"] = for_directions(support)
    solution = Solution(finish(
        lambda: Job(None if file is None else os.fsencode(file), entries, bool(restart),
                    None if communicator is None else communicator.py2f(), set(listeners), start),
        listeners), support)
    if not solution.converged:
        raise NotConverged(solution)
    return solution


solve.__doc__ = (solve.__doc__ or "") + reference()
