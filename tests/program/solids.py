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


def towards(point, other, share):
    return tuple(a + share * (b - a) for a, b in zip(point, other))


def random_polygon(generator, seed):
    kind = ("many vertices" if seed % 25 == 7
            else ["plain", "short edge", "nearly straight", "sliver"][seed % 4])
    count = 50 if kind == "many vertices" else generator.randint(3, 9)
    polygon = [complex(math.cos(angle), math.sin(angle))
               for angle in sorted(generator.uniform(0, 2 * math.pi) for _ in range(count))]
    before, corner, after = polygon[-2], polygon[-1], polygon[0]
    tiny = 10 ** generator.uniform(-11, -2)
    if kind == "short edge":
        polygon[-1:] = [corner + tiny * (before - corner),
                        corner + generator.uniform(0.3, 3) * tiny * (after - corner)]
    elif kind == "nearly straight":
        polygon.append(corner + (after - corner) * complex(generator.uniform(0.1, 0.9), -tiny / 10))
    elif kind == "sliver":
        width = 10 ** generator.uniform(-6, -1)
        polygon = [complex(z.real, z.imag * width) * (0.6 + 0.8j) for z in polygon]
    return [(z.real, z.imag) for z in polygon]


def unit_vector(point):
    return tuple(x / math.hypot(*point) for x in point)


def random_polyhedron(generator, seed):
    def direction():
        return unit_vector([generator.gauss(0, 1) for _ in range(3)])

    kind = ["short edge", "nearly flat", "plain", "small face", "sliver"][seed % 5]
    tiny = 10 ** generator.uniform(-8, -2)
    vertices = [direction() for _ in range(generator.randint(5, 7) if kind == "plain" else 4)]
    if kind == "short edge":
        vertices.append(unit_vector(towards(vertices[-1], direction(), tiny)))
    elif kind == "small face":
        vertices[-1:] = [towards(vertices[-1], other, generator.uniform(0.3, 3) * tiny)
                         for other in vertices[:-1]]
    elif kind == "nearly flat":
        in_face = towards(towards(*vertices[:2], generator.uniform(0.3, 0.7)), vertices[2], 0.3)
        vertices.append(towards(in_face, vertices[3], -tiny))
    elif kind == "sliver":
        width = 10 ** generator.uniform(-6, -1)
        vertices = [(x, 0.6 * y + 0.8 * width * z, 0.8 * y - 0.6 * width * z)
                    for x, y, z in vertices + [direction()]]
    return vertices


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
