#!/usr/bin/python3
"""Measures the error estimate over the true error, on known values and on random bodies.

It fails if any cycle of any run has an error above its estimate. The constants of the estimates
are fitted to these runs.
"""
import argparse
import itertools
import math
import os
import random
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
import references as known  # noqa: E402
from harness import Run, regular_polygon, scratch_directory  # noqa: E402
from solids import (BALL, FORMULAS, level_set, moved, on_sphere, polytope,  # noqa: E402
                    random_polygon)

CORNERS = list(itertools.product((0, 1), repeat=3))
OCTAHEDRON = [[s * (i == k) for i in range(3)] for k in range(3) for s in (1, -1)]
SCHEMES = {"hypercube": "mesh", "flags": "flag cells", "lattice": "lattice"}
FITTED = {"cells": "hypercube"}
# An error counts as measured if it is so many times the doubt in the reference.
RESOLVED = 3


class Body(NamedTuple):
    """λ|Ω|² is value ± doubt. Without a value, it comes from a far tighter run on `image`."""
    name: str
    settings: dict
    digits: range
    value: float = 0
    doubt: float = 0
    image: dict = {}


class Ratio(NamedTuple):
    """Of one cycle. All three sizes are relative."""
    name: str
    scheme: str
    target: float
    is_answer: bool
    estimate: float
    error: float
    doubt: float

    def value(self):
        return self.estimate / self.error


def known_bodies():
    disk, ball = known.DISK * math.pi ** 2, known.BALL * (4 * math.pi / 3) ** 2
    superellipse = known.SUPERELLIPSE * (4 * math.gamma(4 / 3) ** 2 / math.gamma(5 / 3)) ** 2
    plane = [
        ("disk", {}, disk, 1e-13), ("ellipse", level_set(moved("x^2 + y^2 - 1", 1)), disk, 1e-12),
        ("triangle", polytope(regular_polygon(3)), known.TRIANGLE, 1e-9),
        ("square", polytope(regular_polygon(4)), known.SQUARE, 1e-9),
        ("pentagon", polytope(regular_polygon(5)), known.PENTAGON, 1e-8),
        ("cut square", polytope([(0, 0), (1, 0), (1, 0.99), (0.99, 1), (0, 1)]),
         known.CUT_SQUARE, 5e-9),
        ("bent square", polytope([(0, 0), (1, 0), (1, 1), (0.3, 1.0001), (0, 1)]),
         known.BENT_SQUARE, 5e-8),
        ("superellipse", {"shape": "superellipse"}, superellipse, 1e-8)]
    few_faces = [
        ("tetrahedron", polytope(CORNERS[:3] + CORNERS[4:5]), known.TETRAHEDRON, 5e-9),
        ("cube", polytope(CORNERS), known.CUBE, 5e-8),
        ("octahedron", polytope(OCTAHEDRON), known.OCTAHEDRON, 5e-8),
        ("pyramid", polytope(CORNERS[::2] + [(0.5, 0.5, 1)]), known.SQUARE_PYRAMID, 5e-7)]
    curved = [
        ("cylinder", level_set("max(x^2 + y^2 - 1, abs(z) - 1)"), known.CYLINDER, 5e-6),
        ("cone", level_set("x^2 + y^2 < z^2 && 0 < z < 1"), known.CONE, 5e-6),
        ("half ball", level_set(f"max({BALL}, -z)"), known.HALF_BALL, 5e-5)]
    rough = [("capsule", level_set(FORMULAS["capsule"]), known.CAPSULE, 4e-3),
             ("rounded cube", level_set(FORMULAS["rounded cube"]), known.ROUNDED_CUBE, 2.5e-3)]
    round_solid = [("ball", {"dimension": 3}, ball, 1e-12)]
    lattice = {"cells": "lattice"}
    for rows, cells, digits in [
            (plane, FITTED, range(3, 11)), (round_solid, FITTED, range(3, 10)),
            (few_faces, FITTED, range(4, 9)), (curved, FITTED, range(4, 6)),
            (plane[2:5], {"corner_cells": "collapsed"}, range(3, 10, 2)),
            (plane[2:5], {"corner_cells": "regular", "strategy": "adaptive"}, range(2, 4)),
            (plane[:1], {"degree": 2, "strategy": "global"}, range(3, 7)),
            (plane[:1] + plane[2:5], lattice, range(4, 8)),
            (round_solid + few_faces + curved + rough, lattice, range(3, 5))]:
        for name, settings, value, doubt in rows:
            yield Body(name, settings | cells, digits, value, doubt)


