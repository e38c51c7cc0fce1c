"""The lattice: known values, flag cells as a second opinion, when it is chosen, and its files.

SOLIDS=FIRST:LAST and BODIES=FIRST:LAST pick other random cases, and TARGET another accuracy for the
first. TIGHT=1 adds tighter targets.
"""
import itertools
import math
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy

import references as known
from harness import Case, arrays, long, main, points, regular_polygon, seeds
from solids import BALL, FORMULAS, level_set, moved, on_sphere, polytope, random_solid

TIGHT = bool(os.environ.get("TIGHT"))
CORNERS = list(itertools.product((0, 1), repeat=3))
CAPSULE = level_set(FORMULAS["capsule"])
MANY_FACES = polytope(on_sphere(40, 3, random.Random(0)))


def invariant(run):
    """λ|Ω|² and its estimate."""
    return run["eigenvalue"] * run["volume"] ** 2, run["error_estimate"] * run["volume"] ** 2


class LatticeCase(Case):
    def on_lattice(self, target, **settings):
        run = self.solve(cells="lattice", target_accuracy=target, **settings)
        self.assertEqual(run["cells_used"], "lattice")
        self.assertLessEqual(run["error_estimate"], target * run["eigenvalue"])
        return run

    def assertAgree(self, first, second):
        (a, error_of_a), (b, error_of_b) = invariant(first), invariant(second)
        self.assertLessEqual(abs(a - b), error_of_a + error_of_b)


class Values(LatticeCase):
    def check(self, exact, known_to, target, settings):
        """Every cycle must be within its estimate of λ|Ω|² = exact (1 ± known_to)."""
        with self.subTest(exact):
            run = self.on_lattice(target, **settings)
            factor = run["volume"] ** 2
            for row in run.table("cycles")[2:]:
                self.assertLessEqual(abs(float(row["eigenvalue"]) * factor - exact),
                                     float(row["error_estimate"]) * factor + known_to * exact, row)

    @long
    def test_plane_shapes(self):
        for exact, known_to, settings in [
                (known.DISK * math.pi ** 2, 0, {"semi_axes": "3, 0.01"}),
                (known.SQUARE, 1e-10, {"shape": "box"}),
                (known.TRIANGLE, 1e-10, polytope(regular_polygon(3))),
                (known.REGULAR_100_GON, 5e-9, polytope(regular_polygon(100))),
                (known.HALF_DISK, 1e-9, level_set(moved("max(x^2 + y^2 - 1, -y)", 1))),
                (known.ROUNDED_SQUARE, 2e-7,
                 level_set("max(abs(x) - 0.9, 0)^2 + max(abs(y) - 0.9, 0)^2 - 0.01"))]:
            self.check(exact, known_to, 1e-8 if TIGHT else 1e-7, settings)

    @long
    def test_solids(self):
        for exact, known_to, settings in [
                (known.BALL * (4 * math.pi / 3) ** 2, 0, {"shape": "ball"}),
                (known.CUBE, 1e-9, {"shape": "cuboid", "side_lengths": "1, 20, 0.1"}),
                (known.TETRAHEDRON, 1e-9, {"shape": "tetrahedron"}),
                (known.OCTAHEDRON, 1e-9, level_set("abs(x) + abs(y) + abs(z) - 1")),
                (known.SQUARE_PYRAMID, 1e-8, polytope(CORNERS[::2] + [(0.2, 0.9, 3)])),
                (known.CYLINDER, 1e-8, level_set(moved("max(x^2 + y^2 - 1, abs(z) - 1)", 1))),
                (known.CONE, 1e-7, level_set("x^2 + y^2 < z^2 && 0 < z < 1")),
                (known.HALF_BALL, 1e-7, level_set(f"max({BALL}, -z)")),
                (known.CAPSULE, 5e-7, CAPSULE),
                (known.ROUNDED_CUBE, 5e-7, level_set(moved(FORMULAS["rounded cube"], 2))),
                (known.SUPERELLIPSOID_30, 1e-5,
                 {"shape": "superellipsoid", "dimension": 3, "exponent": 30})]:
            self.check(exact, known_to, 1e-5 if TIGHT else 2e-4, settings)

    def test_polytopes_with_points_on_their_faces_or_thousands_of_vertices(self):
        def turned(vertices):
            return polytope([(0.6 * x + 0.8 * y + 100, 0.8 * x - 0.6 * y, z + 0.3 * x)
                             for x, y, z in vertices])

        grid = [[k / 7 for k in point] for point in itertools.product(range(8), repeat=3)
                if {0, 7} & set(point)]
        self.check(known.CUBE, 1e-9, 1e-3, turned(grid))
        # Its base is within 1e-5 of a disk.
        cone = [(*vertex, 0) for vertex in regular_polygon(1500)] + [(0, 0, 1)]
        self.check(known.CONE, 1e-5, 1e-3, turned(cone))

    @long
    def test_formulas_that_hide_their_kinks(self):
        """Each is a half ball, whose volume is 2π/3."""
        for formula in ("0 < z < sqrt(1 - x^2 - y^2)", f"{BALL} + 0*sqrt(z)",
                        f"if(z > 0, {BALL}, 1)", f"max({BALL}, -z)^3",
                        f"{BALL} - z + sqrt(({BALL})^2 + 2*z*({BALL}) + z*z + 1e-14)"):
            with self.subTest(formula):
                run = self.on_lattice(1e-3, **level_set(formula))
                value, error = invariant(run)
                self.assertLess(abs(value - known.HALF_BALL), error)
                self.assertClose(run["volume"], 2 * math.pi / 3, error / value / 2)

    @long
    def test_sources(self):
        for source, exact in known.DISK_BY_SOURCE.items():
            with self.subTest(source):
                run = self.on_lattice(1e-5, source=source)
                for row in run.table("cycles")[2:]:
                    self.assertLess(abs(float(row["eigenvalue"]) - exact),
                                    float(row["error_estimate"]))

    def test_sources_that_vanish_in_part_or_not_on_the_boundary(self):
        for source in ("max(x, 0)^3 u^2", "1"):
            self.assertAgree(self.on_lattice(1e-3, source=source),
                             self.solve(cells="hypercube", target_accuracy=1e-4, source=source))

    def test_a_source_on_a_solid(self):
        settings = {"shape": "tetrahedron", "source": "(1 + x) abs(u)^2", "norm": 2}
        self.assertAgree(self.on_lattice(1e-3, **settings),
                         self.solve(corner_cells="flags", target_accuracy=1e-4, **settings))

    def test_errors_of_u_fall_like_h_squared(self):
        rows = self.on_lattice(1e-6, semi_axes="2, 1").table("cycles")
        self.assertAlmostEqual(float(rows[-1]["l2_rate"]), 2, delta=0.3)
        # From the radial power series.
        self.assertClose(float(rows[-1]["minimum"]), -1.0627767799 / math.sqrt(2), 1e-5)


