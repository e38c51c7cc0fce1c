"""On the lattice: the Dirichlet problem, the paper's Algorithm 1, and powers of |u|."""
import math
import random
import sys

import references as known
from harness import ROOT, Case, arrays, long, main, regular_polygon
from solids import FORMULAS, level_set, on_sphere, polytope

sys.path.insert(0, str(ROOT / "tests/references"))
import radial  # noqa: E402

MANY_FACES = polytope(on_sphere(60, 3, random.Random(0)))


class Dirichlet(Case):
    def dirichlet(self, *flags, status=0, **settings):
        return self.expect(status, "empty.prm", *flags,
                           **{"problem": "dirichlet", "cells": "lattice", **settings})

    @long
    def test_other_boundary_values_on_a_solid_end_early_unless_u_is_smooth(self):
        solid = dict(polytope(on_sphere(12, 3, random.Random(0))), problem="dirichlet")
        rough = self.expect(3, boundary_values="exp(x)", **solid)
        self.assertIn("observed rate", rough["reason"])
        self.assertLess(len(rough.table("cycles")), 3)
        bowl = "exp((x^2 + y^2 + z^2)/2)"
        smooth = self.solve(boundary_values=bowl, exact_solution=bowl, **solid,
                            right_hand_side=f"(1 + x^2 + y^2 + z^2)*{bowl}^3")
        self.assertLess(float(smooth.table("cycles")[-1]["l2_error"]), 1e-6)

    def test_the_depth_of_the_square(self):
        run = self.dirichlet(shape="square", target_accuracy=1e-4)
        self.assertClose(-run["minimum"], known.SQUARE_DEPTH, 2e-6)
        self.assertLess(math.dist(run["minimum_point"], (0.5, 0.5)), 1e-4)

    @long
    def test_the_depths_of_the_cube_and_the_ball(self):
        for shape, depth in [("cube", known.CUBE_DEPTH), ("ball", 0.5)]:
            self.assertClose(-self.dirichlet(shape=shape, target_accuracy=1e-3)["minimum"], depth,
                             2e-5)

    def test_estimates_hold_for_known_solutions(self):
        square = "(x^2 + y^2)"
        for settings in [
                dict(right_hand_side=f"(1 + {square})*exp({square})",
                     boundary_values="exp(1/2) + x",
                     exact_solution=f"exp({square}/2) + x"),
                dict(right_hand_side=f"4*exp(u - y - {square})", boundary_values="1 + y",
                     exact_solution=f"{square} + y", ranks=2),
                dict(right_hand_side=f"max(1 - 0.2/sqrt{square}, 0)", boundary_values="0.32",
                     exact_solution=f"max(sqrt{square} - 0.2, 0)^2/2"),
                dict(semi_axes="3, 0.1", right_hand_side="400/9", boundary_values="x^2/9 + 100*y^2",
                     exact_solution="x^2/9 + 100*y^2")]:
            with self.subTest(**settings):
                run = self.dirichlet(target_accuracy=3e-4, **settings)
                self.assertLess(run["l2_error"], run["error_estimate"])
                self.assertLess(run["error_estimate"], 10 * run["l2_error"])

    def test_a_tilt_moves_the_minimum_and_is_in_the_pictures(self):
        for tilt, place, least in [(0.5, -0.5, 1.375), (3, -1, -1)]:
            run = self.dirichlet(boundary_values=f"2 + {tilt}*x", target_accuracy=1e-3,
                                 iterates="final")
            self.assertLess(math.dist(run["minimum_point"], (place, 0)), 1e-3)
            self.assertAlmostEqual(run["minimum"], least, delta=1e-5)
            self.assertAlmostEqual(max(arrays(run.steps()[-1])["u"]), 2 + tilt, delta=1e-2)

    def test_no_curvature_and_too_much(self):
        run = self.dirichlet(shape="triangle", right_hand_side="0", boundary_values="1 - x")
        self.assertAlmostEqual(run["minimum"], 0, delta=1e-14)
        self.assertIn("may be no solution",
                      self.dirichlet(status=3, right_hand_side="9*exp(-u)")["reason"])

    def test_the_initial_function_picks_the_branch(self):
        """det D²u = λ exp(−u) has a second solution on the disk, beyond the turning point."""
        eigenvalue, least = radial.by_shooting(lambda r, v: math.exp(v), norm=4, guess=(3, 4.3))
        settings = dict(right_hand_side=f"{eigenvalue!r}*exp(-u)", target_accuracy=1e-3)
        self.assertGreater(self.dirichlet(**settings)["minimum"], least / 2)
        for depth in (3.7, 4.4, 5.1):
            run = self.dirichlet(initial_function=f"{depth}*(x^2 + y^2 - 1)", **settings)
            self.assertClose(run["minimum"], least, 1e-3)

    def test_a_restart_on_other_ranks(self):
        settings = dict(shape="tetrahedron", boundary_values="x/20", sample_points="0.2, 0.2, 0.3")
        whole = self.dirichlet(target_accuracy=5e-3, directory="whole", **settings)
        self.dirichlet(status=3, maximum_cycles=2, **settings)
        for ranks in (2, 1):
            again = self.dirichlet("--restart", target_accuracy=5e-3, ranks=ranks, **settings)
            self.assertClose(again["minimum"], whole["minimum"], 1e-4)
            self.assertClose(again["error_estimate"], whole["error_estimate"], 0.05)
            self.assertClose(*(float(run.table("samples")[0]["u_error"]) for run in (again, whole)),
                             0.5)

    @long
    def test_auto_takes_it_for_solids_and_gives_up_a_hopeless_target(self):
        capsule = self.dirichlet(**level_set(FORMULAS["capsule"]), cells="auto",
                                 target_accuracy=5e-3)
        self.assertEqual(capsule["cells_used"], "lattice")
        run = self.dirichlet(status=3, **MANY_FACES, cells="auto")
        self.assertEqual(run["cells_used"], "lattice")
        self.assertRegex(run["reason"], "cannot be reached.*Target accuracy = [\\d.e-]+ can")
        self.assertLess(run["unknowns"], 100000)

    def test_other_data_stay_with_meshes(self):
        self.refused("Boundary values.*affine", problem="dirichlet", cells="lattice",
                     shape="square", boundary_values="max(0, x + y - 1.99)")
        self.refused("Right hand side.*gradient", problem="dirichlet", cells="lattice",
                     right_hand_side="1 + ux^2")
        self.refused("no mesh reaches.*affine", problem="dirichlet", boundary_values="exp(x)",
                     **MANY_FACES)
        self.assertFalse((self.directory / "out" / "solution").exists())


