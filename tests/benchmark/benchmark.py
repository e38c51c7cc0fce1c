#!/usr/bin/python3
"""Measures maeig's speed and scaling as ratios within one run, and prints them in Markdown."""
import argparse
import csv
import itertools
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
import body_files  # noqa: E402
from harness import PROGRAM, ROOT, command, points, regular_polygon  # noqa: E402
from solids import level_set, on_sphere, polytope  # noqa: E402

KERNELS = Path(PROGRAM).parent / "tests" / "benchmark_kernels"
GEOMETRIES = {"disk": "Disk(1) = {0, 0, 0, 1};", "square": "Rectangle(1) = {0, 0, 0, 1, 1};",
              "ball": "Sphere(1) = {0, 0, 0, 1};"}


def timed(words):
    """The standard output, the wall time and the peak memory of a process."""
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        text = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"{words} failed")
    return text, {"process": time.perf_counter() - start, "memory": 1024 * usage.ru_maxrss}


def medians(*measures):
    """Of each figure, over --repeats runs of each in turn; of three times as many short runs."""
    rounds = [[measure() for measure in measures]]
    while len(rounds) < OPTIONS.repeats * (3 if all(r["process"] < 1.5 for r in rounds[0]) else 1):
        rounds.append([measure() for measure in measures])
    return [{key: statistics.median(run[key] for run in runs) for key, value in runs[0].items()
             if isinstance(value, (int, float))} for runs in zip(*rounds)]


def maeig(name, program=PROGRAM, directory="out", **settings):
    def measure():
        words = command(ROOT / "prm" / f"{name}.prm", "--quiet", directory=directory, **settings)
        _, cost = timed([program if word == PROGRAM else word for word in words])
        result = json.loads(Path(directory, "result.json").read_text())
        return {**result, **result["seconds"], **cost}
    return measure


def program_with_json(*words):
    def measure():
        text, cost = timed([str(word) for word in words])
        return {**json.loads(text), **cost}
    return measure


def global_cycles(name, cycles, **settings):
    return maeig(name, degree=4, strategy="global", target_accuracy=0, maximum_cycles=cycles,
                 maximum_unknowns=10 ** 7, **settings)


def single_mesh(name, degree, refinements, **settings):
    return maeig(name, degree=degree, strategy="none", initial_refinements=refinements,
                 maximum_unknowns=10 ** 7, **settings)


def slower_of_two(run, *words):
    """Two runs that share nothing but the machine show how much two ranks could gain on it."""
    def measure():
        with ThreadPoolExecutor(2) as pool:
            results = [pool.submit(run(*words, directory=name)) for name in ("out", "other")]
        return max((result.result() for result in results), key=lambda result: result["solve"])
    return measure


def report(measure, first, second, unit="s"):
    print(f"| {measure} | {first:.3g} {unit} | {second:.3g} {unit} | {first / second:.3g} |",
          flush=True)


def report_time_and_memory(title, first, second):
    report(title + ", solve", first["solve"], second["solve"])
    report(title + ", peak memory", first["memory"] / 1e9, second["memory"] / 1e9, "GB")


def report_counts(title, first, second):
    report(title + ", outer iterations", first["outer_iterations"], second["outer_iterations"], "")
    report(title + ", CG iterations per solve",
           *(run["cg_iterations"] / run["poisson_solves"] for run in (first, second)), "")


def against_baseline():
    for name, dimension, divisions in [("disk", 2, 160), ("ball", 3, 24), ("square", 2, 160)]:
        Path("shape.geo").write_text(f'SetFactory("OpenCASCADE");\n{GEOMETRIES[name]}\n')
        timed(["gmsh", f"-{dimension}", "-clmax", str(1 / divisions), "shape.geo", "-o", "m.msh"])
        on_that_mesh = [maeig(name, shape="mesh file", mesh_file="m.msh", strategy="none",
                              target_accuracy=0)] if name == "disk" else []
        theirs, ours, *same = medians(program_with_json(OPTIONS.baseline, "m.msh"), maeig(name),
                                      *on_that_mesh)
        title = f"Baseline at h = 1/{divisions} / `{name}.prm`"
        report(title + ", solve", theirs["seconds"], ours["solve"])
        report(title + ", whole process", theirs["process"], ours["process"])
        for run in same:
            report("Baseline / maeig on that P1 mesh, solve", theirs["seconds"], run["solve"])


