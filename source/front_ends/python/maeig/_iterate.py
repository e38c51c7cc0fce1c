"""A function u that a run has computed."""
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bodies import Support
from ._errors import InputError
from ._jobs import exclusive
from ._plot import cuts_for, draw, quantity_named
from ._points import masked_in, table_text

if TYPE_CHECKING:
    from ._core import Function

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Field:
    """u at some points. The gradient has one further axis, and the Hessian two. The errors are
    absolute estimates, that of the gradient in its length."""

    u: Array
    gradient: Array
    hessian: Array
    u_error: Array
    gradient_error: Array


class Iterate:
    """A function u on the domain: that of a step, or a solution."""

    def __init__(self, function: "Function | None", support: Support | None) -> None:
        self._function = function
        self._support = support

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_function": None, "_support": None}

    def sample(self, points: ArrayLike) -> tuple[Array, Array]:
        """u and its gradient at points whose coordinates are the last axis; NaN outside the domain.

        Columns with names go by the rules for tables, and a masked point gets NaN. Under MPI every
        rank gives the same points, and gets all values.
        """
        values = self._numbers_at(points, 1 + self._compiled().dimension)
        return values[..., 0].copy(), values[..., 1:].copy()

    def evaluate(self, points: ArrayLike) -> Field:
        """As sample(), with the Hessian and with estimates of the errors at each point."""
        d = self._compiled().dimension
        values = self._numbers_at(points, 3 + d + d * d)
        return Field(values[..., 0].copy(), values[..., 1:1 + d].copy(),
                     values[..., 1 + d:-2].reshape(*values.shape[:-1], d, d).copy(),
                     values[..., -2].copy(), values[..., -1].copy())

    def plot(self, ax: Any = None, *, normal: str = "z", at: float | Sequence[float] | None = None,
             field: str = "u") -> Any:
        """Draws a field on Matplotlib's axes `ax`, or on new ones, and returns them.

        The `field` is u, u_error or gradient_error; a derivative such as ux or uxy; gradient or
        hessian, for their norms; or determinant, that of the Hessian. In 3D it is the slice on
        which the coordinate `normal` has the value `at`; by default that goes through the centre.
        In 4D two coordinates are constant, as with normal="xw" and at=(0, 1). If one is given, the
        other is w, at its value in the minimum.
        """
        function = self._compiled()
        label, quantity = quantity_named(field, function.dimension)
        frame = np.reshape(function.frame, (-1, function.dimension))
        return draw(lambda points: self.sample(points)[0],
                    lambda points: np.asarray(quantity(self.evaluate(points))), label, frame, ax,
                    cuts_for(normal, at, function.dimension, function.slice))

    def write_vtu(self, path: str | os.PathLike[str]) -> Path:
        """Writes u and the other fields for ParaView, and returns the file to open.

        On several ranks, each writes a piece, and that is a .pvtu file which joins them.
        """
        from ._core import joining_file
        function, file = self._compiled(), Path(path)
        if function.ranks == 1:
            file.write_bytes(function.vtu_file())
            return file
        pieces = [f"{file.stem}.{rank}.vtu" for rank in range(function.ranks)]
        file.with_name(pieces[function.rank]).write_bytes(function.vtu_file())
        if function.rank == 0:
            file.with_suffix(".pvtu").write_text(joining_file(pieces))
        return file.with_suffix(".pvtu")

    def _numbers_at(self, points: ArrayLike, count: int) -> Array:
        function = self._compiled()
        points = self._from_table(points)
        places = np.where(masked_in(points), 0, np.asarray(points, float))
        if places.shape[-1:] != (function.dimension,):
            raise InputError(f"the points have the shape {places.shape}. Give {function.dimension} "
                             "coordinates along the last axis.")
        if not np.isfinite(places).all():
            raise InputError("a point is not finite. Give finite coordinates.")
        rows = np.ascontiguousarray(places.reshape(-1, function.dimension))
        numbers = np.empty((len(rows), count))
        with exclusive():
            function.sample(rows, numbers, self._support)
        is_masked = np.broadcast_to(masked_in(points), places.shape).any(-1, keepdims=True)
        return np.where(is_masked, np.nan, numbers.reshape(*places.shape[:-1], count))

    def _from_table(self, points: ArrayLike) -> ArrayLike:
        from ._core import points_in_table
        dimension = self._compiled().dimension
        try:
            text = table_text(points)
            if text is None:
                return points
            has_rows = text.count(b"\n") > 1
            return points_in_table(text, dimension) if has_rows else np.zeros((0, dimension))
        except ValueError as error:
            raise InputError(f"the points cannot be read: {error}") from None

    def _compiled(self) -> "Function":
        if self._function is None:
            raise RuntimeError("a pickled or copied solution has no function u, nor has one that "
                               "ended during its set-up. Sample it in the process that solved it, "
                               "or solve again.")
        return self._function
