"""The solution at the user's points."""
import itertools
import math
import random
import statistics
from math import pi

from harness import Case, long, main, points


class Samples(Case):
    def sample(self, places, **settings):
        self.write("points.csv", "\n".join(",".join(map(repr, place)) for place in places))
        run = self.solve(sample_points="points.csv", **settings)
        rows = [list(map(float, row.values())) for row in run.table("samples")]
        dimension = len(places[0])
        self.assertEqual([tuple(row[:dimension]) for row in rows], list(map(tuple, places)))
        return [row[dimension:2 * dimension + 1] for row in rows]

    def compare(self, places, solution, accuracy, slope_accuracy, **settings):
        for place, found in zip(places, self.sample(places, **settings)):
            wanted = solution(place)
            if wanted is None:
                self.assertTrue(all(map(math.isnan, found)), (place, found))
            else:
                self.assertLess(abs(found[0] - wanted[0]), accuracy, place)
                self.assertLess(math.dist(found[1:], wanted[1:]), slope_accuracy, place)

    @long
    def test_boxes_with_their_corners_and_edges(self):
        def eigenfunction(place):
            if not all(0 <= x <= side for x, side in zip(place, sides)):
                return None
            scale = -math.prod(math.sqrt(2 / side) for side in sides)
            waves = [(math.sin(pi * x / side), pi / side * math.cos(pi * x / side))
                     for x, side in zip(place, sides)]
            return [scale * math.prod(wave[k == axis] for k, wave in enumerate(waves))
                    for axis in range(-1, len(sides))]

        shares = (-1e-6, 0, 1e-12, 1e-7, 0.013, 0.25, 0.5, 0.71, 1)
        single = dict(strategy="none", degree=7, initial_refinements=0)
        for sides, accuracy, settings in [
                ((2, 1), 1e-7, dict(corner_cells="flags", ranks=3, target_accuracy=1e-10)),
                ((2, 1), 1e-7, dict(corner_cells="collapsed", target_accuracy=1e-10)),
                ((2, 1), 1e-7, dict(corner_cells="regular", ranks=2, target_accuracy=1e-10)),
                ((1, 2, 1), 1e-3, dict(corner_cells="flags", **single)),
                ((1, 2, 1), 1e-4, dict(corner_cells="collapsed", **single))]:
            with self.subTest(sides=sides, **settings):
                places = list(itertools.product(*([s * side for s in shares] for side in sides)))
                self.compare(places, eigenfunction, accuracy, 100 * accuracy, shape="box",
                             dimension=len(sides), side_lengths=points([sides]), hessian_order=1,
                             tolerance=1e-9, **settings)

    def test_the_boundary_is_that_of_the_shape_and_not_of_its_mesh(self):
        def paraboloid(place):
            level = sum((x / axis) ** 2 for x, axis in zip(place, axes)) - 1
            return None if level > 1e-12 else [
                level / 2 + place[0], *(x / axis ** 2 + (k == 0)
                                        for k, (x, axis) in enumerate(zip(place, axes)))]

        generator = random.Random(0)
        for axes, accuracy, settings in [((2, 0.5), 1e-8, dict(target_accuracy=1e-9)),
                                         ((1, 2, 3), 1e-5, dict(ranks=2, target_accuracy=1e-5)),
                                         ((1, 1), 2e-3, dict(cells="simplex", ranks=2))]:
            places = []
            for radius in [1, 1 + 1e-7, 1 - 1e-7, 1e3, 0, 0.1, 0.3, 0.55, 0.8, 0.97] * 30:
                direction = [generator.gauss(0, 1) for _ in axes]
                places.append([radius * axis * x / math.hypot(*direction)
                               for x, axis in zip(direction, axes)])
            with self.subTest(axes=axes):
                self.compare(places, paraboloid, accuracy, 100 * accuracy, problem="dirichlet",
                             dimension=len(axes), semi_axes=points([axes]), boundary_values="x",
                             right_hand_side=math.prod(axes) ** -2, **settings)

    def test_affine_boundary_values_on_flag_cells(self):
        centre, side = self.sample([(0.5, 0.5), (1, 0.3)], shape="square", problem="dirichlet",
                                   boundary_values="1 + 2x")
        # The depth is 2G/π², with Catalan's constant G.
        self.assertLess(math.dist(centre, (2 - 0.18561343635539, 2, 0)), 1e-5)
        self.assertAlmostEqual(side[0], 3, delta=1e-12)

    def test_hessians_and_estimates_on_every_scheme(self):
        """u = exp(r²/2) + x on the disk, and the Laplacian's first eigenfunction on a square."""
        def bowl(x, y):
            e = math.exp((x * x + y * y) / 2)
            return e + x, (x * e + 1, y * e), ((1 + x * x) * e, x * y * e, (1 + y * y) * e)

        def wave(x, y):
            (a, b), (c, d) = ((math.sin(pi * t), math.cos(pi * t)) for t in (x, y))
            return (-2 * a * c, (-2 * pi * b * c, -2 * pi * a * d),
                    (2 * pi * pi * a * c, -2 * pi * pi * b * d, 2 * pi * pi * a * c))

        generator = random.Random(1)
        in_disk = [(r * math.cos(t), r * math.sin(t)) for r, t in (
            (math.sqrt(generator.random()), generator.uniform(0, 7)) for _ in range(500))]
        in_square = [(generator.random(), generator.random()) for _ in range(500)]
        on_disk = dict(problem="dirichlet", right_hand_side="(1 + x^2 + y^2)*exp(x^2 + y^2)",
                       boundary_values="exp(1/2) + x")
        for solution, places, curvature, settings in [
                (bowl, in_disk, 1e-4, dict(on_disk, ranks=2)),
                (bowl, in_disk, 1e-2,
                 dict(on_disk, cells="lattice", target_accuracy=2e-4, ranks=2)),
                (bowl, in_disk, 0.1, dict(on_disk, cells="simplex")),
                (wave, in_square, 1e-4,
                 dict(shape="square", hessian_order=1, corner_cells="flags"))]:
            with self.subTest(**settings):
                rows = self.solve(sample_points=points(places), sample_hessian=True,
                                  **settings).table("samples")
                self.assertEqual(list(rows[0]),
                                 "x y u ux uy u_error gradient_error uxx uxy uyy".split())
                ratios, misses = ([], []), []
                for place, row in zip(places, rows):
                    u, gradient, hessian = solution(*place)
                    found = list(map(float, row.values()))[2:]
                    ratios[0].append(found[3] / abs(found[0] - u))
                    ratios[1].append(found[4] / math.dist(found[1:3], gradient))
                    misses.append(math.dist(found[5:], hessian) / math.hypot(*hessian))
                self.assertLess(statistics.median(misses), curvature)
                for ratio in ratios:
                    self.assertGreater(sorted(ratio)[len(ratio) // 20], 1)
                    self.assertLess(statistics.median(ratio), 30)

    @long
    def test_no_finite_slope_is_trusted_on_a_steep_face(self):
        """Near a side u_yy goes like x, and so u_xx like f/x. The slope is unbounded for f = 1,
        and bounded for |u|."""
        def slopes(**settings):
            rows = self.solve(shape="square", sample_points="0, 0.4; 1e-8, 0.4; 0.1, 0.4",
                              **settings).table("samples")
            return [(float(row["ux"]), float(row["gradient_error"])) for row in rows]

        tight = slopes(problem="dirichlet", target_accuracy=1e-9)
        for settings in [dict(corner_cells="flags"), dict(corner_cells="collapsed"),
                         dict(cells="lattice", ranks=2)]:
            with self.subTest(**settings):
                on, near, inside = slopes(problem="dirichlet", target_accuracy=1e-3, **settings)
                self.assertGreater(on[1], 1e6)
                self.assertTrue(0.5 < abs(near[0] - tight[1][0]) < near[1], near)
                self.assertLess(inside[1], 0.02)
        self.assertLess(slopes(source="abs(u)")[0][1], 0.01)

    def test_the_minimum_point(self):
        """An affine map permutes the vertices of a triangle, so u is least at the centroid."""
        for accuracy, settings in [(1e-4, {}), (1e-4, dict(cells="lattice", ranks=2)),
                                   (1e-4, dict(corner_cells="collapsed", ranks=3)),
                                   (0.1, dict(cells="simplex"))]:
            run = self.solve(vertices="1, 1; 4, 1; 1, 2.5", **settings)
            self.assertLess(math.dist(run["minimum_point"], (2, 1.5)), accuracy, settings)

    def test_the_listing_repeats_the_run(self):
        self.write("input/a.prm", "subsection Output\nset Sample points = p (1).txt\nend\n")
        self.write("input/p (1).txt", "\ufeffy;x\r\n0,5;0\r\n0;0\r\n")
        first = self.solve("input/a.prm").table("samples")
        self.assertEqual([row["y"] for row in first], ["0.5", "0"])
        again = self.solve("out/parameters.prm", directory="again")
        self.assertEqual(again.table("samples"), first)
        self.assertEqual(len(self.shipped("samples").table("samples")), 5)
        self.assertEqual(len(self.solve(sample_points="0.1, 0.2").table("samples")), 1)
        self.assertFalse((self.solve().out / "samples.csv").exists())

    def test_no_table_of_the_users_is_lost(self):
        table = self.write("out/samples.csv", "x,y\n0,0\n0,0.5\n")
        self.refused("overwrite your file", sample_points="out/samples.csv")
        self.refused("overwrite your file", sample_points="0, 0")
        self.solve()
        self.assertEqual(table.read_text(), "x,y\n0,0\n0,0.5\n")

    def test_bad_points(self):
        self.refused("Sample points: point 2 has 3 coordinates", sample_points="0, 0; 0, 0, 0")
        self.refused("Sample points.*missing.csv", sample_points="missing.csv")
        self.write("bad.csv", "0,0\n0,O.5\n1,0\n")
        self.refused("Sample points.*bad.csv.*line 2", sample_points="bad.csv")


if __name__ == "__main__":
    main()
