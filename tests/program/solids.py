"""Convex solids as settings: named ones, seeded random ones, and affine images of either."""
import cmath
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


def axes_of(formula):
    return "xyzw" if "w" in formula else "xyz" if "z" in formula else "xy"


def level_set(formula):
    return {"shape": "level set", "level_set": formula, "dimension": len(axes_of(formula))}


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
    axes = axes_of(formula)
    images = {name: "(" + " + ".join(f"{generator.gauss(0, 1)}*{factor}" for factor in axes + "2")
              + ")" for name in axes}
    return re.sub(r"\b[xyzw]\b", lambda name: images[name[0]], formula)


def random_pieces(generator, count, d=3):
    """Formulas of half spaces, ellipsoids and cones that hold the origin."""
    def linear(scale=1):
        normal, = on_sphere(1, d, generator)
        return " + ".join(f"{scale * x:.4f}*{axis}" for x, axis in zip(normal, "xyzw"))

    def squares(number):
        return " + ".join(f"({linear(generator.uniform(0.6, 1.4))}"
                          f" + {generator.uniform(-0.3, 0.3):.3f})^2" for _ in range(number))

    kinds = [lambda: f"{linear()} - {generator.uniform(0.1, 0.9):.3f}",
             lambda: f"{squares(d)} - 1",
             lambda: f"sqrt({squares(d - 1)}) + {linear(0.8)} - {generator.uniform(0.5, 0.9):.3f}"]
    return [generator.choice(kinds)() for _ in range(count)]


def random_solid(seed, d=3):
    """A solid and an affine image of it. The seeds take six kinds in turn."""
    generator = random.Random(seed)
    kind = seed % 6
    if kind in (0, 3):
        vertices = on_sphere(round((d + 1) * 200 ** generator.random()), d, generator)
        if kind == 3:
            # A sliver, with its points crowded toward one plane.
            vertices = [[x / math.hypot(*rest, 0.05 * last) for x in (*rest, 1e-4 * last)]
                        for *rest, last in vertices]
        rows = [[generator.gauss(0, 1) for _ in range(d + 1)] for _ in range(d)]
        image = [[sum(a * x for a, x in zip(row, [*v, 1])) for row in rows] for v in vertices]
        return polytope(vertices), polytope(image)
    pieces = [" + ".join(f"{axis}^2" for axis in "xyzw"[:d]) + " - 2",
              *random_pieces(generator, generator.randint(1, 6), d)]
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


def awkward_plane_body(seed):
    """With detail on many scales. The seeds take six kinds in turn."""
    generator = random.Random(seed)
    uniform = generator.uniform
    kind = seed % 6
    if kind == 0:
        ratio, power = uniform(0.1, 0.7), uniform(1.3, 3.5)
        graded = [(ratio ** k, ratio ** (k * power)) for k in range(generator.randint(3, 9))]
        return polytope(graded + [(0, 0), (0, 1)])
    if kind == 1:
        angles = [2 * math.pi * (k + uniform(-0.3, 0.3)) / 3 for k in range(3)]
        for _ in range(generator.randint(1, 3)):
            centre, spread = uniform(0, 2 * math.pi), 10 ** uniform(-4, -0.5)
            angles += [centre + spread * uniform(-1, 1) for _ in range(generator.randint(2, 5))]
        return polytope([(math.cos(angle), math.sin(angle)) for angle in angles])
    if kind == 2:
        count = generator.randint(3, 6)
        corners = [cmath.rect(1, 2 * math.pi * (k + uniform(-0.3, 0.3)) / count)
                   for k in range(count)]
        corners += [a + (b - a) * complex(uniform(0.05, 0.95), -10 ** uniform(-8, -2))
                    for a, b in list(zip(corners, corners[1:]))[:generator.randint(1, 3)]]
        return polytope([(z.real, z.imag) for z in corners])

    def line(distance, angle=None):
        angle = uniform(0, 2 * math.pi) if angle is None else angle
        return f"{math.cos(angle):.6f}*x + {math.sin(angle):.6f}*y - {distance:.10f}"

    if kind == 3:
        return level_set(f"x^2 + y^2 + {10 ** uniform(-3, -0.3):.4f}"
                         f"*sqrt(({line(uniform(0, 0.8))})^2 + {10 ** uniform(-14, -2):.1e}) - 1")
    if kind == 4:
        count, sharpness = generator.randint(3, 6), round(10 ** uniform(0.7, 2.5))
        sides = [line(uniform(0.7, 1), 2 * math.pi * (k + uniform(-0.2, 0.2)) / count)
                 for k in range(count)]
        if generator.random() < 0.5:
            return level_set(" + ".join(f"exp({sharpness}*({side}))" for side in sides) + " - 1")
        a, b = "(x^2 + y^2 - 1)", f"({sides[0]})"
        return level_set(f"{a} + {b} + sqrt(({a} - {b})^2 + {10 ** uniform(-12, -2):.1e})")
    cuts = [line(1 - 10 ** uniform(-9, -1)) for _ in range(generator.randint(1, 3))]
    return level_set(f"max(x^2 + y^2 - 1, {', '.join(cuts)})")


def awkward_solid(seed):
    """Likewise, in four kinds."""
    generator = random.Random(seed)
    uniform = generator.uniform
    if seed % 4 == 0:
        return polytope(random_polyhedron(generator, seed // 4))
    plane = "%.6f*x + %.6f*y + %.6f*z" % tuple(on_sphere(1, 3, generator)[0])
    softness = 10 ** uniform(-12, -2)
    cut = f"({plane} - {uniform(0.5, 0.9):.3f})"
    return level_set([
        f"{BALL} + {10 ** uniform(-3, -0.5):.4f}*sqrt(({plane} - {uniform(0, 0.8):.3f})^2"
        f" + {softness:.1e})",
        f"{BALL} + {cut} + sqrt(({BALL} - {cut})^2 + {softness:.1e})",
        f"max({BALL}, {plane} - {1 - 10 ** uniform(-6, -1):.8f})"][seed % 4 - 1])
