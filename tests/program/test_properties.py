"""Laws that hold on every convex polygon. SEEDS=FIRST:LAST picks other random cases."""
import math
import os
import random
import unittest

from harness import Case, points

TARGET = float(os.environ.get("TARGET", 1e-4))


def random_polygon(generator, kind):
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


class Polygons(Case):
    def eigenvalue(self, polygon):
        run = self.solve(shape="polytope", vertices=points(polygon), target_accuracy=TARGET)
        self.assertLessEqual(run["eigenvalue"] * run["volume"] ** 2, 73.9238)
        return run["eigenvalue"], run["error_estimate"]

    def check(self, seed):
        generator = random.Random(seed)
        kinds = ["plain", "short edge", "nearly straight", "sliver"]
        polygon = random_polygon(generator, "many vertices" if seed % 25 == 7 else kinds[seed % 4])
        value, error = self.eigenvalue(polygon)

        scale, shear, stretch = (10 ** generator.uniform(-1, 1) for _ in range(3))
        image = [(scale * (x + shear * y + 3), -scale * stretch * (y - 1)) for x, y in polygon]
        generator.shuffle(image)
        factor = (scale ** 2 * stretch) ** 2
        image_value, image_error = self.eigenvalue(image)
        self.assertLessEqual(abs(image_value * factor - value), error + image_error * factor)

        smaller = [(x, y) for x, y in polygon]
        smaller[0] = tuple((a + b) / 2 for a, b in zip(polygon[0], polygon[1]))
        smaller_value, smaller_error = self.eigenvalue(smaller)
        self.assertGreaterEqual(smaller_value + smaller_error, value - error)

    def test_laws(self):
        for seed in range(*map(int, os.environ.get("SEEDS", "0:8").split(":"))):
            with self.subTest(seed=seed):
                self.check(seed)


if __name__ == "__main__":
    unittest.main()