class SecondOpinion(LatticeCase):
    @long
    def test_flag_cells_agree_on_random_bodies(self):
        for seed in seeds("BODIES", "0:6"):
            generator = random.Random(seed)
            cut = "%.3f*x + %.3f*y + %.3f*z" % tuple(on_sphere(1, 3, generator)[0])
            settings, target = [
                (polytope(on_sphere(generator.randint(3, 12), 2, generator)), 1e-7),
                (polytope(on_sphere(generator.randint(4, 6), 3, generator)), 1e-4),
                (level_set(f"max({BALL}, {cut} - {generator.uniform(0, 0.7):.3f})"), 1e-4)
            ][seed % 3]
            with self.subTest(seed=seed):
                flags = self.solve(corner_cells="flags", target_accuracy=target, **settings)
                self.assertEqual(flags["cells_used"], "flags")
                self.assertAgree(flags, self.on_lattice(target, **settings))

    @long
    def test_random_solids_agree_with_an_affine_image(self):
        target = float(os.environ.get("TARGET", 1e-3))
        for seed in seeds("SOLIDS", "0:6"):
            with self.subTest(seed=seed):
                runs = [self.solve(target_accuracy=target, **solid) for solid in random_solid(seed)]
                print(seed, *("{:.5f} ± {:.1e}".format(*invariant(run))
                              + f" on {run['cells_used']} in {run['seconds']['total']:.1f} s;"
                              for run in runs), flush=True)
                self.assertAgree(*runs)

    @long
    def test_estimates_hold_on_seeds_that_they_were_not_fitted_to(self):
        script = Path(__file__).parents[1] / "benchmark" / "lattice_estimates.py"
        done = subprocess.run([sys.executable, script, "120:126"], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    @long
    def test_named_solids_agree_with_an_affine_image(self):
        for seed, name in enumerate(["spindle", "die", "oblique cylinder", "elliptope"]):
            with self.subTest(name):
                self.assertAgree(*(self.solve(target_accuracy=1e-4 if TIGHT else 1e-3,
                                              **level_set(formula))
                                   for formula in (FORMULAS[name], moved(FORMULAS[name], seed))))

    def test_a_mesh_is_honest_about_a_tip(self):
        spindle = level_set(FORMULAS["spindle"])
        self.assertAgree(self.solve(cells="hypercube", target_accuracy=3e-3, **spindle),
                         self.on_lattice(3e-4, **spindle))


class Choice(LatticeCase):
    def chosen(self, **settings):
        return self.solve("empty.prm", "--validate", **settings).text

    def test_auto_takes_the_lattice(self):
        for settings in [CAPSULE, MANY_FACES, level_set(FORMULAS["oblique cylinder"]),
                         level_set(FORMULAS["spindle"]), {**MANY_FACES, "source": "-u"},
                         {"shape": "superellipsoid", "dimension": 3, "exponent": 30},
                         polytope(on_sphere(400, 2, random.Random(0)))]:
            text = self.chosen(**settings)
            self.assertIn("Cells: lattice, since", text, settings)
            self.assertNotIn("Warning", text)

    def test_quick_bodies_keep_their_cells(self):
        for settings in [{}, {"shape": "ball"}, {"shape": "cube"}, polytope(regular_polygon(12)),
                         {"shape": "superellipsoid", "dimension": 3, "target_accuracy": 1e-3},
                         {"shape": "superellipsoid", "dimension": 3, "exponent": 8, "source": "1"},
                         level_set("x^4 + y^4 + z^4 - 1"), level_set(f"max({BALL}, -z)")]:
            self.assertNotIn("lattice", self.chosen(**settings), settings)

    @long
    def test_a_wish_for_other_cells_rules_it_out(self):
        for settings in [{"method": "inexact aki"}, {"poisson_solver": "amg"}, {"degree": 4},
                         {"acceleration": "none"}, {"cells": "hypercube"}, {"strategy": "global"},
                         {"corner_cells": "collapsed"}, {"hessian_order": 2},
                         {"problem": "dirichlet", "boundary_values": "x^2 + y^2 + z^2"},
                         {"stopping_rule": "published"}]:
            self.assertNotIn("lattice", self.chosen(**CAPSULE, **settings), settings)

    def test_what_it_cannot_do_is_refused(self):
        for pattern, settings in [
                ("Hessian order.*determinant", {"hessian_order": 1}), ("Degree", {"degree": 2}),
                ("Method", {"method": "splitting"}), ("Acceleration", {"acceleration": "newton"}),
                ("Strategy", {"strategy": "adaptive"}),
                ("Initial refinements.*Maximum unknowns", {"initial_refinements": 40}),
                ("Source.*negative", {"source": "u"})]:
            self.refused(pattern, cells="lattice", **settings)

    @long
    def test_it_takes_over_from_cells_that_fail(self):
        """The memory holds the first flag cells only."""
        for ranks in (1, 2):
            run = self.solve(shape="box", target_accuracy=1e-7, factorization_memory=1e-4,
                             ranks=ranks, iterates="every")
            self.assertRegex(run.text, "Cells: flags(.|\n)*Cells: lattice, since .* memory")
            self.assertEqual({row["cells_used"] for row in run.table("cycles")},
                             {"flags", "lattice"})
            self.assertLess(abs(run["eigenvalue"] - known.SQUARE), run["error_estimate"])
            self.assertEqual(len(run.steps()), run["outer_iterations"])

    def test_it_takes_over_from_cells_that_fall_behind(self):
        run = self.solve(target_accuracy=1e-7, **level_set(
            "max(abs(x) - 0.999, 0)^2 + max(abs(y) - 0.999, 0)^2 - 1e-6"))
        self.assertRegex(run.text, "Cells: flags(.|\n)*Cells: lattice, since the flag cells")
        self.assertEqual(run["cells_used"], "lattice")

    def test_an_unsolved_or_impossible_value_is_no_result(self):
        run = self.expect(3, shape="ball", cells="lattice", maximum_iterations=1)
        self.assertIsNone(run["eigenvalue"])
        self.assertIn("no result yet", run.text)
        # This mesh is so coarse that its value passes the disk's.
        run = self.expect(3, shape="superellipse", exponent=2.1, degree=2, initial_refinements=0,
                          maximum_cycles=1)
        value = float(run.table("cycles")[0]["eigenvalue"]) * run["volume"] ** 2
        self.assertGreater(value, 1.001 * known.DISK * math.pi ** 2)
        self.assertIsNone(run["eigenvalue"])


class Files(LatticeCase):
    @long
    def test_threads_change_nothing_and_ranks_only_the_rounding(self):
        for settings, target in [({"sample_points": "0, 0, 1.5", **CAPSULE}, 1e-4),
                                 ({"sample_points": "0.5, 0", "source": "exp(-u)"}, 1e-4),
                                 ({"sample_points": "0.5, 0"}, 2e-8)]:
            one = self.on_lattice(target, threads=1, **settings)
            samples = one.table("samples")
            threaded = self.on_lattice(target, threads=3, **settings)
            self.assertEqual((one["threads"], threaded["threads"]), (1, 3))
            self.assertEqual(samples, threaded.table("samples"))
            divided = self.on_lattice(target, ranks=3, iterates="final", **settings)
            self.assertEqual([file.suffix for file in divided.steps()], [".pvtu"])
            self.assertClose(float(divided.table("samples")[0]["u"]), float(samples[0]["u"]), 1e-5)
            for field in ("eigenvalue", "error_estimate", "volume", "minimum", "cg_iterations"):
                self.assertEqual(one[field], threaded[field], field)
            self.assertLess(abs(invariant(divided)[0] - invariant(one)[0]), invariant(one)[1] / 100)

    @long
    def test_threads_follow_the_cores_and_the_environment(self):
        def threads(**settings):
            return self.on_lattice(1e-3, **settings)["threads"]

        cores = os.sched_getaffinity(0)
        self.assertIn(threads(), range(1, len(cores) + 1))
        self.assertLessEqual(threads(ranks=2), max(len(cores) // 2, 1))
        for name in ("OMP_NUM_THREADS", "DEAL_II_NUM_THREADS"):
            with mock.patch.dict(os.environ, {name: "1"}):
                self.assertEqual((threads(), threads(threads=2)), (1, 2))
        self.addCleanup(os.sched_setaffinity, 0, cores)
        os.sched_setaffinity(0, {min(cores)})
        self.assertEqual(threads(), 1)
        self.assertEqual(self.solve(threads=2)["threads"], 1)
        self.refused("Threads.*1 to", threads=0)

    @long
    def test_a_long_run_says_how_long(self):
        for settings in [{"initial_refinements": 9, "strategy": "none", "maximum_seconds": 0.5},
                         {"target_accuracy": 3e-8, "maximum_seconds": 5}]:
            run = self.expect(3, cells="lattice", threads=1, **MANY_FACES, **settings)
            self.assertRegex(run.text, r"Expected: about \d+ (s|minutes)")
        self.assertNotIn("Expected", self.on_lattice(1e-3, **MANY_FACES).text)

    def test_the_pieces_of_a_thinned_picture_fill_a_solid(self):
        run = self.solve(shape="cuboid", side_lengths="1, 2, 3", cells="lattice", strategy="none",
                         initial_refinements=6, tolerance=1e-2, iterates="final", ranks=2)
        volumes, values = [], []
        for piece in run.steps()[0].parent.glob("*.vtu"):
            data = arrays(piece)
            corners = numpy.reshape(data[None], (-1, 3))[data["connectivity"]].reshape(-1, 4, 3)
            volumes.append(numpy.linalg.det(corners[:, 1:] - corners[:, :1]) / 6)
            values += data["u"]
            self.assertGreater(min(data["det_hessian"]), 0)
        self.assertEqual([len(part) > 0 and min(part) > 0 for part in volumes], [True, True])
        self.assertAlmostEqual(sum(map(sum, volumes)), 6)
        self.assertLess(sum(map(len, volumes)), 2 * run["unknowns"])
        self.assertClose(min(values), run["minimum"], 5e-3)

    def test_the_picture_covers_the_domain(self):
        run = self.on_lattice(1e-6, shape="box", side_lengths="3, 2", iterates="every")
        self.assertEqual(len(run.steps()), run["outer_iterations"])
        data = arrays(run.steps()[-1])
        z = [complex(x, y) for x, y in zip(data[None][::3], data[None][1::3])]
        areas = [((z[b] - z[a]).conjugate() * (z[c] - z[a])).imag / 2
                 for a, b, c in zip(*[iter(data["connectivity"])] * 3)]
        self.assertGreater(min(areas), 0)
        self.assertAlmostEqual(sum(areas), 6)
        self.assertEqual((len(data["indicator"]), max(data["u"])), (len(areas), 0))
        self.assertClose(min(data["u"]), run["minimum"], 1e-3)
        self.assertClose(max(data["det_hessian"]), known.SQUARE / 36 * min(data["u"]) ** 2, 2e-3)
        self.assertGreater(min(data["min_hessian_eigenvalue"]), 0)

    def test_samples_agree_with_flag_cells(self):
        places = points([(0.8, 0.3), (0.3, 0.2), (1.2, 0.02), (1.2, 0), (2, 0), (2, 1)])
        settings = {"sample_points": places, **polytope([(0, 0), (2, 0), (0.5, 1)])}
        *exact, outside = self.solve(target_accuracy=1e-9, **settings).table("samples")
        *found, also_outside = self.on_lattice(1e-7, **settings).table("samples")
        self.assertEqual(outside, also_outside)
        for number, (ours, theirs) in enumerate(zip(found, exact)):
            self.assertAlmostEqual(float(ours["u"]), float(theirs["u"]), delta=3e-4)
            for name in ("ux", "uy") if number < 2 else ():
                self.assertAlmostEqual(float(ours[name]), float(theirs[name]), delta=3e-3)

    def test_a_single_lattice(self):
        run = self.solve(shape="box", cells="lattice", strategy="none", initial_refinements=2)
        self.assertEqual((run["cycles"], run["error_estimate"]), (1, None))
        self.assertClose(run["eigenvalue"], known.SQUARE, 1e-3)

    def test_limits_give_the_best_result(self):
        for reason, settings in [("Maximum unknowns", {"maximum_unknowns": 3000}),
                                 ("Maximum cycles", {"maximum_cycles": 3}),
                                 ("observed rate", {"target_accuracy": 1e-13})]:
            run = self.expect(3, shape="cube", cells="lattice", **settings)
            self.assertIn(reason, run["reason"])
            self.assertLess(abs(run["eigenvalue"] - known.CUBE), run["error_estimate"])

    def test_a_restart_goes_on(self):
        expected = self.solve(target_accuracy=1e-4, **MANY_FACES)
        self.expect(3, maximum_iterations=2, iterates="every", **MANY_FACES)
        cycles = self.solve("empty.prm", "--restart", ranks=2, target_accuracy=1e-3,
                            iterates="every", **MANY_FACES).table("cycles")
        run = self.solve("empty.prm", "--restart", target_accuracy=1e-4, iterates="every",
                         **MANY_FACES)
        self.assertEqual(run.table("cycles")[:len(cycles) - 1], cycles[:-1])
        self.assertEqual(run["unknowns"], expected["unknowns"])
        self.assertClose(run["eigenvalue"], expected["eigenvalue"], 1e-5)
        self.assertEqual(len(run.steps()), run["outer_iterations"])
        self.refused("another problem", "empty.prm", "--restart", shape="cube")

    def test_a_restart_leaves_it_for_a_target_beyond_it(self):
        self.on_lattice(1e-3, shape="tetrahedron")
        run = self.solve("empty.prm", "--restart", shape="tetrahedron", target_accuracy=1e-4)
        self.assertEqual((run["cells_used"], run["warnings"]), ("lattice", []))
        run = self.solve("empty.prm", "--restart", shape="tetrahedron", target_accuracy=1e-8)
        self.assertEqual(run["cells_used"], "flags")
        self.assertIn("holds a lattice", run["warnings"][0])

    @long
    def test_a_restart_with_a_tighter_target_takes_a_finer_outline(self):
        expected = self.solve(target_accuracy=2e-5, **CAPSULE)
        self.solve(target_accuracy=1e-3, ranks=2, **CAPSULE)
        run = self.solve("empty.prm", "--restart", target_accuracy=2e-5, **CAPSULE)
        self.assertEqual(run["unknowns"], expected["unknowns"])
        self.assertClose(run["eigenvalue"], expected["eigenvalue"], 1e-6)

    def test_stored_formats_open(self):
        """The files stand for what users have stored. They are never made anew."""
        expected = self.solve(target_accuracy=3e-4, **CAPSULE)
        for number in (3, 4):
            shutil.rmtree(self.directory / "out")
            (self.directory / "out").mkdir()
            shutil.copy(Path(__file__).parents[1] / "checkpoints" / f"format-{number}-capsule.bin",
                        self.directory / "out" / "checkpoint.bin")
            run = self.solve("empty.prm", "--restart", target_accuracy=3e-4, **CAPSULE)
            self.assertEqual(run.table("iterations")[0]["cycle"], "2")
            value, error = invariant(run)
            self.assertLess(abs(value - known.CAPSULE), error)
            # The stored values of format 3 would move it by about its estimate.
            self.assertEqual(run["unknowns"], expected["unknowns"])
            self.assertClose(run["eigenvalue"], expected["eigenvalue"], 1e-5)


if __name__ == "__main__":
    main()