def against_build():
    def both(run, *words, **settings):
        return medians(run(*words, program=OPTIONS.build, **settings), run(*words, **settings))

    for name, cycles in [("ball", 4), ("disk", 7)]:
        theirs, ours = both(global_cycles, name, cycles)
        report_time_and_memory(f"Other build / this, {name} to {ours['unknowns']:,.0f} unknowns",
                               theirs, ours)
    for exponent in (3, 4):
        theirs, ours = both(maeig, "smoothed-cube", exponent=exponent, target_accuracy=1e-7)
        report(f"The same, superellipsoid of exponent {exponent} to 1e-7, solve", theirs["solve"],
               ours["solve"])
    for name in ("disk", "square", "ball"):
        theirs, ours = both(maeig, name)
        report(f"The same, `{name}.prm`, solve", theirs["solve"], ours["solve"])
    for title, name, targets, settings in [
            ("superellipse of exponent 1.5", "smoothed-square", (1e-7, 1e-9), dict(exponent=1.5)),
            ("cube", "cube", (1e-3, 1e-8), {}), ("tetrahedron", "tetrahedron", (1e-3, 1e-8), {})]:
        theirs, ours = medians(*(maeig(name, program, target_accuracy=target, **settings)
                                 for program, target in zip((OPTIONS.build, PROGRAM), targets)))
        report("Other build to {:.0e} / this to {:.0e}, {}, solve".format(*targets, title),
               theirs["solve"], ours["solve"])


def kernels():
    run, = medians(program_with_json(KERNELS))
    if run["difference"] > 1e-10:
        sys.exit("the two Laplacians differ")
    report("Q4 Laplacian in 3D: `FEEvaluation` / maeig", 1e3 * run["stock"], 1e3 * run["ours"],
           "ms")


def poisson_solvers():
    for name, degree, refinements in [("disk", 4, 5), ("ball", 4, 2), ("ball", 8, 0)]:
        amg, multigrid = medians(*(single_mesh(name, degree, refinements, poisson_solver=solver)
                                   for solver in ("amg", "multigrid")))
        report(f"`amg` / `multigrid`, {name}, degree {degree}, {amg['unknowns']:,.0f} unknowns",
               amg["solve"], multigrid["solve"])
    amg, multigrid = medians(*(
        single_mesh("ball", 4, 1, shape="superellipsoid", exponent=6, acceleration="newton",
                    poisson_solver=solver) for solver in ("amg", "multigrid")))
    report(f"`amg` / `multigrid` with Newton, superellipsoid of exponent 6, {amg['unknowns']:,.0f} "
           "unknowns", amg["solve"], multigrid["solve"])
    amg, direct = medians(*(maeig("disk", cells="simplex", mesh_size="1/80", poisson_solver=solver)
                            for solver in ("amg", "direct")))
    report(f"`amg` / `direct`, {amg['unknowns']:,.0f} unknowns on triangles", amg["solve"],
           direct["solve"])


