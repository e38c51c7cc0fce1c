#!/usr/bin/python3
"""Prints, in Markdown, λ|Ω|² for a range of shapes, and some 2-Hessian eigenvalues."""
import argparse
import math
from itertools import combinations, permutations, product
from typing import Iterable, Iterator

from maeig_runs import ROOT, print_table, solve

Case = tuple[str, str, dict[str, object]]
Vertex = tuple[float, ...]


def polytope(name: str, vertices: Iterable[Vertex], target: float) -> Case:
    listed = list(vertices)
    return name, "triangle", {
        "Dimension": len(listed[0]), "Refinement/Target accuracy": target,
        "Domain/Vertices": "; ".join(", ".join(map(repr, vertex)) for vertex in listed)}


def regular_polygon(n: int) -> list[Vertex]:
    return [(math.cos(2 * math.pi * k / n), math.sin(2 * math.pi * k / n)) for k in range(n)]


def turned_and_mirrored(*vertex: float) -> set[Vertex]:
    """All cyclic permutations, with all signs."""
    return {signed[k:] + signed[:k] for signed in product(*((x, -x) for x in vertex))
            for k in range(3)}


def planar_shapes() -> Iterator[Case]:
    for n in (3, 4, 5, 6, 8, 12, 100):
        yield polytope(f"regular {n}-gon", regular_polygon(n), 1e-11 if n <= 12 else 1e-8)
    yield "half disk", "egg", {"Domain/Level set": "x^2 + y^2 < 1 && y > 0"}
    for exponent in (1.1, 1.5, 3, 4, 8, 20):
        yield f"superellipse, p = {exponent}", "smoothed-square", {
            "Domain/Exponent": exponent,
            "Refinement/Target accuracy": 1e-8 if exponent < 10 else 1e-5}
    yield "disk", "disk", {}
    yield "Reuleaux triangle, on the lattice", "reuleaux", {
        "Discretization/Cells": "lattice", "Refinement/Target accuracy": 1e-8}


def solids() -> Iterator[Case]:
    golden = (1 + math.sqrt(5)) / 2
    yield "tetrahedron", "tetrahedron", {"Refinement/Target accuracy": 1e-9}
    yield polytope("square pyramid", [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1)],
                   1e-8)
    yield polytope("triangular prism", ((*v, z) for v in regular_polygon(3) for z in (0, 1)), 1e-8)
    yield "cube", "cube", {"Refinement/Target accuracy": 1e-8}
    yield polytope("octahedron", sorted(turned_and_mirrored(1, 0, 0)), 1e-8)
    yield polytope("dodecahedron", sorted(turned_and_mirrored(1, 1, 1)
                                          | turned_and_mirrored(0, 1 / golden, golden)), 1e-5)
    yield polytope("icosahedron", sorted(turned_and_mirrored(0, 1, golden)), 1e-5)
    for name in ("cone", "cylinder", "half ball"):
        yield name, name.replace(" ", "-"), {"Refinement/Target accuracy": 1e-6}
    for exponent in (4, 3):
        yield f"superellipsoid, p = {exponent}", "smoothed-cube", {
            "Domain/Exponent": exponent, "Refinement/Target accuracy": 2e-5}
    yield "ball", "ball", {}


def solids_on_the_lattice() -> Iterator[Case]:
    lattice: dict[str, object] = {"Discretization/Cells": "lattice",
                                  "Refinement/Target accuracy": 1e-5}
    golden = (1 + math.sqrt(5)) / 2
    for name, vertices in [
            ("truncated tetrahedron",
             {v for v in turned_and_mirrored(3, 1, 1) if math.prod(v) > 0}),
            ("cuboctahedron", turned_and_mirrored(1, 1, 0)),
            ("truncated cube", turned_and_mirrored(math.sqrt(2) - 1, 1, 1)),
            ("truncated octahedron", turned_and_mirrored(0, 1, 2) | turned_and_mirrored(0, 2, 1)),
            ("rhombicuboctahedron", turned_and_mirrored(1 + math.sqrt(2), 1, 1)),
            ("truncated icosahedron",
             turned_and_mirrored(0, 1, 3 * golden) | turned_and_mirrored(1, 2 + golden, 2 * golden)
             | turned_and_mirrored(golden, 2, 2 * golden + 1))]:
        name, file, settings = polytope(name, sorted(vertices), 1e-5)
        yield name, file, settings | lattice
    yield "cube (−1, 1)³, rounded at radius 0.2", "capsule", lattice | {
        "Domain/Level set": " + ".join(f"max(abs({x}) - 0.8, 0)^2" for x in "xyz") + " - 0.04"}
    yield "capsule, twice as long as wide", "capsule", lattice
    yield "Meissner body, with three sharp edges at a vertex", "meissner", lattice


