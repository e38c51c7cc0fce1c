"""Monge-Ampère eigenpairs, det D²u = λ|u|^d, on convex domains in 2D, 3D and 4D.

>>> import maeig
>>> triangle = maeig.solve(vertices=[(0, 0), (1, 0), (0, 1)], target_accuracy=1e-9)
>>> round(triangle.eigenvalue, 5)
166.18613

help(maeig.solve) lists the keywords, and help(maeig.Solution) what comes back.
"""
from ._errors import InputError
from ._iterate import Field, Iterate
from ._keywords import VERSION as __version__
from ._solution import NotConverged, Solution
from ._solve import solve
from ._step import Step

__all__ = ["Field", "InputError", "Iterate", "NotConverged", "Solution", "Step", "solve",
           "__version__"]

# Tracebacks and pickles then use the public names.
for _public in (Field, InputError, Iterate, NotConverged, Solution, Step, solve):
    _public.__module__ = __name__