def scaling():
    for name, degree, sizes in [("disk", 4, (4, 5, 7)), ("ball", 5, (1, 2, 3)),
                                ("ball", 6, (1, 2, 3))]:
        small, middle, large = medians(*(single_mesh(name, degree, size) for size in sizes))
        title = f"{name.capitalize()}, {large['unknowns']:,.0f} / {{:,.0f}} unknowns"
        report_time_and_memory(title.format(middle["unknowns"]), large, middle)
        report_counts(title.format(small["unknowns"]), large, small)

    one, two, pair = medians(global_cycles("ball", 4), global_cycles("ball", 4, ranks=2),
                             slower_of_two(global_cycles, "ball", 4))
    title = f"Ball to {one['unknowns']:,.0f} unknowns, solve: 1 rank / "
    report(title + "2 ranks", one["solve"], two["solve"])
    report(title + "half the slower of two such runs at once", one["solve"], pair["solve"] / 2)
    one, every = medians(global_cycles("disk", 6), global_cycles("disk", 6, iterates="every"))
    title = f"Disk to {one['unknowns']:,.0f} unknowns"
    report(title + ", whole process: `Iterates = every` / `none`", every["process"], one["process"])
    # On one rank, `auto` would solve the small meshes directly, with no CG iterations to count.
    report_counts(title + ", 8 ranks / 1 rank",
                  *(global_cycles("disk", 6, ranks=ranks, poisson_solver="multigrid")()
                    for ranks in (8, 1)))


def polytope_cases():
    generator = random.Random(0)
    cube = list(itertools.product((0, 1), repeat=3))
    golden = (1 + 5 ** 0.5) / 2

    def cyclic(*triples):
        return [triple[k:] + triple[:k] for triple in triples for k in range(3)]

    return [
        ("12 random points on a circle", on_sphere(12, 2, generator), [1e-10]),
        ("square, a corner cut off at 1e-4",
         [(0, 0), (1, 0), (1, 0.9999), (0.9999, 1), (0, 1)], [1e-9]),
        ("square, a fifth vertex at (0.3, 1.0001)",
         [(0, 0), (1, 0), (1, 1), (0.3, 1.0001), (0, 1)], [1e-9]),
        ("50 random points on a circle", on_sphere(50, 2, generator), [1e-7]),
        ("regular 100-gon", regular_polygon(100), [1e-7]),
        ("regular 1000-gon", regular_polygon(1000), [1e-4]),
        ("tetrahedron", [cube[k] for k in (0, 1, 2, 4)], [1e-6, 1e-8]),
        ("square pyramid", cube[::2] + [(0.5, 0.5, 1)], [1e-6, 1e-8]),
        ("triangular prism", cube[:6], [1e-6, 1e-8]),
        ("cube", cube, [1e-6, 1e-8]),
        ("octahedron", cyclic((1, 0, 0), (-1, 0, 0)), [1e-6, 1e-8]),
        ("hexagonal prism", [(*v, z) for v in regular_polygon(6) for z in (0, 1)], [1e-6, 1e-8]),
        ("cube, a corner cut off at 0.5", cube[:7] + cyclic((0.5, 1, 1)), [1e-5]),
        ("dodecahedron", list(itertools.product((1, -1), repeat=3)) + cyclic(
            *((0, s / golden, t * golden) for s in (1, -1) for t in (1, -1))), [1e-5]),
        ("8 random points on a sphere", on_sphere(8, 3, generator), [1e-3, 1e-4])]


def polytopes():
    print("| Domain | Target | Unknowns | Whole process | Peak memory |\n|---|---|---|---|---|")

    def show(name, target, measure):
        run, = medians(measure)
        print(f"| {name} | {target:.0e} | {run['unknowns']:,.0f} | {run['process']:.1f} s "
              f"| {run['memory'] / 1e9:.1f} GB |", flush=True)

    for name, vertices, targets in polytope_cases():
        for target in targets:
            show(name, target, maeig("polygon", dimension=len(vertices[0]), iterates="every",
                                     vertices=points(vertices), target_accuracy=target,
                                     cells=OPTIONS.cells))
    show("det D²u = 1 on the square", 1e-6, maeig("dirichlet/constant-f", iterates="every"))
    print("\n| Measure | First | Second | Ratio |\n|---|---|---|---|")
    name, vertices, targets = polytope_cases()[-1]
    one, two = medians(*(maeig("polygon", dimension=3, vertices=points(vertices), ranks=ranks,
                               target_accuracy=targets[-1], cells="hypercube") for ranks in (1, 2)))
    report(f"{name}, solve: 1 rank / 2 ranks", one["solve"], two["solve"])