def bodies_in_4d() -> Iterator[Case]:
    golden = (1 + math.sqrt(5)) / 2

    def mirrored(*vertex: float) -> set[Vertex]:
        """All even permutations, with all signs."""
        return {tuple(signed[k] for k in order) for signed in product(*((x, -x) for x in vertex))
                for order in permutations(range(4))
                if sum(a > b for a, b in combinations(order, 2)) % 2 == 0}

    cross, triangle = mirrored(2, 0, 0, 0), regular_polygon(3)
    cell_24 = cross | mirrored(1, 1, 1, 1)
    cell_600 = sorted(cell_24 | mirrored(golden, 1, 1 / golden, 0))
    shapes: list[tuple[str, Iterable[Vertex]]] = [
        ("simplex", [(0, 0, 0, 0), *sorted(v for v in cross if min(v) == 0)]),
        ("product of two triangles", [a + b for a in triangle for b in triangle]),
        ("cube", product((0, 1), repeat=4)),
        ("prism over an octahedron",
         [(*v, w) for v in sorted(turned_and_mirrored(1, 0, 0)) for w in (0, 1)]),
        ("bipyramid over a cube", [*product((-1, 1), (-1, 1), (-1, 1), [0]), (0, 0, 0, 1),
                                   (0, 0, 0, -1)]),
        ("cross-polytope", sorted(cross)), ("24-cell", sorted(cell_24)), ("600-cell", cell_600)]
    for name, vertices in shapes:
        yield polytope(name, vertices, 1e-4)
    yield "120-cell", "tesseract", {
        "Domain/Shape": "polytope",
        "Domain/Half spaces": "; ".join(", ".join(map(repr, (*v, 1))) for v in cell_600)}
    yield "product of two disks", "two-disks", {}
    yield "ball", "tesseract", {"Domain/Shape": "ellipsoid"}


def two_hessian_solids() -> Iterator[Case]:
    for name, axes in [("unit ball", "1"), ("ellipsoid, semi-axes 1, 1, 2", "1, 1, 2"),
                       ("ellipsoid, semi-axes 1, 2, 3", "1, 2, 3")]:
        yield name, "two-hessian", {"Domain/Semi-axes": axes, "Refinement/Target accuracy": 1e-8}
    yield "unit cube", "cube", {"Hessian order": 2, "Refinement/Target accuracy": 1e-5}


def row(program: str, case: Case, width: float | None, cells: str = "hypercube") -> list[object]:
    """With bounds of that width, if any. Of λ|Ω|², but of λ for a lower Hessian order."""
    name, file, settings = case
    common: dict[str, object] = {"Discretization/Cells": cells,
                                 "Refinement/Bounds": width or "none"}
    run = solve(program, ROOT / "prm" / f"{file}.prm", common | settings)
    result = run.result
    if not result["converged"]:
        raise SystemExit(f"{name}: {result['reason']}")
    factor = result["volume"] ** 2 if result["hessian_order"] == result["dimension"] else 1
    error = result["error_estimate"] * factor
    decimals = 1 - math.floor(math.log10(error))
    proved = ["[{invariant_lower_bound}, {invariant_upper_bound}]".format(**last)
              for last in run.bounds[-1:]]
    return [name, f"{result['eigenvalue'] * factor:.{decimals}f}", f"{error:.1e}",
            result["unknowns"], *proved]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build" / "maeig"))
    program = parser.parse_args().program
    for cases, width in [(planar_shapes(), 1e-4), (solids(), 1e-2),
                         (solids_on_the_lattice(), 1e-2)]:
        print_table(["Shape", "λ\\|Ω\\|²", "Estimate", "Unknowns", "Proved"],
                    (row(program, case, width) for case in cases))
    print_table(["Shape", "λ\\|Ω\\|²", "Estimate", "Unknowns"],
                (row(program, case, None, "lattice") for case in bodies_in_4d()))
    print_table(["Shape", "λ", "Estimate", "Unknowns"],
                (row(program, case, None) for case in two_hessian_solids()))


if __name__ == "__main__":
    main()
