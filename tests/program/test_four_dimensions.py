"""Dimension = 4: known values, each way to give a body, the files, and what is refused."""
import itertools
import math
import random
import sys

import references as known
from harness import ROOT, Case, arrays, long, main, points, seeds
from solids import on_sphere, polytope, random_solid

sys.path.insert(0, str(ROOT / "tests/references"))
import radial  # noqa: E402

AXES = [[float(i == j) for j in range(4)] for i in range(4)]
CROSS = AXES + [[-x for x in axis] for axis in AXES]
SIGNS = list(itertools.product((-1, 1), repeat=4))


def determinant(rows):
    (a, b, c), (d, e, f), (g, h, i) = rows
    return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)


class InFourDimensions(Case):
    def rough(self, *flags, **settings):
        return self.solve("empty.prm", *flags, **{"target_accuracy": 5e-3, **settings})

    def holds(self, run, invariant, doubt=5e-5):
        self.assertEqual((run["dimension"], run["cells_used"]), (4, "lattice"))
        self.assertClose(run["eigenvalue"] * run["volume"] ** 2, invariant,
                         run["error_estimate"] / run["eigenvalue"] + doubt)


class Values(InFourDimensions):
    def test_a_simplex(self):
        self.holds(self.rough(shape="simplex", dimension=4, ranks=2), known.SIMPLEX_4D)

    @long
    def test_the_default_target(self):
        run = self.shipped("tesseract")
        self.assertIn("Target accuracy: 1e-04", run.screen)
        self.assertLess(run["error_estimate"], 1e-4 * run["eigenvalue"])
        self.holds(run, known.CUBE_4D)

    @long
    def test_the_ball_in_three_ways(self):
        volume = math.pi ** 2 / 2
        for settings in [dict(level_set="x^2 + y^2 + z^2 + (w - 3)^2 < 1"),
                         dict(support_function="norm([x, y, z, w])"), dict(shape="ball",
                                                                           dimension=4)]:
            run = self.rough(**settings, target_accuracy=2e-3)
            self.holds(run, known.BALL_4D * volume ** 2, 0)
            self.assertClose(run["volume"], volume, 1e-4)
        self.assertAlmostEqual(abs(run["eigenvalue"] - known.BALL_4D),
                               float(run.table("cycles")[-1]["eigenvalue_error"]), 7)
        self.assertLess(run["l2_error"], 0.02)

    @long
    def test_the_dirichlet_problem_on_the_ball(self):
        run = self.rough(dimension=4, problem="dirichlet", boundary_values="w/2",
                         target_accuracy=4e-2,
                         exact_solution="(x^2 + y^2 + z^2 + w^2 - 1)/2 + w/2")
        self.assertLess(run["l2_error"], run["error_estimate"])
        self.assertClose(run["minimum"], -0.625, 3e-3)
        self.assertLess(math.dist(run["minimum_point"], (0, 0, 0, -0.5)), 3e-2)

    @long
    def test_a_source_on_the_ball(self):
        exact, _ = radial.by_shooting(lambda r, v: v ** 2, d=4, guess=(60, 1.2))
        run = self.rough(dimension=4, source="u^2", target_accuracy=5e-2)
        self.assertLess(abs(run["eigenvalue"] - exact), run["error_estimate"])

    @long
    def test_random_bodies_agree_with_their_images(self):
        for seed in seeds("SEEDS_4D", "100:103"):
            with self.subTest(seed=seed):
                body, image = (self.rough(**settings) for settings in random_solid(seed, 4))
                self.holds(body, image["eigenvalue"] * image["volume"] ** 2,
                           image["error_estimate"] / image["eigenvalue"])

    @long
    def test_the_vertex_gradient_of_a_simplex(self):
        """λ goes with the inverse square of the volume."""
        run = self.solve(**polytope(AXES + [[0] * 4]), vertex_gradient=True)
        for found, exact in zip(run["vertex_gradient"], AXES + [[-1] * 4]):
            self.assertLess(math.dist([x / (-2 * run["eigenvalue"]) for x in found], exact),
                            1e-2 * math.hypot(*exact))
        self.assertLess(run["vertex_gradient_defect"], 1e-2)


