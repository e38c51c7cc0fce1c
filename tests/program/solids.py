"""Convex solids as settings: named ones, seeded random ones, and affine images of either."""
import math
import random
import re

from harness import points

BALL = "x^2 + y^2 + z^2 - 1"
FORMULAS = {
    "capsule": "x^2 + y^2 + max(abs(z) - 1, 0)^2 - 1",
    "rounded cube": "sqrt(max(abs(x) - 0.8, 0)^2 + max(abs(y) - 0.8, 0)^2"
                    " + max(abs(z) - 0.8, 0)^2) - 0.2",
    "spindle": "(sqrt(x^2 + y^2) + 0.5)^2 + z^2 - 1",
    "die": f"max({BALL}, abs(x) - 0.8, abs(y) - 0.8, abs(z) - 0.8)",
    "oblique cylinder": "max(x^2 + y^2 - 1, -z, z - x - 1)",
    "elliptope": f"max({BALL} - 2*x*y*z, abs(x) - 1, abs(y) - 1, abs(z) - 1)"}


def level_set(formula):
    return {"shape": "level set", "level_set": formula, "dimension": 3 if "z" in formula else 2}


def polytope(vertices):
    return {"shape": "polytope", "dimension": len(vertices[0]), "vertices": points(vertices)}


def on_sphere(count, dimension, generator):
    vectors = [[generator.gauss(0, 1) for _ in range(dimension)] for _ in range(count)]
    return [[x / math.hypot(*vector) for x in vector] for vector in vectors]


def moved(formula, seed):
    """A random affine image."""
    generator = random.Random(seed)
    axes = "xyz" if "z" in formula else "xy"
    images = {name: "(" + " + ".join(f"{generator.gauss(0, 1)}*{factor}" for factor in axes + "2")
              + ")" for name in axes}
    return re.sub(r"\b[xyz]\b", lambda name: images[name[0]], formula)


def random_pieces(generator, count):
    """Formulas of half spaces, ellipsoids and cones that hold the origin."""
    def linear(scale=1):
        normal, = on_sphere(1, 3, generator)
        return "%.4f*x + %.4f*y + %.4f*z" % tuple(scale * x for x in normal)

    def squares(number):
        return " + ".join(f"({linear(generator.uniform(0.6, 1.4))}"
                          f" + {generator.uniform(-0.3, 0.3):.3f})^2" for _ in range(number))

    kinds = [lambda: f"{linear()} - {generator.uniform(0.1, 0.9):.3f}",
             lambda: f"{squares(3)} - 1",
             lambda: f"sqrt({squares(2)}) + {linear(0.8)} - {generator.uniform(0.5, 0.9):.3f}"]
    return [generator.choice(kinds)() for _ in range(count)]


def random_solid(seed):
    """A solid and an affine image of it. The seeds take six kinds in turn."""
    generator = random.Random(seed)
    kind = seed % 6
    if kind in (0, 3):
        vertices = on_sphere(round(4 * 200 ** generator.random()), 3, generator)
        if kind == 3:
            # A sliver, with its points crowded toward one plane.
            vertices = [[x / math.hypot(a, b, 0.05 * c) for x in (a, b, 1e-4 * c)]
                        for a, b, c in vertices]
        rows = [[generator.gauss(0, 1) for _ in range(4)] for _ in range(3)]
        image = [[sum(a * x for a, x in zip(row, [*v, 1])) for row in rows] for v in vertices]
        return polytope(vertices), polytope(image)
    pieces = ["x^2 + y^2 + z^2 - 2"] + random_pieces(generator, generator.randint(1, 6))
    if kind == 2:
        # Rounded edges.
        formula = (" + ".join(f"max({piece} + 0.05, 0)^2" for piece in pieces)
                   + f" - {generator.uniform(0.06, 0.3):.3f}^2")
    else:
        formula = f"max({', '.join(pieces)})"
    if kind == 5:
        # A thin wedge, strongly sheared.
        formula = f"max({formula}, -z - 0.01, z - 0.02*x - 0.01)".replace("y", "(y + 30*x)")
    return level_set(formula), level_set(moved(formula, seed))
