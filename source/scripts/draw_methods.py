#!/usr/bin/python3
"""Draws the sketch at the top of each method page of the manual, into doc/images."""
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, Delaunay

import maeig

Array = NDArray[Any]
IMAGES = Path(__file__).resolve().parents[2] / "doc" / "images"
PENTAGON = np.array([0, 2, 2.5 + 1j, 1 + 2j, -0.5 + 1j])
UNIT = np.linspace(0, 1, 60)
LOBATTO = (1 + np.array([-1, -(3 / 7) ** 0.5, 0, (3 / 7) ** 0.5, 1])) / 2
GREY, BLUE, RED = "0.6", "C0", "C3"


# Points of the plane are complex numbers.
def line(axes: Any, points: Any, colour: str = "k", style: str = "-", width: float = 1) -> None:
    axes.plot(np.real(points), np.imag(points), style, color=colour, lw=width, ms=3 * width)


def outline(axes: Any, points: Array, colour: str = "k") -> None:
    line(axes, np.append(points, points[0]), colour, width=1.5)


def label(axes: Any, point: complex, text: str, colour: str = "k") -> None:
    axes.text(point.real, point.imag, text, color=colour, ha="center", va="center")


def cell(axes: Any, chart: Callable[[Any, Any], Any], has_nodes: bool = False) -> None:
    for end in (0, 1):
        line(axes, chart(end, UNIT))
        line(axes, chart(UNIT, end))
    if has_nodes:
        line(axes, chart(*np.meshgrid(LOBATTO, LOBATTO)).ravel(), RED, "o")


def mesh(left: Any, right: Any) -> None:
    left.set_title("curved cells, one with its nodes of degree 4")
    for k in range(4):
        cell(left, lambda s, t: 1j ** k * ((1 - s) * 0.4 * (1 + 1j * (2 * t - 1))
                                           + s * np.exp(0.25j * np.pi * (2 * t - 1))), k == 0)
    right.set_title("a cell collapsed into a corner")
    cell(right, lambda s, t: s * (2 + (1.4j - 0.6) * t), True)
    label(right, 0.1 - 0.15j, "one whole side")


def flags(left: Any, right: Any) -> None:
    centre = PENTAGON.mean()
    left.set_title("the ten flags of a pentagon")
    for point in [*PENTAGON, *(PENTAGON + np.roll(PENTAGON, 1)) / 2]:
        line(left, [point, centre], GREY)
    outline(left, PENTAGON)
    left.fill([0, 1, centre.real], [0, 0, centre.imag], color=BLUE, alpha=0.3)
    right.set_title("one flag, with three layers along each axis")
    for end in (0.1, 0.35, 1):
        line(right, [end, end * centre], BLUE)
        line(right, [0, 1 + end * (centre - 1)], RED)
    line(right, [0, 1.15], width=2)
    for axes, gap in [(left, 0.14), (right, 0.06)]:
        for point, name in [(-gap * 1j, "V"), (1 - gap * 1j, "E"), (centre + gap * (1 + 1j), "C")]:
            label(axes, point, name)
    label(right, 0.35 - 0.06j, "a = 0.35", BLUE)
    label(right, 1.15 + 0.28j, "b = 0.35", RED)


def lattice(left: Any, right: Any) -> None:
    left.set_title("the outline, the nodes and the roof's triangles")
    line(left, np.exp(2j * np.pi * UNIT), GREY)
    corners = np.exp(2j * np.pi * np.arange(11) / 11)
    steps = np.arange(-6, 7)
    nodes = (0.27 * np.exp(0.2j) * (steps + np.exp(1j * np.pi / 3) * steps[:, None])).ravel() + 0.05
    nodes = nodes[abs(nodes) < 0.87]
    points = np.append(nodes, corners)
    left.triplot(points.real, points.imag, Delaunay(np.c_[points.real, points.imag]).simplices,
                 color="0.8", lw=0.8)
    outline(left, corners, BLUE)
    line(left, nodes, RED, "o")
    right.set_title("a roof in one dimension")
    x = np.linspace(-1, 1, 7)
    roof = x + 0.9j * np.cos(np.pi * x / 2)
    line(right, [-1, 1], GREY)
    line(right, roof, BLUE, width=1.5)
    line(right, roof[1:-1], RED, "o", 1.5)
    for share in np.linspace(0, 1, 4):
        direction = share * (roof[2] - roof[1]) + (1 - share) * (roof[3] - roof[2])
        line(right, roof[2] + np.array([-1.3, 1.3]) * direction, RED, width=0.5)
    label(right, -0.3 + 1.3j, "the slopes at a node: their spread is its mass", RED)