class Bodies(InFourDimensions):
    @long
    def test_polytopes_however_they_are_given(self):
        grid = points(itertools.product((-1, 0, 1), repeat=4))
        self.write("cross.ine", "begin\n16 5 integer\n"
                   + "".join("1 %d %d %d %d\n" % signs for signs in SIGNS) + "end\n")
        for invariant, volume, settings in [
                (known.CUBE_4D, 16, dict(vertices=grid, convex_hull=True)),
                (known.CUBE_4D, 16, dict(half_spaces=points(row + [1] for row in CROSS))),
                (known.CUBE_4D, 16, dict(level_set="max(abs(x), abs(y), abs(z), abs(w)) < 1")),
                (known.CUBE_4D, 16, dict(support_function="abs(x) + abs(y) + abs(z) + abs(w)")),
                (known.CUBE_4D, 24, dict(side_lengths="1, 2, 3, 4")),
                (known.CROSS_POLYTOPE_4D, 2 / 3, dict(exponent=1, dimension=4)),
                (known.CROSS_POLYTOPE_4D, 2 / 3, dict(vertices="cross.ine"))]:
            with self.subTest(**settings):
                run = self.rough(**settings)
                self.holds(run, invariant)
                self.assertClose(run["volume"], volume, 1e-12)

    def test_a_fourth_column_needs_the_dimension(self):
        rows = "".join("%g,%g,%g,%g\n" % tuple(row) for row in CROSS)
        self.write("named.csv", "x,y,z,w\n" + rows)
        self.write("bare.csv", rows)
        for file in ("named.csv", "bare.csv"):
            self.holds(self.rough(vertices=file, dimension=4, target_accuracy=0.1),
                       known.CROSS_POLYTOPE_4D)
        self.assertIn("column w is skipped",
                      self.rough("--validate", vertices="named.csv", convex_hull=True).text)
        self.refused("only with Dimension = 4", vertices="bare.csv")

    def test_refusals(self):
        for pattern, settings in [
                ("Cells: 4D has only the lattice", dict(cells="simplex")),
                ("Corner cells: 4D has only the lattice", dict(shape="cube", corner_cells="flags")),
                ("Hessian order: 4D has only the lattice", dict(hessian_order=2)),
                ("Bounds: .* only in 2D and 3D", dict(bounds=0.1)),
                ("affine function", dict(problem="dirichlet", boundary_values="w^2")),
                ("one hyperplane", dict(vertices=points(row[:3] + [1] for row in CROSS))),
                ("unbounded", dict(half_spaces=points(row + [1] for row in CROSS[1:]))),
                ("not convex", dict(level_set="sqrt(abs(x)) + y^2 + z^2 + w^2 < 1"))]:
            with self.subTest(**settings):
                self.refused(pattern, dimension=4, **settings)
        self.refused("w needs Dimension = 4", level_set="x^2/w + y^2 < 1")
        self.refused("w needs Dimension = 4", dimension=3, level_set="x^2 + y^2 + z^2 + w^2 < 1")
        self.refused("write decimals with a point",
                     vertices="0,1, 0,2; 1,5, 0,3; 1,6, 2,5; 0,5, 3,4; -0,5, 1,0")


class Files(InFourDimensions):
    def test_a_picture_is_the_slice_through_the_minimum(self):
        run = self.rough(shape="simplex", dimension=4, iterates="every",
                         sample_points="0.1, 0.2, 0.3, 0.2; 1, 1, 1, 1")
        self.assertEqual(len(run.steps()), run["outer_iterations"])
        picture = arrays(run.steps()[-1])
        # An affine map permutes the vertices, so u is least at the centroid.
        self.assertAlmostEqual(picture["w"][0], 0.2, delta=2e-3)
        self.assertClose(min(picture["u"]), run["minimum"], 0.05)
        self.assertGreaterEqual(min(picture["min_hessian_eigenvalue"]), 0)
        places = list(zip(*[iter(picture[None])] * 3))
        volumes = [determinant([[b - a for a, b in zip(places[first], places[k])]
                                for k in rest]) / 6
                   for first, *rest in zip(*[iter(picture["connectivity"])] * 4)]
        self.assertGreater(min(volumes), 0)
        self.assertClose(sum(volumes), (1 - picture["w"][0]) ** 3 / 6, 1e-6)
        inside, outside = run.table("samples")
        self.assertEqual(list(inside)[:9], "x y z w u ux uy uz uw".split())
        self.assertLess(float(inside["u"]), 0)
        self.assertEqual(outside["u"], "nan")

    @long
    def test_a_restart_on_other_ranks(self):
        body = polytope(on_sphere(12, 4, random.Random(0)))
        self.expect(3, **body, maximum_cycles=3)
        resumed = self.rough("--restart", **body, ranks=2)
        fresh = self.rough(**body, directory="fresh")
        self.assertEqual(resumed["cycles"], fresh["cycles"])
        self.assertClose(resumed["eigenvalue"], fresh["eigenvalue"], 2e-4)


if __name__ == "__main__":
    main()