def awkward_bodies():
    """Each has a rule of its own in the estimates."""
    for name, formula in [("bumpy disk", "x^2 + y^2 + 1e-3*sqrt(x^2 + 0.01) - 1"),
                          ("rounded triangle", "exp(2*x) + exp(-x + 1.7*y) + exp(-x - 1.7*y) - 5")]:
        yield Body(name, level_set(formula) | FITTED, range(3, 10, 2),
                   image=level_set(moved(formula, 1)) | FITTED)
    # The exponent moves λ|Ω|² from the square's by about 1e-2.
    yield Body("rounded corners", {"shape": "superellipse", "exponent": 1e4, "maximum_cycles": 6}
               | FITTED, range(6, 7), known.SQUARE, 1e-2)
    nicked = polytope([(0, 0), (1, 0), (1, 1 - 1e-6), (1 - 1e-6, 1), (0, 1)]) | FITTED
    yield Body("nicked square", nicked, range(3, 8), image=nicked)
    for power in (0.5, 1.5):
        settings = {"shape": "square", "source": f"abs(u)^{power}"} | FITTED
        yield Body(f"square with |u|^{power}", settings, range(3, 7), image=settings)


def random_body(seed):
    """Of twelve seeds, eight give polygons, three smooth ovals, and one a polyhedron."""
    generator = random.Random(seed)
    if seed % 12 in (2, 5, 8):
        formula = "x^2 + y^2 - 1.5 + " + " + ".join(
            "%.3f * exp(%.3f*x + %.3f*y)" % (generator.uniform(0.05, 0.3), 2 * x, 2 * y)
            for x, y in on_sphere(3, 2, generator))
        return Body(f"oval {seed}", level_set(formula) | FITTED, range(3, 10, 2),
                    image=level_set(moved(formula, seed)) | FITTED)
    is_solid = seed % 12 == 11
    # Polygons have short edges, nearly straight angles or neither.
    vertices = (on_sphere(5, 3, generator) if is_solid
                else random_polygon(generator, generator.randrange(3)))
    image = [(v[0] + 0.3 * v[1], *v[1:]) for v in vertices]
    return Body(f"polytope {seed}", polytope(vertices) | FITTED,
                range(3, 5) if is_solid else range(3, 8), image=polytope(image) | FITTED)


def cycles_of(settings, target):
    """The scheme, and λ|Ω|² with its relative estimate in each cycle that has one."""
    with scratch_directory() as name:
        (Path(name) / "empty.prm").touch()
        run = Run(Path(name), "empty.prm", target_accuracy=target, **settings)
        if run.status not in (0, 3):
            sys.exit(run.text)
        return SCHEMES[run["cells_used"]], [
            (float(row["eigenvalue"]) * run["volume"] ** 2,
             float(row["error_estimate"]) / float(row["eigenvalue"]))
            for row in run.table("cycles") if row["error_estimate"]]


def ratios_of(body):
    value, doubt = body.value, body.doubt / (body.value or 1)
    if not value:
        value, doubt = min(cycles_of(body.image, 10.0 ** -(body.digits[-1] + 2))[1],
                           key=lambda cycle: cycle[1])
    ratios = []
    for target in (10.0 ** -digits for digits in body.digits):
        scheme, cycles = cycles_of(body.settings, target)
        ratios += [Ratio(body.name, scheme, target, k == len(cycles), estimate,
                         abs(found / value - 1), doubt)
                   for k, (found, estimate) in enumerate(cycles, 1)]
    return ratios


def draw(answers, file):
    import matplotlib.pyplot as plt
    _, axes = plt.subplots(figsize=(6.4, 4.2), layout="constrained")
    for scheme, marker in zip(SCHEMES.values(), "os^"):
        own = [ratio for ratio in answers if ratio.scheme == scheme]
        axes.loglog([r.estimate for r in own], [r.value() for r in own], marker, label=scheme,
                    markersize=4, alpha=0.7)
    axes.axhline(1, color="0.3")
    axes.set(xlabel="relative estimate", ylabel="estimate / true error")
    axes.legend(ncols=3, loc="lower left", bbox_to_anchor=(0, 1), frameon=False)
    plt.savefig(file, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--random", type=int, default=60, help="how many random bodies")
    parser.add_argument("--picture", help="a file to draw the answers in")
    options = parser.parse_args()
    bodies = [*known_bodies(), *awkward_bodies(), *map(random_body, range(options.random))]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        ratios = [ratio for found in pool.map(ratios_of, bodies) for ratio in found]
    resolved = [ratio for ratio in ratios if ratio.error > RESOLVED * ratio.doubt]
    answers = [ratio for ratio in resolved if ratio.is_answer]

    print("| Scheme | Answers | Median | 90% are below | Largest | Cycles | Least of all cycles |")
    print("|---" * 7 + "|")
    for scheme in SCHEMES.values():
        own = [ratio for ratio in answers if ratio.scheme == scheme]
        cycles = [ratio.value() for ratio in resolved if ratio.scheme == scheme]
        largest = max(own, key=Ratio.value)
        tenths = statistics.quantiles(map(Ratio.value, own), n=10)
        print(f"| {scheme} | {len(own)} | {tenths[4]:.0f} | {tenths[8]:.0f} | "
              f"{largest.value():.0f} ({largest.name}, {largest.target:.0e}) | {len(cycles)} | "
              f"{min(cycles):.1f} |")
    if options.picture:
        draw(answers, options.picture)
    wrong = [ratio for ratio in ratios if ratio.error > ratio.estimate + ratio.doubt]
    for ratio in wrong:
        print("The error is above the estimate:", ratio)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
