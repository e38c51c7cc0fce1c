#!/usr/bin/python3
"""Compares the errors of u and its gradient at random points with their estimates.

Usage: PYTHONPATH=build/python tests/benchmark/sample_estimates.py [SEED [WORD]]

The seed gives the points and the random shapes; the estimates were fitted to 0. With a WORD, only
the cases that have it in their line are run. A reference is the run with a far tighter target, on
flag cells for a polytope and on hypercubes otherwise.
"""
import itertools
import sys

import maeig
import numpy as np
from scipy.spatial import ConvexHull

generator = np.random.default_rng(int(sys.argv[1]) if len(sys.argv) > 1 else 0)


def on_sphere(count, dimension):
    points = generator.normal(size=(count, dimension))
    return points / np.linalg.norm(points, axis=1)[:, None]


def box(dimension):
    return np.array(list(itertools.product((0.0, 1.0), repeat=dimension)))


def aim(target, **more):
    return dict(target_accuracy=target, **more)


def places(reference, problem):
    """900 points inside, and 100 on the boundary of a polytope or a ball."""
    dimension = reference.dimension
    vertices = problem.get("vertices", np.array([[-1.0] * dimension, [1.0] * dimension]))
    inside = generator.uniform(vertices.min(0), vertices.max(0), (100000, dimension))
    inside = inside[:30000][np.isfinite(reference.sample(inside[:30000])[0])][:900]
    if "vertices" not in problem:
        return np.r_[inside, on_sphere(100, dimension)]
    faces = generator.choice(ConvexHull(vertices).simplices, 100)
    shares = generator.dirichlet(np.ones(dimension), 100)
    return np.r_[inside, np.einsum("ij,ijk->ik", shares, vertices[faces])]


LATTICE, COLLAPSED = dict(cells="lattice"), dict(corner_cells="collapsed")
FLAGS, DIRICHLET = dict(corner_cells="flags"), dict(problem="dirichlet")
POLYGON = dict(vertices=on_sphere(5, 2))
# A problem, the entries of its reference, and those of its cases.
CASES = {
    "disk": (dict(dimension=2), aim(1e-13, tolerance=1e-10), [
        {}, aim(1e-3), aim(1e-10), dict(degree=2, strategy="none"), dict(cells="simplex"),
        dict(acceleration="none"), LATTICE]),
    "ball": (dict(dimension=3), aim(1e-11, tolerance=1e-10), [
        {}, aim(1e-3), dict(cells="simplex", mesh_size=0.15), aim(1e-5, **LATTICE)]),
    "disk, f = exp(x)": (dict(right_hand_side="exp(x)"), aim(1e-11, tolerance=1e-10), [
        {}, aim(1e-3), aim(1e-4, **LATTICE)]),
    "square": (dict(vertices=box(2)), aim(1e-11, **FLAGS), [
        {}, COLLAPSED, aim(1e-4, **COLLAPSED), aim(1e-2, corner_cells="regular"),
        dict(cells="simplex"), LATTICE]),
    "polygon": (POLYGON, aim(1e-10, **FLAGS), [{}, aim(1e-3), COLLAPSED, LATTICE]),
    "polygon, f = 1": ({**POLYGON, **DIRICHLET}, aim(1e-9, **FLAGS), [
        {}, aim(1e-3, **FLAGS), aim(1e-4, **LATTICE)]),
    "cube": (dict(vertices=box(3)), aim(1e-8, **FLAGS), [
        {}, aim(1e-4, **FLAGS), aim(1e-2, **COLLAPSED), LATTICE, aim(1e-4, **LATTICE)]),
    "polyhedron": (dict(vertices=on_sphere(5, 3)), aim(1e-6, **FLAGS), [
        aim(1e-3, **FLAGS), LATTICE]),
    "cube, f = 1": (dict(vertices=box(3), **DIRICHLET), aim(1e-5, **FLAGS), [
        aim(1e-3, **FLAGS), aim(1e-3, **LATTICE)])}

print("covered: u, gradient | median estimate over error: u, gradient | median error: u, Hessian")
for name, (problem, tight, cases) in CASES.items():
    cases = [case for case in cases if "".join(sys.argv[2:]) in f"{name} {case}"]
    if not cases:
        continue
    reference = maeig.solve(**problem, **tight)
    points = places(reference, problem)
    exact = reference.evaluate(points)
    for case in cases:
        solution = maeig.solve(**problem, **case)
        found = solution.evaluate(points)
        errors = abs(found.u - exact.u), np.linalg.norm(found.gradient - exact.gradient, axis=1)
        pairs = list(zip((found.u_error, found.gradient_error), errors))
        of_hessian = (np.linalg.norm(found.hessian - exact.hessian, axis=(1, 2))
                      / np.linalg.norm(exact.hessian, axis=(1, 2)))
        print(*(f"{np.mean(error <= estimate):6.1%}" for estimate, error in pairs), "|",
              *(f"{np.median(estimate[:900] / error[:900]):5.1f}" for estimate, error in pairs),
              f"| {np.median(errors[0]):.0e} {np.median(of_hessian):.0e} |",
              f"{name}, {solution.cells_used}", case, flush=True)
