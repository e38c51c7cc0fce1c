#!/usr/bin/python3
"""Prints λ|Ω|², which no affine map changes, for a range of shapes, in Markdown."""
import argparse
import math
from typing import Iterator

from maeig_runs import ROOT, print_table, solve

Case = tuple[str, str, dict[str, object]]


def planar_shapes() -> Iterator[Case]:
    for n in (3, 4, 5, 6, 8, 12):
        angles = [2 * math.pi * k / n for k in range(n)]
        yield f"regular {n}-gon", "triangle", {
            "Domain/Vertices": "; ".join(f"{math.cos(a)}, {math.sin(a)}" for a in angles),
            "Refinement/Target accuracy": 1e-9 if n <= 6 else 1e-7}
    for exponent in (1.1, 1.5, 3, 4, 8, 20):
        yield f"superellipse, p = {exponent}", "smoothed-square", {
            "Domain/Exponent": exponent,
            "Refinement/Target accuracy": 1e-8 if 2 < exponent < 10 else 1e-5}
    yield "disk", "disk", {}


def solids() -> Iterator[Case]:
    yield "tetrahedron", "tetrahedron", {}
    yield "cube", "cube", {}
    yield "octahedron", "cube", {"Domain/Shape": "superellipsoid", "Domain/Exponent": 1}
    for exponent in (4, 3):
        yield f"superellipsoid, p = {exponent}", "smoothed-cube", {
            "Domain/Exponent": exponent, "Refinement/Target accuracy": 2e-5}
    yield "ball", "ball", {}


def row(program: str, case: Case) -> list[object]:
    name, file, settings = case
    result = solve(program, ROOT / "prm" / f"{file}.prm", settings).result
    if not result["converged"]:
        raise SystemExit(f"{name}: {result['reason']}")
    factor = result["volume"] ** 2
    error = result["error_estimate"] * factor
    decimals = 1 - math.floor(math.log10(error))
    return [name, f"{result['eigenvalue'] * factor:.{decimals}f}", f"{error:.1e}",
            result["unknowns"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build" / "maeig"))
    program = parser.parse_args().program
    for cases in (planar_shapes(), solids()):
        print_table(["Shape", "λ\\|Ω\\|²", "Estimate", "Unknowns"],
                    (row(program, case) for case in cases))


if __name__ == "__main__":
    main()
