"""Bodies from their support functions, and polytopes from half spaces."""
import math
import random
from math import pi

import references as known
from harness import ROOT, Case, long, main, points
from solids import level_set, moved, polytope

BALL = "norm([x, y, z])"
STADIUM = "norm([x, y]) + abs(x)"


class Bodies(Case):
    def assertHolds(self, run, invariant, doubt=1e-9):
        factor = run["volume"] ** 2
        self.assertLessEqual(abs(run["eigenvalue"] * factor - invariant),
                             run["error_estimate"] * factor + doubt * invariant, run.screen)

    def assertAgree(self, first, second):
        self.assertHolds(first, second["eigenvalue"] * second["volume"] ** 2,
                         second["error_estimate"] / second["eigenvalue"])


class SupportFunctions(Bodies):
    def test_ellipses_get_a_mesh_wherever_they_lie(self):
        for formula, factor in [("sqrt(x^2 + y^2/2)", 2), ("norm([x, y]) + 1000*x - 7*y", 1),
                                ("norm([x + y, 1e-4*(x - y)])", 1 / 4e-8), ("1e-9*hypot(x, y)",
                                                                            1e36)]:
            run = self.solve(support_function=formula, target_accuracy=1e-8)
            self.assertEqual(run["cells_used"], "hypercube")
            self.assertLess(abs(run["eigenvalue"] - factor * known.DISK), run["error_estimate"])

    def test_polytopes_are_recognized(self):
        for formula, invariant, volume in [("abs(x) + abs(x + 2*y)", known.SQUARE, 8),
                                           ("max(0, x, y)", known.TRIANGLE, 0.5),
                                           # On its kinks, the terms take different sides.
                                           ("2*max(0, x) - abs(x) + abs(x) + abs(y)", known.SQUARE,
                                            4),
                                           ("max(0, x, y, 1e-3*z + 0.3*x)", known.TETRAHEDRON,
                                            1e-3 / 6)]:
            run = self.solve(support_function=formula)
            self.assertEqual(run["cells_used"], "flags")
            self.assertClose(run["volume"], volume, 1e-12)
            self.assertHolds(run, invariant)

    @long
    def test_a_disk_plus_a_segment(self):
        other = self.solve(**level_set("max(abs(x) - 1, 0)^2 + y^2 - 1"), target_accuracy=1e-8)
        for settings in [{}, {"ranks": 2}, {"cells": "hypercube", "target_accuracy": 1e-3}]:
            run = self.solve(support_function=STADIUM, **settings)
            self.assertAgree(run, other)
        self.assertClose(self.solve(support_function=STADIUM)["volume"], 4 + pi, 1e-7)

    def test_the_reuleaux_triangle(self):
        run = self.shipped("reuleaux")
        self.assertClose(run["volume"], (pi - math.sqrt(3)) / 2, 1e-7)
        self.assertAgree(run, self.solve(**level_set(
            "max(x^2 + y^2, (x - 1)^2 + y^2, (x - 1/2)^2 + (y - sqrt(3)/2)^2) - 1")))

    @long
    def test_solids(self):
        for formula, invariant, volume in [
                (f"{BALL} + abs(z)", known.CAPSULE, 10 * pi / 3),
                (f"max({BALL} + x, {BALL} - x)", known.CAPSULE, 10 * pi / 3),
                (f"0.2*{BALL} + 0.8*(abs(x) + abs(y) + abs(z))", known.ROUNDED_CUBE, None),
                ("norm([x, y]) + abs(z)", known.CYLINDER, 2 * pi),
                (moved("max(norm([x, y]), z)", 1).replace("*2)", "*0)"), known.CONE, None)]:
            with self.subTest(formula):
                run = self.solve(support_function=formula, target_accuracy=2e-5)
                self.assertHolds(run, invariant, 5e-7)
                self.assertClose(run["volume"], volume or run["volume"], 2e-6)

    @long
    def test_the_meissner_body_has_its_volume(self):
        self.assertClose(self.shipped("meissner", target_accuracy=1e-4)["volume"],
                         pi * (2 / 3 - math.sqrt(3) / 4 * math.acos(1 / 3)), 1e-5)

    def test_a_zonotope(self):
        generator = random.Random(0)
        segments = [[generator.gauss(0, 1) for _ in range(3)] for _ in range(8)]
        sums = [[sum(v[axis] * (1 if k >> i & 1 else -1) for i, v in enumerate(segments))
                 for axis in range(3)] for k in range(2 ** len(segments))]
        run = self.solve(support_function=" + ".join("abs(%r*x + %r*y + %r*z)" % tuple(v)
                                                     for v in segments), target_accuracy=1e-4)
        other = self.solve(**polytope(sums), convex_hull=True, target_accuracy=1e-4)
        self.assertClose(run["volume"], other["volume"], 1e-12)
        self.assertAgree(run, other)

    def test_bounds(self):
        for formula, value, width in [("norm([x + y, y]) + 5*x", known.DISK, 2e-3),
                                      ("abs(x) + abs(y)", known.SQUARE / 16, 2e-3),
                                      ("norm([x, y]) + abs(z)", known.CYLINDER / 4 / pi ** 2, 0.1)]:
            run = self.solve(support_function=formula, bounds=width, target_accuracy=1e-3)
            self.assertTrue(run["lower_bound"] < value < run["upper_bound"], run.screen)
            self.assertEqual(run["proof_assumes"],
                             ["the support function is convex and of degree 1"])
            self.assertIn("proved if the support function is convex", run.screen)

    def test_a_restart_and_the_listing(self):
        whole = self.solve(support_function=STADIUM, directory="whole")
        self.expect(3, support_function=STADIUM, cells="lattice", maximum_cycles=2)
        again = self.solve("empty.prm", "--restart", support_function=STADIUM, ranks=2)
        self.assertClose(again["eigenvalue"], whole["eigenvalue"], 1e-8)
        self.refused("another problem", "empty.prm", "--restart", support_function=STADIUM + "/2")
        self.assertEqual(self.solve("whole/parameters.prm")["eigenvalue"], whole["eigenvalue"])

    def test_what_is_no_support_function_is_refused(self):
        for pattern, formula in [
                (r"not of degree 1.*at \(.*r\*norm", "1 + abs(x) + abs(y)"),
                ("not of degree 1", "x^2 + y^2"), ("only to", "sqrt(x^2 + y^2 + 1e-12)"),
                (r"not convex near the direction \(", "norm([x, y]) - 0.01*abs(x)"),
                ("not convex near", f"min({BALL}, 0.7*(abs(x) + abs(y) + abs(z)))"),
                ("not convex near", "norm([x, y]) + (x^3 - 3*x*y^2)/(x^2 + y^2)/7.9"),
                ("not convex near", "-norm([x, y])"), ("not finite in the direction", "sqrt(x*y)"),
                ("flat", "abs(x + y)"), ("flat", "x"), ("flat", "norm([x - z, y + z])"),
                ("cannot read", "norm([x, y]")]:
            with self.subTest(formula):
                self.refused("Support function: .*" + pattern, support_function=formula)
        self.refused("it is empty", shape="support function")
        self.refused("different shapes", support_function=STADIUM, level_set="x^2 + y^2 < 1")