def faces(left: Any, right: Any) -> None:
    left.set_title("a corner, and two junctions")
    arc = np.exp(1j * np.pi * (1 / 3 + 4 / 3 * UNIT))
    outline(left, np.append(arc, 2))
    line(left, [arc[0], arc[-1], 2], RED, "o", 2)
    for point, name in [(0.85 + 1.05j, "junction"), (0.85 - 1.05j, "junction"),
                        (2.1 + 0.25j, "corner")]:
        label(left, point, name, RED)
    right.set_title("rays show which piece bounds the domain")
    line(right, np.exp(2j * np.pi * UNIT), BLUE, ":")
    line(right, [-1.3 - 0.4j, 1.3 - 0.4j], RED, ":")
    for ray in np.exp(2j * np.pi * (np.arange(22) + 0.3) / 22):
        is_cut = ray.imag < -0.4
        end = ray * (-0.4 / ray.imag if is_cut else 1)
        line(right, [0, end], "0.8")
        line(right, [end], RED if is_cut else BLUE, "o", 1.5)


def fine_data(left: Any, right: Any) -> None:
    def formula(x: Any) -> Any:
        return 0.2 + np.exp(-((x - 1.37) / 0.02) ** 2)

    x, nodes = np.linspace(0, 2, 2000), np.linspace(0, 2, 6)
    left.set_title("the nodes miss a bump")
    right.set_title("the range on each interval shows it")
    for axes in (left, right):
        line(axes, x + 1j * formula(x))
        line(axes, nodes + 1j * formula(nodes), RED, "o", 1.5)
    for start, end in zip(nodes, nodes[1:]):
        right.fill_between([start, end], 0.18, formula(np.clip(1.37, start, end)) + 0.02,
                           color=BLUE, alpha=0.3)


def bounds(left: Any, right: Any) -> None:
    left.set_title("a polytope inside, and its multiple outside")
    corners = np.exp(2j * np.pi * np.arange(7) / 7)
    line(left, np.exp(2j * np.pi * UNIT), width=1.5)
    outline(left, corners, BLUE)
    outline(left, corners / np.cos(np.pi / 7), RED)
    right.set_title("a concave function, and its roof over the nodes")
    x = np.linspace(-1, 1, 6)
    line(right, [-1, 1], GREY)
    line(right, 2 * UNIT - 1 + 1j * np.sin(np.pi * UNIT), width=1.5)
    line(right, x + 1j * np.cos(np.pi * x / 2), BLUE, "o-", 1.5)


def vertex_gradient(left: Any, right: Any) -> None:
    points = np.c_[PENTAGON.real, PENTAGON.imag]
    gradient = maeig.solve(vertices=points, vertex_gradient=True).vertex_gradient
    assert gradient is not None
    left.set_title("the gradient of λ at each vertex")
    outline(left, PENTAGON)
    left.quiver(*points.T, *gradient.T, color=RED, scale_units="xy", scale=3)
    right.set_title("the directions in which each vertex is the farthest")
    outline(right, PENTAGON)
    hull = ConvexHull(points)
    for face, plane in zip(hull.simplices, hull.equations):
        for vertex in PENTAGON[face]:
            line(right, [vertex, vertex + 0.6 * complex(*plane[:2])], BLUE)


if __name__ == "__main__":
    plt.rcParams.update({"font.size": 9, "axes.titlesize": 9})
    for sketch in (mesh, flags, lattice, faces, fine_data, bounds, vertex_gradient):
        figure, both = plt.subplots(1, 2, figsize=(7, 2.7), layout="constrained")
        sketch(*both)
        for side in both:
            side.margins(0.12)
            side.set_aspect("equal", "datalim")
            side.set_axis_off()
        figure.savefig(IMAGES / f"{sketch.__name__.replace('_', '-')}.png", dpi=100)
