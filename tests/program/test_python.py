"""The Python module, as a script or a notebook uses it. Each test has an interpreter of its own.

INSTALLS=1 also has pip build it from a checkout and from a git URL, which takes minutes.
"""
import os
import re
import shutil
import signal
import subprocess
import sys
import textwrap
import unittest
from pathlib import Path

import references as known
from harness import ROOT, Case, Run, arrays, long, main

BUILD = Path(os.environ.get("MAEIG_BUILD", ROOT / "build"))
PRELUDE = f"""import maeig, numpy as np, os, sys, unittest
check = unittest.TestCase()
DISK, SQUARE, TRIANGLE = {known.DISK}, {known.SQUARE}, {4 * known.TRIANGLE}
CUBE_4D = {known.CUBE_4D}
corners = [(0, 0), (1, 0), (0, 1)]
def holds(solution, exact):
    assert abs(solution.eigenvalue - exact) <= solution.error_estimate + 1e-9, solution
"""


def examples_in(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S))


class Script(Case):
    environment = {**os.environ, "PYTHONPATH": str(BUILD / "python"), "MPLBACKEND": "agg"}

    def call(self, *words, **environment):
        done = subprocess.run(words, cwd=self.directory, capture_output=True, text=True,
                              env={**self.environment, **environment}, timeout=1400)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def script(self, text, ranks=1, prelude=PRELUDE):
        launcher = [os.environ.get("MPIEXEC", "mpirun"), "-np", str(ranks)] * (ranks > 1)
        return self.call(*launcher, sys.executable,
                         self.write("script.py", prelude + textwrap.dedent(text)))