class HalfSpaces(Bodies):
    TRIANGLE = [(-1, 0, 0), (0, -1, 0), (1, 1, 1)]

    def test_as_people_type_and_save_them(self):
        tables = ["-1 0 0\n0 -1 0\n1 1 1\n", "a,b,c\n-1,0,0\n0,-1,0\n1,1,1\n",
                  "\ufeffx;y;b\r\n-1;0;0\r\n0;-0,5;0\r\n0,5;0,5;0,5\r\n",
                  "b\ta1\ta2\n0\t-1\t0\n0\t0\t-1\n1\t1\t1\n",
                  ",0,1,2\n0,-1,0,0\n1,0,-1,0\n2,1,1,1\n",
                  "id,normal_x,normal_y,offset\n1,-1,0,0\n2,0,-1,0\n3,1,1,1\n",
                  "# rows\n1 1 1\n-1.0 0.0 0.0\n0.0 -1.0 0.0\n",
                  "H-representation\nbegin\n3 3 integer\n0 1 0\n0 0 1\n1 -1 -1\nend\n"]
        files = [self.write(f"rows {k}.txt", table).name for k, table in enumerate(tables)]
        for rows in [points(self.TRIANGLE), "[[-1, 0, 0], [0, -1, 0], [1e9, 1e9, 1e9], [1, 0, 5]]",
                     "-1 0 0; 0 -1 0; 1/sqrt(2) 1/sqrt(2) sqrt(1/2)", *files]:
            with self.subTest(rows):
                run = self.solve(half_spaces=rows)
                self.assertClose(run["volume"], 0.5, 1e-14)
                self.assertHolds(run, known.TRIANGLE)
        self.write("wide.csv", "w,p,q,r\n7,0,-1,0\n7,0,0,-1\n8,1,1,1\n")
        self.assertClose(self.solve(half_spaces="wide.csv", columns="q, r, p")["volume"], 0.5,
                         1e-14)

    def test_a_solid_with_its_listing_restart_and_bounds(self):
        rows = points([(a, b, c, 0.1) for a in (1, -1) for b in (1, -1) for c in (1, -1)])
        run = self.solve(half_spaces=rows, target_accuracy=1e-4, bounds=0.2, ranks=2)
        self.assertEqual(run["dimension"], 3)
        self.assertIn("8 faces, 12 edges, 6 vertices", run.screen)
        exact = known.OCTAHEDRON / (4e-3 / 3) ** 2
        self.assertTrue(run["lower_bound"] < exact < run["upper_bound"])
        self.assertHolds(self.solve("out/parameters.prm", directory="again"), known.OCTAHEDRON)
        self.assertHolds(self.solve("empty.prm", "--restart", half_spaces=rows), known.OCTAHEDRON)

    def test_refusals(self):
        for pattern, rows in [("unbounded.*missing sides", "1, 0, 1; 0, 1, 1; -1, 0, 1"),
                              ("change the signs", "-1, 0, 0; 0, -1, 0; 1, 1, -1"),
                              ("row 2 has 2 numbers", "1, 0, 1; 0, 1; -1, -1, 1"),
                              ("Level set", "x + y <= 1; x >= 0; y >= 0"),
                              ("holds points", ROOT / "prm" / "pyramid.off")]:
            self.refused("Half spaces: .*" + pattern, half_spaces=rows)
        rows = points(self.TRIANGLE)
        self.refused("Dimension = 3", half_spaces=rows, dimension=3)
        self.refused("Give one", half_spaces=rows, vertices="0, 0; 1, 0; 0, 1")
        self.refused("Give one", half_spaces=rows, vertices="0, 0; 1, 0; 0, 1", shape="polytope")
        self.refused("Give the Vertices", half_spaces=rows, vertex_gradient=True)

    def test_other_words_are_answered_with_the_way_to_say_them(self):
        for word, way in [("Polar", "Level set' h < 1"), ("Inequalities", "Half spaces"),
                          ("Minkowski sum", "Support function")]:
            self.write("word.prm", f"subsection Domain\nset {word} = 1\nend\n")
            self.refused(f"no entry '{word}'.*{way}", "word.prm")


if __name__ == "__main__":
    main()
