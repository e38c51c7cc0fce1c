"""Bodies as scripts have them: SciPy's objects, a matrix with its bounds, or a function."""
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]


class Support:
    """The user's support function, as the solver calls it: with the bytes of the coordinates of
    the directions, and then of the dimension."""

    def __init__(self, function: Callable[[Array], Any]) -> None:
        self.function = function

    def __call__(self, content: bytes) -> Array:
        numbers = np.frombuffer(content)
        # Each coordinate is contiguous, which makes most of NumPy's operations on them quicker.
        directions = np.array(numbers[:-1].reshape(-1, int(numbers[-1])), order="F")
        count = len(directions)
        values = np.asarray(self.function(directions))
        if values.shape not in ((count,), (count, 1)) or values.dtype.kind not in "fiu":
            raise InputError(
                f"support_function: for an array of {count} directions, one in each row, it gives "
                f"{values.dtype} of the shape {values.shape}. Return a real number for each row, "
                "as numpy.linalg.norm(q, axis=1) does.")
        return np.ascontiguousarray(values, float)


def _as_rows(pair: Any) -> Any:
    """(A, b) as rows a, b. No body has only two rows, so a pair is never those."""
    if not isinstance(pair, (tuple, list)) or len(pair) != 2:
        return pair
    try:
        normals = np.asarray(pair[0].toarray() if hasattr(pair[0], "toarray") else pair[0])
        if normals.ndim != 2:
            return pair
        bounds = np.asarray(pair[1]).reshape(-1)
        return np.column_stack([normals, np.broadcast_to(bounds, len(normals))])
    except ValueError:
        raise InputError("half_spaces: in (A, b), give a row of A and a number of b for each half "
                         "space A p ≤ b.") from None


def plain_bodies(keywords: dict[str, Any]) -> dict[str, Any]:
    """The same keywords, with arrays in place of the objects of SciPy and of (A, b)."""
    plain = dict(keywords)
    for keyword in ("vertices", "half_spaces"):
        body: Any = keywords.get(keyword, ())
        if hasattr(body, "simplices") and hasattr(body, "points"):
            # All points stay, so that they keep their numbers in a vertex gradient.
            given = {"vertices": body.points, "convex_hull": True}
        elif hasattr(body, "halfspaces") and hasattr(body, "interior_point"):
            # These mean a·p + b ≤ 0.
            given = {"half_spaces": np.c_[body.halfspaces[:, :-1], -body.halfspaces[:, -1]]}
        else:
            continue
        del plain[keyword]
        if any(plain.get(other) is not None for other in ("vertices", "half_spaces")):
            raise InputError("vertices and half_spaces both describe the polytope. Give one.")
        plain.update(given)
    if "half_spaces" in plain:
        plain["half_spaces"] = _as_rows(plain["half_spaces"])
    return plain