class Module(Script):
    def test_the_manual(self):
        self.script(examples_in("doc/python.md"), prelude="")
        self.assertLess(min(arrays(self.directory / "cone.vtu")["u"]), -0.5)
        self.assertGreater((self.directory / "cone.png").stat().st_size, 10000)

    def test_it_agrees_with_the_program_and_is_silent(self):
        run = Run(self.directory, ROOT / "prm" / "triangle.prm", target_accuracy=1e-7, bounds=1e-2)
        before = set(self.directory.rglob("*"))
        self.assertEqual(self.script(f"""
            s = maeig.solve({str(ROOT / "prm" / "triangle.prm")!r}, target_accuracy=1e-7,
                            bounds=1e-2)
            for name, value in {run.result!r}.items():
                assert name in maeig.Solution.__annotations__, name
                assert name == "seconds" or np.all(getattr(s, name) == value), name
            assert list(s.cycle_table["unknowns"]) == {[int(row["unknowns"])
                                                        for row in run.table("cycles")]}
            assert len(s.iteration_table["step"]) == s.outer_iterations
            check.assertRegex(repr(s), r"^<maeig.Solution: λ = [\\d.]+ ± \\S+, proved in .*>$")
            """), "")
        self.assertEqual(set(self.directory.rglob("*")) - before, {self.directory / "script.py"})

    @long
    def test_the_second_tutorial(self):
        self.script(examples_in("doc/brunn-minkowski.md"), prelude="")
        self.assertGreater((self.directory / "brunn-minkowski.png").stat().st_size, 10000)

    def test_a_function_as_the_support_function(self):
        self.script("""
            import threading
            calls = []
            def h(q):
                calls.append((len(q), threading.get_ident()))
                return np.linalg.norm(q, axis=1) + abs(q[:, 0])
            stadium = maeig.solve(support_function=h)
            holds(stadium, maeig.solve(level_set="max(abs(x) - 1, 0)^2 + y^2 < 1",
                                       target_accuracy=1e-9).eigenvalue)
            assert abs(stadium.volume / (4 + np.pi) - 1) < 1e-7
            assert {thread for _, thread in calls} == {threading.get_ident()}
            assert np.mean([count for count, _ in calls]) > 1000, np.mean(calls, 0)
            assert list(np.isnan(stadium.sample([(2, 0), (2.0001, 0)])[0])) == [False, True]
            holds(maeig.solve(support_function=lambda q: abs(q).sum(1) / 2), SQUARE)
            # Late in the run the ranks make different calls, and one hears of the other's error.
            for limit, error in [(0, ZeroDivisionError), (3, ZeroDivisionError),
                                 (25, (ZeroDivisionError, RuntimeError))]:
                def fails(q, count=iter(range(10 ** 9))):
                    return h(q) if next(count) < limit else 1 / 0
                check.assertRaises(error, maeig.solve, support_function=fails)
            for pattern, keywords in [
                    ("for each row", dict(support_function=np.linalg.norm)),
                    ("not of degree 1", dict(support_function=lambda q: (q * q).sum(1))),
                    ("double precision", dict(support_function=lambda q: np.float32(h(q)))),
                    ("not finite", dict(support_function=lambda q: np.nan * q[:, 0])),
                    ("interval arithmetic", dict(support_function=h, bounds=1e-2))]:
                with check.assertRaisesRegex(maeig.InputError, pattern):
                    maeig.solve(**keywords)
            """, ranks=2)

    def test_four_dimensions(self):
        self.script("""
            s = maeig.solve(support_function=lambda q: abs(q).sum(1), dimension=4,
                            target_accuracy=5e-3)
            assert abs(s.eigenvalue * 256 - CUBE_4D) < 256 * s.error_estimate, s
            field = s.evaluate([0, 0, 0, 0])
            exact = s.eigenvalue * field.u ** 4
            assert abs(np.linalg.det(field.hessian) / exact - 1) < 0.1
            assert s.plot(normal="xz", at=(0.5, -0.25), field="uw").get_title() == (
                "x = 0.5, z = -0.25")
            assert s.plot().get_ylabel() == "y"
            check.assertRaisesRegex(maeig.InputError, "normal", s.plot, normal="xyz")
            again = maeig.solve(vertices=np.r_[np.eye(4), -np.eye(4)], initial_function=s,
                                target_accuracy=0.1)
            assert again.dimension == 4
            """)

    def test_the_bodies_of_scipy(self):
        self.script("""
            from scipy.spatial import ConvexHull, HalfspaceIntersection
            A, b = np.array([(-1, 0), (0, -1), (1, 1)]), np.array([0, 0, 1])
            meeting = HalfspaceIntersection(np.c_[A, -b].astype(float), np.array([0.2, 0.2]))
            hull = ConvexHull([(0.2, 0.2), *corners])
            for keywords in [dict(half_spaces=(A, b)), dict(half_spaces=[A.tolist(), b[:, None]]),
                             dict(half_spaces=np.c_[A, b]), dict(half_spaces=meeting),
                             dict(half_spaces=dict(a1=A[:, 0], a2=A[:, 1], b=b)),
                             dict(vertices=meeting), dict(vertices=hull), dict(half_spaces=hull)]:
                holds(maeig.solve(**keywords), TRIANGLE)
            gradient = maeig.solve(vertices=hull, vertex_gradient=True).vertex_gradient
            assert gradient.shape == (4, 2) and not gradient[0].any()
            for pattern, keywords in [("a number of b", dict(half_spaces=(A, b[:2]))),
                                      ("no rows", dict(half_spaces=np.zeros((0, 3)))),
                                      ("'level_set' h < 1", dict(polar=corners)),
                                      ("'vertices'.*'boundary_values'", dict(boundary=corners))]:
                with check.assertRaisesRegex(maeig.InputError, pattern):
                    maeig.solve(**keywords)
            """)

    @long
    def test_an_earlier_solution_is_a_start(self):
        self.script("""
            schemes = [{}, dict(cells="lattice"), dict(corner_cells="collapsed")]
            problem = dict(vertices=corners, target_accuracy=1e-4)
            starts = [maeig.solve(**problem, **scheme, source="abs(u)^3") for scheme in schemes]
            exact = maeig.solve(vertices=corners, source="u^4", target_accuracy=1e-8).eigenvalue
            for start in starts:
                for scheme in schemes:
                    holds(maeig.solve(**problem, **scheme, source="u^4", initial_function=start),
                          exact)
            plain = dict(acceleration="none", strategy="none")
            disk = maeig.solve(target_accuracy=1e-10)
            assert (maeig.solve(**plain, initial_function=disk).outer_iterations
                    < maeig.solve(**plain).outer_iterations)
            # Only a start beyond the turning point gives the deep solution.
            deep = maeig.solve(vertices=corners, source="exp(-u)", norm=2)
            for scheme in schemes[:2]:
                same = dict(**problem, **scheme, right_hand_side=f"{deep.eigenvalue!r}*exp(-u)")
                assert maeig.solve(**same).minimum > deep.minimum / 2
                assert abs(maeig.solve(**same,
                                       initial_function=deep).minimum / deep.minimum - 1) < 1e-3
            for pattern, keywords in [("2D", dict(shape="ball")), ("does not meet", dict(
                    vertices=np.add(corners, 5)))]:
                with check.assertRaisesRegex(maeig.InputError, pattern):
                    maeig.solve(**keywords, initial_function=disk)
            """, ranks=2)

    def test_a_tolerance_sequence_and_the_iterates(self):
        self.script("""
            import pickle
            problem = dict(shape="square", cells="lattice", strategy="none", initial_refinements=1)
            counts = []
            for size in (0.5, 1e-3, 1e-8):
                steps, iterates = [], []
                def follow(step):
                    steps.append(pickle.loads(pickle.dumps(step)))
                    iterates.append(step.iterate())
                s = maeig.solve(**problem, callback=follow,
                                tolerance_sequence=lambda k, residual: size / (k + 1) ** 2)
                assert [step.xi for step in steps[:2]] == [size, size / 4]
                counts.append(steps[0].inner_iterations)
                misses = [abs(u.sample((0.5, 0.5))[0] - s.sample((0.5, 0.5))[0]) for u in iterates]
                assert misses[-1] < 1e-6 < misses[0], misses
            assert counts[0] < counts[1] < counts[2], counts
            steps = []
            holds(maeig.solve(tolerance_sequence=lambda k, r: 0.5 ** (k + 1),
                              callback=steps.append), DISK)
            check.assertRaisesRegex(RuntimeError, "during the callback", steps[0].iterate)
            for sequence in (0.5, lambda k, r: 2, lambda k, r: None):
                check.assertRaises(maeig.InputError, maeig.solve, tolerance_sequence=sequence)
            check.assertRaises(ZeroDivisionError, maeig.solve, tolerance_sequence=lambda k,
                               r: 1 / k)
            """)

    def test_fields_and_their_pictures(self):
        self.script("""
            s = maeig.solve(semi_axes=(4, 1), target_accuracy=1e-9)
            field = s.evaluate([[(1, 0.2), (9, 9)]])
            assert field.hessian.shape == (1, 2, 2, 2) and np.isnan(field.u_error[0, 1])
            assert np.isclose(np.linalg.det(field.hessian[0, 0]), s.eigenvalue * field.u[0, 0] ** 2)
            assert np.abs(s.minimum_point).max() < 1e-4
            for name in ("u", "uy", "uxy", "gradient", "hessian", "determinant", "u_error"):
                ax = s.plot(field=name)
                ax.figure.canvas.draw()
                own, bar = (axes.get_window_extent() for axes in ax.figure.axes)
                assert abs(bar.height / own.height - 1) < 0.05, name
            check.assertRaisesRegex(maeig.InputError, "uxy", s.plot, field="uz")
            """)

    @long
    def test_the_lattice_against_flag_cells(self):
        self.script("""
            lattice = maeig.solve(shape="cube", cells="lattice")
            flags = maeig.solve(shape="cube", corner_cells="flags")
            points = np.random.default_rng(7).uniform(size=(1000, 3))
            points[:100, 0] = 0
            found, exact = lattice.evaluate(points), flags.evaluate(points)
            errors = abs(found.u - exact.u), np.linalg.norm(found.gradient - exact.gradient, axis=1)
            slopes = np.linalg.norm(exact.gradient, axis=1)
            deep = np.abs(points - 0.5).max(1) < 0.4
            assert errors[0][deep].max() < 1e-4 * -flags.minimum
            assert errors[1][deep].max() < 1e-3 * slopes.max()
            assert (errors[1] / slopes)[:100].max() < 1e-2
            misses, sizes = (np.linalg.norm(h[deep], axis=(1, 2))
                             for h in (found.hessian - exact.hessian, exact.hessian))
            assert np.median(misses / sizes) < 1e-2
            for error, estimate in zip(errors, (found.u_error, found.gradient_error)):
                assert np.mean(error <= estimate) > 0.95
                assert np.median(estimate[100:] / error[100:]) < 30
            """)

    def test_keywords(self):
        self.write("cube.txt", "\n".join(f"{k & 1} {k >> 1 & 1} {k >> 2}" for k in range(8)))
        text = self.script(f"""
            import fractions, pathlib
            for given in (corners, np.array(corners, np.float32), "0,0; 1,0; 0,1",
                          [(x, y, 0) for x, y in corners], np.asfortranarray(corners),
                          [(0, 0), (fractions.Fraction(1), 0), (0, 1)]):
                holds(maeig.solve(vertices=given), TRIANGLE)
            holds(maeig.solve(vertices=pathlib.Path("cube.txt"), target_accuracy=1e-3),
                  {known.CUBE})
            holds(maeig.solve(semi_axes=(2, 1, 0.5), target_accuracy=1e-3), {known.BALL})
            holds(maeig.solve(side_lengths=1, degree=None, convex_hull=np.False_), SQUARE)
            check.assertAlmostEqual(maeig.solve(right_hand_side=4).minimum, -1)
            maeig.solve(directory="out", target_accuracy=1e-3, maximum_cycles=np.int64(9))
            holds(maeig.solve(directory="out", restart=True, verbose=True), DISK)
            help(maeig)
            """)
        self.assertRegex(text, r"Converged: .*\n(.*\n)*λ     = 7.490039")
        for name in re.findall(r"^\| `(.*?)` \|", (ROOT / "doc/parameters.md").read_text(), re.M):
            self.assertEqual(len(re.findall(f"^ +{re.sub('[ -]', '_', name.lower())} = ", text,
                                            re.M)), 1, name)

    def test_arrays_in_any_layout(self):
        self.script("""
            wide = np.array([(0, 9, 0), (1, 9, 0), (0, 9, 1)])
            for array in (wide[:, ::2], np.asfortranarray(wide[:, ::2], ">f4"), wide[::-1, ::2]):
                s = maeig.solve(vertices=array)
                holds(s, TRIANGLE)
            places = np.array([(0.2, 0.3), (0.1, 0.6)])
            assert s.sample(places.T.copy().T)[0][1] == s.sample(places[1])[0]
            assert s.sample(np.zeros((0, 2)))[1].shape == (0, 2)
            holds(maeig.solve(semi_axes=np.array([1, 0.5], np.float32)), 4 * DISK)
            assert type(s.unknowns) is int and type(s.volume) is float
            assert s.cycle_table["solved"].dtype == bool
            """)

    def test_a_solution_that_was_pickled_with_tables_as_text(self):
        self.script(f"""
            import pickle
            s = pickle.load(open({str(ROOT / "tests/results/disk-1.1.pickle")!r}, "rb"))
            holds(s, DISK)
            assert list(s.cycle_table["unknowns"]) == [177, 281]
            assert len(s.iteration_table["step"]) == s.outer_iterations
            """)

    def test_bad_input_and_limits(self):
        self.script("""
            import pickle
            for pattern, keywords in [
                    ("Did you mean 'target_accuracy'", dict(target_acuracy=1e-3)),
                    ("^vertices: .*flat", dict(vertices=[(0, 0), (1, 1), (2, 2)])),
                    ("vertices", dict(vertices=[(0, 0), (1,), (0, 1)])),
                    ("vertices", dict(vertices=[(0, 0), (1, np.nan), (0, 1)])),
                    ("vertices", dict(vertices=np.zeros((0, 2)))),
                    ("formula", dict(level_set=lambda x, y: x)),
                    ("level_set: .*not convex", dict(level_set="abs(x)^0.5 + abs(y)^0.5 < 1")),
                    ("different shapes", dict(vertices=corners, level_set="x < 1")),
                    ("degree", dict(degree=2.5)), ("real", dict(norm=1j)),
                    ("missing.prm", dict(file="missing.prm")), ("vertices=", dict(file=corners)),
                    ("checkpoint", dict(restart=True)), ("mpi4py", dict(communicator=0))]:
                with check.assertRaisesRegex(maeig.InputError, pattern):
                    maeig.solve(**keywords)
            assert issubclass(maeig.InputError, ValueError)
            with check.assertRaisesRegex(RuntimeError, "script.py"):
                maeig.solve(directory="script.py/out")
            for keywords in [dict(maximum_cycles=1), dict(maximum_iterations=1),
                             dict(maximum_seconds=1e-9), dict(maximum_unknowns=200)]:
                with check.assertRaisesRegex(maeig.NotConverged, "Maximum") as caught:
                    maeig.solve(target_accuracy=1e-10, **keywords)
                assert caught.exception.solution.sample((0, 0))[0] < 0
                copy = pickle.loads(pickle.dumps(caught.exception))
                assert "NOT CONVERGED" in repr(copy.solution)
            with check.assertRaises(ZeroDivisionError):
                maeig.solve(callback=lambda step: 1 / (step.iteration - 3))
            holds(maeig.solve(callback=lambda step: maeig.solve(shape="triangle")), DISK)
            """)

    def test_named_columns_and_masks(self):
        self.write("numbered.csv", "Point,Easting,Northing\n1,0,0\n2,3,0\n3,3,2\n4,0,2\n")
        self.script("""
            import pandas
            columns = {"id": [1, 2, 3, 4], "y": [0, 0, 2, 2], "x": [0, 3, 3, 0]}
            frame = pandas.DataFrame(columns)
            for given in (frame, frame.to_records(index=False), columns, "numbered.csv",
                          pandas.DataFrame(frame[["x", "y"]].to_numpy())):
                s = maeig.solve(vertices=given)
                holds(s, SQUARE / 36)
                assert s.sample((2.5, 1))[0] < 0
            assert s.sample(pandas.DataFrame({"y": [1], "x": [2.5]}))[0] == s.sample((2.5, 1))[0]
            unclear = frame.set_axis(["age", "north", "east"], axis=1)
            check.assertRaisesRegex(maeig.InputError, "Columns", maeig.solve, vertices=unclear)
            holds(maeig.solve(vertices=unclear, columns=["east", "north"]), SQUARE / 36)
            masked = np.ma.masked_equal([(1, 1), (3, 0), (3, 2), (0, 2), (0.5, 0.5)], 0.5)
            check.assertRaisesRegex(maeig.InputError, "masked", maeig.solve, vertices=masked)
            assert np.isnan(s.sample(masked)[0][-1]) and s.sample(masked)[0][0] < 0
            """)

    def test_values_as_python_has_them(self):
        self.script("""
            import sympy
            x, y = sympy.symbols("x y")
            holds(maeig.solve(level_set=sympy.Eq(x**2 + y**2, 1)), DISK)
            holds(maeig.solve(level_set=(abs(x) < sympy.S.Half) & (y > 0) & (y < 1)), SQUARE)
            assert maeig.solve(shape="square", method=None).cells_used == "flags"
            holds(maeig.solve(vertices=corners + [(0.1, 0.1)], convex_hull=1), TRIANGLE)
            assert "if the level set is convex" in repr(maeig.solve(level_set="x^2 + y^2 < 1",
                                                                    bounds=0.1))
            with check.assertRaises(maeig.NotConverged) as caught:
                maeig.solve(maximum_seconds=1e-9)
            assert "--restart" not in str(caught.exception)
            """)

    def test_calls_from_callbacks_and_handlers(self):
        self.script("""
            import concurrent.futures, signal
            s = maeig.solve()
            with concurrent.futures.ThreadPoolExecutor(1) as pool:
                maeig.solve(callback=lambda step: pool.submit(s.sample, (0, 0)).result(60))
            os.mkdir("elsewhere")
            here = os.getcwd()
            maeig.solve(directory="out", callback=lambda step: os.chdir(here + "/elsewhere"))
            assert os.path.exists(here + "/out/result.json")
            signal.signal(signal.SIGALRM, lambda *_: s.sample((0, 0)))
            signal.alarm(1)
            check.assertRaisesRegex(RuntimeError, "signal handler", maeig.solve, shape="cube",
                                    cells="lattice", target_accuracy=0)
            holds(maeig.solve(), DISK)
            """)

    @long
    def test_the_host_ends_while_a_job_is_at_work(self):
        work = """
            import threading, time
            started = threading.Event()
            threading.Thread(daemon=True, target=lambda: maeig.solve(
                shape="cube", cells="lattice", target_accuracy=0,
                callback=lambda step: step.cycle == 5 and started.set())).start()
            started.wait()
            ballast = [[str(k)] for k in range(500000)]
            """
        self.script(work)
        self.script(work, prelude="from mpi4py import MPI\n" + PRELUDE)
        self.script(work + "MPI.Finalize()", prelude="from mpi4py import MPI\n" + PRELUDE)

    def test_a_fork_after_ctrl_c_twice(self):
        self.script("""
            import signal
            def interrupt(*_):
                raise KeyboardInterrupt
            def after_a_while(step):
                if step.cycle == 5:
                    signal.setitimer(signal.ITIMER_REAL, 0.02)
            signal.signal(signal.SIGALRM, interrupt)
            check.assertRaises(KeyboardInterrupt, maeig.solve, shape="cube", cells="lattice",
                               target_accuracy=0, callback=after_a_while)
            signal.setitimer(signal.ITIMER_REAL, 0.005)
            try:
                child = os.fork()
                signal.setitimer(signal.ITIMER_REAL, 0)
            except KeyboardInterrupt:
                child = 1
            if child == 0:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(100)
                holds(maeig.solve(), DISK)
                os._exit(0)
            assert os.wait()[1] == 0
            """)

    def test_the_hosts_messages_and_communicators_are_its_own(self):
        self.script("""
            from mpi4py import MPI
            world = MPI.COMM_WORLD
            pending = world.isend("early", dest=0) if world.rank else None
            holds(maeig.solve(directory="out"), DISK)
            assert world.rank or world.recv(source=1) == "early"
            pending = pending.wait() if world.rank else world.irecv(source=1)
            copy = world.Dup()
            solutions = maeig.solve(), maeig.solve(communicator=copy)
            copy.Free()
            assert solutions[0].sample((0, 0))[0] == solutions[1].sample((0, 0))[0]
            world.send("late", dest=0) if world.rank else check.assertEqual(pending.wait(), "late")
            """, ranks=2)

    def test_samples(self):
        self.script("""
            s = maeig.solve(right_hand_side=4, semi_axes=(2, 0.5))
            points = np.random.default_rng(0).uniform(-0.3, 0.3, (4, 5, 2))[:, ::2]
            u, gradient = s.sample(points)
            assert np.allclose(u, points ** 2 @ (0.25, 4) - 1)
            assert np.allclose(gradient, points * (0.5, 8), atol=1e-5)
            assert s.sample(np.zeros((0, 2)))[0].shape == (0,)
            check.assertRaises(maeig.InputError, s.sample, [(0, 0, 0)])
            assert np.allclose(s.plot().dataLim.extents, (-2, -0.5, 2, 0.5), atol=1e-2)
            ball = maeig.solve(semi_axes=(1, 2, 3), target_accuracy=1e-3)
            assert np.allclose(ball.plot(normal="x", at=0.6).dataLim.max, (1.6, 2.4), atol=1e-2)
            check.assertRaises(maeig.InputError, ball.plot, at=4)
            """)

    def test_the_host_is_left_as_it_was(self):
        self.script("""
            import locale, numpy, re, subprocess
            def state():
                status = open("/proc/self/status").read()
                return (re.findall("Threads.*", status), re.findall("Sig(?:Blk|Ign|Cgt).*", status),
                        locale.setlocale(locale.LC_ALL), subprocess.check_output("env"))
            # The C library takes two signals with the first thread.
            import threading
            thread = threading.Thread(); thread.start(); thread.join()
            before = state()
            import maeig
            assert state()[1:] == before[1:] and state()[0] <= before[0]
            assert "libmpi" not in open("/proc/self/maps").read()
            maeig.solve()
            assert state()[1:] == before[1:], (state(), before)
            """, prelude="")

    def test_ctrl_c(self):
        """The run would take many minutes, and so would the one that is left at the end."""
        script = self.write("script.py", PRELUDE + """
def long_run():
    maeig.solve(shape="cube", cells="lattice", target_accuracy=0, maximum_cycles=30,
                callback=lambda step: step.cycle == 4 == step.iteration + 3 and print(flush=True))
check.assertRaises(KeyboardInterrupt, long_run)
holds(maeig.solve(), DISK)
long_run()
""")
        process = subprocess.Popen(
            [sys.executable, script], env=self.environment, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        self.addCleanup(process.kill)
        for _ in range(2):
            self.assertEqual(process.stdout.readline(), "\n")
            process.send_signal(signal.SIGINT)
        self.assertRegex(process.communicate()[1], "KeyboardInterrupt\n$")
        self.assertEqual(process.returncode, -signal.SIGINT)

    def test_pools_and_threads(self):
        self.script("""
            import concurrent.futures, multiprocessing
            def stretched(a):
                return maeig.solve(vertices=np.array(corners) * (a, 1 / a), vertex_gradient=True)
            if __name__ == "__main__":
                for method in ("fork", "spawn", "fork"):
                    with multiprocessing.get_context(method).Pool(2) as pool:
                        for s in pool.map(stretched, (1, 2, 3)):
                            holds(s, TRIANGLE)
                            assert s.vertex_gradient.shape == (3, 2)
                            check.assertRaisesRegex(RuntimeError, "pickled", s.sample, (0, 0))
                    holds(maeig.solve(), DISK)
                with concurrent.futures.ThreadPoolExecutor(3) as pool:
                    for s in pool.map(stretched, range(1, 7)):
                        holds(s, TRIANGLE)
            """)

    @long
    def test_two_ranks(self):
        mpi4py = "from mpi4py import MPI\n"
        together = "s = maeig.solve(); holds(s, DISK); assert s.sample((0.5, 0))[0] < 0\n"
        apart = textwrap.dedent("""
            a = 1 + MPI.COMM_WORLD.rank
            holds(maeig.solve(side_lengths=(a, 1), communicator=MPI.COMM_SELF), SQUARE / a ** 2)
            check.assertRaises(maeig.InputError, maeig.solve, level_set="x < 1")
            holds(maeig.solve(shape="square", communicator=MPI.COMM_WORLD.Dup()), SQUARE)
            """)
        self.script(together + "assert s.write_vtu('a.vtu').name == 'a.pvtu'", ranks=2)
        self.assertIn("a.1.vtu", (self.directory / "a.pvtu").read_text())
        self.assertEqual(set(arrays(self.directory / "a.1.vtu")["rank"]), {1})
        for ranks in (1, 2):
            self.script(together + apart, ranks, prelude=mpi4py + PRELUDE)
            self.script(together + mpi4py + apart, ranks)

    @long
    def test_many_solves_keep_no_memory(self):
        self.script("""
            def resident_after(count):
                for k in range(count):
                    maeig.solve(**[dict(semi_axes=(1, 1 + k)), dict(vertices=corners),
                                   dict(cells="lattice")][k % 3], target_accuracy=1e-2)
                return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            before = resident_after(30)
            check.assertLess(resident_after(240) - before, 240 * 1e4)
            """)

    def test_the_search_finds_the_triangle_and_the_square(self):
        for flags, least in [([], known.TRIANGLE), (["--symmetric"], known.SQUARE)]:
            text = self.call(sys.executable, ROOT / "source/scripts/best_shape.py", "--starts=1",
                             "--points=4", *flags)
            self.assertClose(float(re.search(r"to (\S+),", text)[1]), least, 1e-4)


class Installing(Script):
    environment = {name: value for name, value in os.environ.items()
                   if name not in ("PYTHONPATH", "MAEIG_BUILD")}

    def pip(self, *words, **environment):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "env")
        self.call("env/bin/pip", words[0], "--no-index", *words[1:], **environment)

    def assertRunsTheReadme(self):
        self.assertIn("λ = 3.63102625", self.call("env/bin/python", "-c", examples_in("README.md"),
                                                  MPLBACKEND="agg"))

    @long
    def test_a_wheel(self):
        self.pip("wheel", "--no-deps", ROOT, MAEIG_BUILD=str(BUILD))
        wheel, = self.directory.glob("maeig-*.whl")
        self.call("env/bin/pip", "install", "--no-index", wheel)
        self.assertRunsTheReadme()

    @unittest.skipUnless(os.environ.get("INSTALLS"), "it compiles maeig twice")
    def test_a_checkout_and_a_git_url(self):
        checkout = self.directory / "checkout"
        for source in (checkout, f"git+file://{checkout}"):
            self.call("git", "clone", ROOT, checkout)
            self.pip("install", source)
            shutil.rmtree(checkout)
            self.assertRunsTheReadme()
            shutil.rmtree(self.directory / "env")


if __name__ == "__main__":
    if not (BUILD / "python" / "maeig").is_dir():
        sys.exit(77)
    main()