def domain(settings, **more):
    """A run with no other entries. Long lists of vertices do not fit on a command line."""
    def measure():
        Path("empty.prm").write_text("")
        given = dict(settings)
        if "vertices" in given:
            Path("vertices.csv").write_text(given["vertices"].replace("; ", "\n"))
            given["vertices"] = "vertices.csv"
        return maeig(Path.cwd() / "empty", **given, **more)()
    return measure


def bounds():
    generator = random.Random(0)
    print("| Domain | Width | Nodes | Bounds | Whole process | Peak memory | `maeig-check` |\n"
          + "|---" * 7 + "|")
    for name, settings, widths in [
            ("triangle", dict(shape="triangle"), [1e-4]),
            ("square", dict(shape="square"), [1e-4, 1e-5]),
            ("12 random points on a circle", polytope(on_sphere(12, 2, generator)), [1e-4]),
            ("disk", {}, [1e-4]),
            ("half disk", level_set("x^2 + y^2 < 1 && y > 0"), [1e-4]),
            ("tetrahedron", dict(shape="tetrahedron"), [1e-2]),
            ("cube", dict(shape="cube"), [1e-2, 3e-3]),
            ("octahedron", dict(shape="superellipsoid", dimension=3, exponent=1), [1e-2]),
            ("hull of 20 random points", polytope(on_sphere(20, 3, generator)), [1e-2]),
            ("ball", dict(shape="ball"), [1e-2]),
            ("cone", level_set("sqrt(x^2 + y^2) < 1 - z && z > 0"), [1e-2])]:
        for width in widths:
            run = domain(settings, bounds=width)()
            with open("out/bounds.csv") as file:
                rows = list(csv.DictReader(file))
            again = "" if not Path("out/certificate.json").exists() else "{process:.0f} s".format(
                **timed([ROOT / "source/scripts/maeig-check", "out"])[1])
            print(f"| {name} | {width:.0e} | {int(rows[-1]['nodes']):,} "
                  f"| {sum(float(row['seconds']) for row in rows):.1f} s | {run['process']:.1f} s "
                  f"| {run['memory'] / 1e9:.1f} GB | {again} |", flush=True)


def small_solves():
    sys.path.insert(0, str(Path(PROGRAM).parent / "python"))
    import maeig as module

    def sweep(solve):
        start = time.perf_counter()
        for k in range(100):
            solve(semi_axes=f"1, {1 + k / 10}", target_accuracy=1e-8)
        return time.perf_counter() - start

    def resident_after(count):
        for k in range(count):
            module.solve(**[dict(semi_axes=(1, 1 + k)), dict(shape="triangle")][k % 2])
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    print("| Measure | First | Second | Ratio |\n|---|---|---|---|")
    report("100 ellipses to 1e-8: processes / Python, with its loading",
           sweep(lambda **settings: domain(settings)()), sweep(module.solve))
    before = resident_after(2)
    report("Memory of Python after 2,000 more solves / before", resident_after(2000), before, "MB")
    generator = random.Random(0)
    pentagon = polytope([(0, 0), (2, 0), (2.5, 1), (1, 2), (-0.5, 1)])
    cases = [("disk", {}, 1e-10), ("pentagon", pentagon, 1e-9),
             ("hull of 8 points", polytope(polytope_cases()[-1][1]), 1e-4)]
    for name, settings, target in cases if OPTIONS.build else []:
        runs = medians(*(domain(settings, program=program, target_accuracy=target)
                         for program in (OPTIONS.build, PROGRAM)))
        report(f"Other build / this, {name} to {target:.0e}, set-up and solve",
               *(1e3 * (run["setup"] + run["solve"]) for run in runs), "ms")
    for name, settings, target in [
            ("pentagon", pentagon, 1e-10), ("cube", polytope(body_files.PLATONIC["cube"]), 1e-7),
            ("hull of 50 points", polytope(on_sphere(50, 3, generator)), 1e-4)]:
        runs = medians(*(domain(settings, target_accuracy=target, vertex_gradient=choice)
                         for choice in ("true", "false")))
        report(f"With / without `Vertex gradient`, {name} to {target:.0e}, solve",
               *(1e3 * run["solve"] for run in runs), "ms")