class Algorithm1(Case):
    BODY = dict(shape="tetrahedron", cells="lattice", strategy="none", initial_refinements=2,
                tolerance=1e-9)

    def test_inexact_and_exact_steps_agree(self):
        runs = [self.solve(**self.BODY, **settings, directory=str(k)) for k, settings in enumerate([
            {}, {"acceleration": "none"}, {"method": "aki"}, {"acceleration": "none", "ranks": 2}])]
        for run in runs[1:]:
            self.assertClose(run["eigenvalue"], runs[0]["eigenvalue"], 1e-12)
        inexact, exact = (run.table("iterations") for run in runs[1:3])
        self.assertEqual({row["step"] for row in exact}, {"aki"})
        self.assertEqual({row["conditions_held"] for row in exact + inexact[:3]}, {"true"})
        self.assertLess(*(sum(int(row["inner_iterations"]) for row in rows)
                          for rows in (inexact, exact)))
        # The quotient of exact steps falls, as Abedin and Kitagawa have proved.
        quotients = [float(row["eigenvalue"]) for row in exact[:5]]
        self.assertEqual(quotients, sorted(quotients, reverse=True))

    def test_a_smaller_tolerance_takes_more_inner_steps(self):
        counts = [int(self.solve(**self.BODY, method="aki", inner_tolerance=xi)
                      .table("iterations")[0]["inner_iterations"]) for xi in (0.3, 1e-3, 1e-10)]
        self.assertTrue(counts[0] < counts[1] < counts[2], counts)

    def test_it_reaches_a_target_and_restarts(self):
        settings = dict(shape="square", cells="lattice", acceleration="none")
        self.expect(3, maximum_cycles=2, **settings)
        run = self.solve("empty.prm", "--restart", ranks=2, **settings)
        self.assertLess(abs(run["eigenvalue"] - known.SQUARE), run["error_estimate"])


class Powers(Case):
    def check_against_shooting(self, dimension, powers, target):
        for p in powers:
            guess = (3 + 2 * min(p, 4), 1.1) if dimension == 2 else (12 + 5 * min(p, 4), 1.2)
            exact, _ = radial.by_shooting(lambda r, v: abs(v) ** p, dimension, guess=guess)
            run = self.solve(dimension=dimension, source=f"abs(u)^{p}", cells="lattice",
                             target_accuracy=target)
            self.assertLess(abs(run["eigenvalue"] - exact), run["error_estimate"], p)

    def test_the_disk(self):
        self.check_against_shooting(2, (0, 0.5, 10), 3e-4)

    @long
    def test_the_ball(self):
        self.check_against_shooting(3, (0, 1, 6, 10), 2e-3)

    @long
    def test_a_large_power_on_many_sides(self):
        run = self.solve(**polytope(regular_polygon(20)), source="abs(u)^10")
        # It is nearly the disk of area 1, and at this power λ goes with the square of the area.
        disk, _ = radial.by_shooting(lambda r, v: abs(v) ** 10, guess=(11, 1.1))
        self.assertClose(run["eigenvalue"], disk / math.pi ** 2, 2e-2)


if __name__ == "__main__":
    main()
