#!/usr/bin/python3
"""Looks for the polytope with the least λ|Ω|², from random starts, and draws the ways there."""
import argparse
import math

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.spatial import ConvexHull

import maeig

Array = NDArray[np.float64]

# By dimension: along the way, and at its end.
ACCURACIES = {2: (1e-5, 1e-5), 3: (1e-3, 1e-5), 4: (5e-3, 1e-4)}


def made_round(points: Array) -> Array:
    """An affine image, which has the same λ|Ω|²."""
    corners = points[ConvexHull(points).vertices]
    _, sizes, axes = np.linalg.svd(corners - corners.mean(0), full_matrices=False)
    return np.asarray((points - corners.mean(0)) @ axes.T / sizes @ axes * len(corners) ** 0.5)


def log_invariant(points: Array, accuracy: float) -> tuple[float, Array]:
    """log(λ|Ω|²), and its gradient."""
    solution = maeig.solve(vertices=points, convex_hull=True, target_accuracy=accuracy,
                           vertex_gradient=True)
    assert solution.eigenvalue is not None and solution.vertex_gradient is not None
    gradient = solution.vertex_gradient / solution.eigenvalue
    hull, d = ConvexHull(points), points.shape[1]
    for face, plane in zip(hull.simplices, hull.equations):
        span = abs(np.linalg.det([*(points[face[1:]] - points[face[0]]), plane[:-1]]))
        gradient[face] += 2 * span / math.factorial(d) * plane[:-1] / hull.volume
    # Affine motions change nothing, so what the gradient has of them is its error.
    motions = np.c_[points, np.ones(len(points))][hull.vertices]
    gradient[hull.vertices] -= motions @ np.linalg.pinv(motions) @ gradient[hull.vertices]
    return np.log(solution.eigenvalue * solution.volume ** 2), gradient


def descend(start: Array, is_symmetric: bool, accuracy: float) -> list[tuple[float, Array]]:
    """Each shape that was better than all before it, with its λ|Ω|²."""
    way: list[tuple[float, Array]] = []

    def objective(unknowns: Array) -> tuple[float, Array]:
        points = unknowns.reshape(start.shape)
        points = np.r_[points, -points] if is_symmetric else points.copy()
        value, gradient = log_invariant(points, accuracy)
        if not way or np.exp(value) < way[-1][0]:
            way.append((np.exp(value), points))
        return value, (np.subtract(*np.split(gradient, 2)) if is_symmetric else gradient).ravel()

    # The volume has a kink wherever a vertex enters or a face folds, and BFGS may stall there.
    before = np.inf
    while not way or way[-1][0] < (1 - min(10 * accuracy, 0.01)) * before:
        if way:
            before, start = way[-1][0], made_round(way[-1][1])[:len(start)]
        minimize(objective, start.ravel(), jac=True, method="BFGS", options={"maxiter": 40})
    return way


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dimension", type=int, choices=list(ACCURACIES), default=2)
    parser.add_argument("--symmetric", action="store_true", help="keep Ω = −Ω")
    parser.add_argument("--points", type=int, default=6, help="or so many pairs of them")
    parser.add_argument("--starts", type=int, default=5)
    parser.add_argument("--picture", default="best-shape.png")
    options = parser.parse_args()
    ways = []
    rough, fine = ACCURACIES[options.dimension]
    for seed in range(options.starts):
        start = np.random.default_rng(seed).normal(size=(options.points, options.dimension))
        start /= np.linalg.norm(start, axis=1, keepdims=True)
        ways.append(descend(start, options.symmetric, rough))
        best = maeig.solve(vertices=ways[-1][-1][1], convex_hull=True, target_accuracy=fine)
        print(f"start {seed}: from {ways[-1][0][0]:.3f} to "
              f"{(best.eigenvalue or np.nan) * best.volume ** 2:.3f}, "
              f"with {len(ConvexHull(ways[-1][-1][1]).vertices)} vertices", flush=True)

    figure = plt.figure(figsize=(8, 3.4), layout="constrained")
    values = figure.add_subplot(121, xlabel="improvement", ylabel="λ|Ω|²")
    shapes = figure.add_subplot(122, projection="3d" if options.dimension > 2 else None)
    for way in ways:
        values.plot([value for value, _ in way])
    way = min(ways, key=lambda way: way[-1][0])
    for (_, points), colour in [(way[0], "0.8"), (way[len(way) // 3], "0.55"), (way[-1], "C3")]:
        for face in ConvexHull(points).simplices:
            shapes.plot(*made_round(points)[[*face, face[0]], :3].T, color=colour)
    shapes.set_aspect("equal")
    shapes.set_axis_off()
    figure.savefig(options.picture, dpi=90)