def stored_bodies_and_fine_data():
    print("| Input | Target | Whole process | Peak memory |\n|---|---|---|---|")

    def show(name, target, *runs):
        print(f"| {name} | {target:.0e} | {max(run['process'] for run in runs):.1f} s "
              f"| {max(run['memory'] for run in runs) / 1e9:.1f} GB |", flush=True)

    def from_file(content, target, **settings):
        Path("body").write_bytes(content if isinstance(content, bytes) else content.encode())
        return domain({}, shape="polyhedron", vertices="body", target_accuracy=target, **settings)()

    generator = random.Random(0)
    for name, vertices in body_files.PLATONIC.items():
        files = body_files.files(body_files.turned(vertices, generator),
                                 body_files.faces_of(vertices))
        show(f"{name}, turned and rounded, in its slowest format", 1e-4,
             *(from_file(content, 1e-4) for content in files.values()))
    show("STL of a sphere with 100,488 triangles", 1e-3,
         from_file(body_files.binary_stl(*body_files.sphere(159)), 1e-3))
    cloud = ([generator.gauss(0, 1) for _ in range(3)] for _ in range(10 ** 6))
    show("table of a million points, `Convex hull = true`", 1e-3,
         from_file(body_files.rows(cloud, pattern="%.7f"), 1e-3, convex_hull="true"))
    bump = "(1 + 50 * exp(-((x - 0.3)^2 + (y - 0.2)^2) / 0.01^2)) * u^2"
    for shape in ("disk", "square"):
        show(f"bump of width 0.01 in a `Source` on the {shape}", 1e-6,
             *medians(domain({}, shape=shape, source=bump)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", nargs="?", type=os.path.abspath,
                        help="a program that takes a Gmsh mesh and prints JSON with \"seconds\"")
    parser.add_argument("--build", type=os.path.abspath, help="another build of the program maeig")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--polytopes", action="store_true", help="time flag cells instead")
    parser.add_argument("--cells", default="hypercube", help="the Cells of --polytopes")
    parser.add_argument("--bounds", action="store_true", help="time proved bounds instead")
    parser.add_argument("--small", action="store_true",
                        help="time small solves, Python and the vertex gradient instead")
    parser.add_argument("--inputs", action="store_true",
                        help="time stored bodies and fine data instead")
    OPTIONS = parser.parse_args()
    timed(["cmake", "--build", Path(PROGRAM).parent, "--target", "maeig",
           *([] if OPTIONS.polytopes or OPTIONS.bounds or OPTIONS.inputs
             else ["maeig_python"] if OPTIONS.small else ["benchmark_kernels"])])
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                      OMPI_MCA_rmaps_base_oversubscribe="1")
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        if OPTIONS.polytopes:
            sys.exit(polytopes())
        if OPTIONS.small:
            sys.exit(small_solves())
        if OPTIONS.inputs:
            sys.exit(stored_bodies_and_fine_data())
        if OPTIONS.bounds:
            sys.exit(bounds())
        print("| Measure | First | Second | Ratio |\n|---|---|---|---|")
        if OPTIONS.baseline:
            against_baseline()
        if OPTIONS.build:
            against_build()
        kernels()
        poisson_solvers()
        scaling()
