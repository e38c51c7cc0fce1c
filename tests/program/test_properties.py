"""Laws that hold on every convex polytope.

POLYGONS=FIRST:LAST and POLYHEDRA=FIRST:LAST pick other random cases, TARGET another accuracy, and
CELLS other cells.
"""
import math
import os
import random
import unittest

from harness import Case, points, seeds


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


def on_sphere(point):
    return tuple(x / math.hypot(*point) for x in point)


def random_polyhedron(generator, seed):
    def direction():
        return on_sphere([generator.gauss(0, 1) for _ in range(3)])

    kind = ["short edge", "nearly flat", "plain", "small face", "sliver"][seed % 5]
    tiny = 10 ** generator.uniform(-8, -2)
    vertices = [direction() for _ in range(generator.randint(5, 7) if kind == "plain" else 4)]
    if kind == "short edge":
        vertices.append(on_sphere(towards(vertices[-1], direction(), tiny)))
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


def affine_image(generator, vertices):
    """The image, in another order, and the factor by which its eigenvalue is smaller."""
    scale, shear, stretch = (10 ** generator.uniform(-1, 1) for _ in range(3))
    image = [(scale * (x + shear * y + 3), -scale * stretch * (y - 1), *(scale * z for z in rest))
             for x, y, *rest in vertices]
    generator.shuffle(image)
    return image, (scale ** len(image[0]) * stretch) ** 2


class Polytopes(Case):
    def eigenvalue(self, vertices):
        dimension = len(vertices[0])
        target = float(os.environ.get("TARGET", 1e-7 if dimension == 2 else 1e-3))
        run = self.solve(shape="polytope", dimension=dimension, vertices=points(vertices),
                         cells=os.environ.get("CELLS", "hypercube"), target_accuracy=target)
        invariant = run["eigenvalue"] * run["volume"] ** 2
        print(f"{dimension}D, {len(vertices)} vertices: {invariant:.6f} "
              f"in {run['seconds']['total']:.1f} s", flush=True)
        self.assertLessEqual(invariant, 73.9238 if dimension == 2 else 434.706)
        return run["eigenvalue"], run["error_estimate"]

    def check(self, generator, vertices, smaller):
        value, error = self.eigenvalue(vertices)
        image, factor = affine_image(generator, vertices)
        image_value, image_error = self.eigenvalue(image)
        self.assertLessEqual(abs(image_value * factor - value), error + image_error * factor)
        smaller_value, smaller_error = self.eigenvalue(smaller)
        self.assertGreaterEqual(smaller_value + smaller_error, value - error)

    def test_polygons(self):
        for seed in seeds("POLYGONS", "0:8"):
            with self.subTest(seed=seed):
                generator = random.Random(seed)
                polygon = random_polygon(generator, seed)
                self.check(generator, polygon, [towards(*polygon[:2], 0.5)] + polygon[1:])

    def test_polyhedra(self):
        for seed in seeds("POLYHEDRA", "0:2"):
            with self.subTest(seed=seed):
                generator = random.Random(seed)
                polyhedron = random_polyhedron(generator, seed)
                self.check(generator, polyhedron, polyhedron[:-1])


if __name__ == "__main__":
    unittest.main()
