#!/usr/bin/python3
"""Solves eight solids, and draws each as glass with a slice of u: doc/images/gallery.png."""
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import NDArray
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import maeig

Array = NDArray[np.float64]
# Its rows point to the right, upward and at the viewer.
VIEW = Rotation.from_euler("zx", [-25, -68], degrees=True).as_matrix()


def revolved(profile: list[tuple[float, float]]) -> Array:
    angles = np.linspace(0, 2 * np.pi, 96, endpoint=False)
    return np.array([(r * np.cos(a), r * np.sin(a), z) for r, z in profile for a in angles])


def solids() -> Iterator[tuple[str, Array, str | None]]:
    """A name, points whose hull is drawn, and the formula if that hull is not the solid."""
    corners = np.array(list(product((-1.0, 1.0), repeat=3)))
    cloud = np.random.default_rng(3).normal(size=(24, 3))
    arc = [(np.cos(a), np.sin(a)) for a in np.linspace(0, np.pi / 2, 20)]
    yield "tetrahedron", np.r_[revolved([(1, 0)])[20::32], [(0, 0, 2 ** 0.5)]], None
    yield "cube", corners, None
    yield "octahedron", np.r_[np.eye(3), -np.eye(3)], None
    yield "cone", revolved([(1, 0), (0, 2)]), "sqrt(x^2 + y^2) < 1 - z/2 && z > 0"
    yield "cylinder", revolved([(1, -1), (1, 1)]), "x^2 + y^2 < 1 && abs(z) < 1"
    yield "24 random points", cloud / np.linalg.norm(cloud, axis=1, keepdims=True), None
    yield "half ball", revolved(arc), "x^2 + y^2 + z^2 < 1 && z > 0"
    yield ("capsule", revolved([(r, s * (1 + z)) for r, z in arc for s in (1, -1)]),
           "x^2 + y^2 + max(abs(z) - 1, 0)^2 < 1")


def draw_glass(axes: Any, hull: Any) -> None:
    points, normals = (hull.points @ VIEW.T)[:, :2], hull.equations[:, :3] @ VIEW.T
    is_front = normals[:, 2] > 0
    light = 0.88 + 0.09 * normals[~is_front] @ (0.7, -0.6, 0.3)
    back = np.c_[light - 0.04, light - 0.01, light + 0.02]
    axes.add_collection(PolyCollection(points[hull.simplices[~is_front]], facecolors=back,
                                       edgecolors=back, linewidths=0.4, zorder=0))
    for face, others in enumerate(hull.neighbors):
        for corner, other in enumerate(others):
            is_rim = is_front[face] != is_front[other]
            if face < other and (is_rim or normals[face] @ normals[other] < 0.99):
                is_seen = is_rim or is_front[face]
                axes.add_collection(LineCollection(
                    [points[np.delete(hull.simplices[face], corner)]], linewidths=0.8,
                    colors="0.15" if is_seen else "0.65", zorder=3 if is_seen else 0.5))


def draw_slice(axes: Any, hull: Any, solution: maeig.Solution) -> None:
    centre = hull.points[hull.vertices].mean(0)
    angles = np.linspace(0, 2 * np.pi, 481)
    rays = np.c_[np.cos(angles), 0 * angles, np.sin(angles)]
    normals, offsets = hull.equations[:, :3], hull.equations[:, 3]
    lengths = 1 / (rays @ normals.T / -(normals @ centre + offsets)).max(1)
    grid = centre + np.linspace(0, 0.999, 40)[:, None, None] * lengths[:, None] * rays
    u = solution.sample(grid.reshape(-1, 3))[0].reshape(grid.shape[:2])
    x, y, _ = np.moveaxis(grid @ VIEW.T, -1, 0)
    axes.contourf(x, y, u, np.linspace(1.001 * u.min(), 0, 13), extend="max", zorder=1)


if __name__ == "__main__":
    figure, panels = plt.subplots(2, 4, figsize=(9, 5), layout="constrained")
    for panel, (name, vertices, formula) in zip(panels.flat, solids()):
        solved = (maeig.solve(level_set=formula, target_accuracy=1e-4) if formula
                  else maeig.solve(vertices=vertices, target_accuracy=1e-4))
        body = ConvexHull(vertices)
        draw_slice(panel, body, solved)
        draw_glass(panel, body)
        invariant = (solved.eigenvalue or np.nan) * solved.volume ** 2
        panel.set_title(f"{name}\nλ|Ω|² = {invariant:.1f}", fontsize=10)
        panel.use_sticky_edges = False
        panel.autoscale_view()
        panel.set_aspect("equal", "datalim")
        panel.set_axis_off()
    figure.savefig(Path(__file__).resolve().parents[2] / "doc/images/gallery.png", dpi=100)
