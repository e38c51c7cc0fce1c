"""Draws a function on a convex domain, which it knows only by where the function has values."""
import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[np.float64]
Function = Callable[[Array], Array]

# In coordinates in which a domain is round, it lies within this radius.
REACH = 2.0
AXES = "xyzw"


def quantity_named(name: str, dimension: int) -> tuple[str, Callable[[Any], Any]]:
    """Its label, and how it follows from what evaluate() gives."""
    quantities: dict[str, tuple[str, Callable[[Any], Any]]] = {
        "u": ("u", attrgetter("u")),
        "u_error": ("error of u", attrgetter("u_error")),
        "gradient_error": ("error of ∇u", attrgetter("gradient_error")),
        "gradient": ("|∇u|", lambda field: np.sqrt((field.gradient ** 2).sum(-1))),
        "hessian": ("|D²u|", lambda field: np.sqrt((field.hessian ** 2).sum((-2, -1)))),
        "determinant": ("det D²u", lambda field: np.linalg.det(field.hessian))}
    if name in quantities:
        return quantities[name]
    letters = AXES[:dimension]
    if not (isinstance(name, str) and re.fullmatch(f"u[{letters}]{{1,2}}", name)):
        raise InputError(f"field: {name!r} is not a choice. Give {', '.join(quantities)}, or a "
                         "derivative such as ux or uxy.")
    index = (..., *map(letters.index, name[1:]))
    return name, lambda field: (field.gradient if len(name) == 2 else field.hessian)[index]


def levels_for(values: Array, label: str) -> tuple[Array | int, str]:
    """With the ends beyond which there are values. Second derivatives and errors may be unbounded
    at the boundary, and would leave one colour for all the rest."""
    if label == "u":
        return 20, "neither"
    from matplotlib.ticker import MaxNLocator
    inner = values[:-2]
    levels = MaxNLocator(20).tick_values(*np.nanpercentile(inner, [0.5, 99.5]))
    is_below, is_above = np.nanmin(values) < levels[0], np.nanmax(values) > levels[-1]
    return levels, ("neither", "min", "max", "both")[int(is_below) + 2 * int(is_above)]


def polar_grid(function: Function, centre: Array, axes: Array) -> Array:
    """Rays from a point inside to the boundary, in the plane that the rows of `axes` span."""
    steps = np.linspace(-REACH, REACH, 81)
    trials = centre + np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2) @ axes
    inside = trials[np.isfinite(function(trials))]
    if len(inside) == 0:
        raise InputError("the slice misses the domain. Choose another value for `at`.")
    start = inside.mean(0)
    angles = np.linspace(0, 2 * np.pi, 721)
    rays = np.stack([np.cos(angles), np.sin(angles)], -1) @ axes
    lengths = np.zeros((len(angles), 1))
    for step in REACH * 0.5 ** np.arange(14):
        lengths[np.isfinite(function(start + (lengths + step) * rays))] += step
    return np.asarray(start + np.linspace(0, 1, 30)[:, None, None] * lengths * rays)


def cuts_for(normal: str, at: float | Sequence[float] | None, dimension: int,
             w: float | None) -> dict[int, float | None]:
    """The axes that are constant on the plane, with their values where those are known."""
    letters = AXES[:max(dimension, 3)]
    if not (isinstance(normal, str) and 0 < len(set(normal)) == len(normal) <= len(letters) - 2
            and set(normal) <= set(letters)):
        raise InputError(f"normal: {normal!r} is not a choice. Give 'x', 'y' or 'z'"
                         + (", or two of x, y, z and w, such as 'zw'." if dimension == 4 else "."))
    values = [] if at is None else np.ravel(at).tolist()
    if len(values) > len(normal):
        raise InputError(f"at: it has {len(values)} values. Give one for each letter of `normal`.")
    cuts = dict(zip_longest(map(AXES.index, normal), values))
    if dimension == 4 and len(cuts) == 1:
        cuts[2 if normal == "w" else 3] = None
    if cuts.get(3, 0) is None:
        cuts[3] = w
    return cuts if dimension > 2 else {}


def draw(u: Function, quantity: Function, label: str, frame: Array, ax: Any,
         cuts: dict[int, float | None]) -> Any:
    """The `frame` is the centre, and then a matrix that maps the unit ball to about the domain."""
    centre, matrix = frame[0], frame[1:]
    if ax is None:
        import matplotlib.pyplot as plt
        _, ax = plt.subplots()
    shown, axes = [axis for axis in range(len(centre)) if axis not in cuts], matrix.T
    if known := {axis: value - centre[axis] for axis, value in cuts.items() if value is not None}:
        centre = centre + matrix @ np.linalg.pinv(matrix[list(known)]) @ list(known.values())
    if cuts:
        axes = np.linalg.svd(matrix[list(cuts)])[2][len(cuts):] @ matrix.T
        ax.set_title(", ".join(f"{AXES[cut]} = {round(centre[cut], 12) + 0:.4g}" for cut in cuts))
    grid = polar_grid(u, centre, axes)
    x, y = (grid[..., axis] for axis in shown)
    values = u(grid) if label == "u" else quantity(grid)
    levels, ends = levels_for(values, label)
    filled = ax.contourf(x, y, values, levels, extend=ends)
    ax.set(xlabel=AXES[shown[0]], ylabel=AXES[shown[1]], aspect="equal")
    # A bar of the figure's own would be as high as the room for the axes, whatever their shape.
    from mpl_toolkits.axes_grid1 import make_axes_locatable
    bar = make_axes_locatable(ax).append_axes("right", size=0.15, pad=0.1)
    ax.figure.colorbar(filled, cax=bar, label=label, extendfrac=0.02)
    ax.figure.sca(ax)
    return ax
