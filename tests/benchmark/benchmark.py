#!/usr/bin/python3
"""Measures maeig's speed and scaling as ratios within one run, and prints them in Markdown."""
import argparse
import itertools
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import PROGRAM, ROOT, command, points, regular_polygon  # noqa: E402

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


def median(measure):
    """Of each figure, over --repeats runs; of three times as many if a run is short."""
    runs = [measure()]
    while len(runs) < OPTIONS.repeats * (3 if runs[0]["process"] < 1.5 else 1):
        runs.append(measure())
    return {key: statistics.median(run[key] for run in runs) for key, value in runs[0].items()
            if isinstance(value, (int, float))}


def maeig(name, **settings):
    def measure():
        _, cost = timed(command(ROOT / "prm" / f"{name}.prm", "--quiet", **settings))
        result = json.loads(Path("out/result.json").read_text())
        return {**result, **result["seconds"], **cost}
    return median(measure)


def program_with_json(*words):
    def measure():
        text, cost = timed([str(word) for word in words])
        return {**json.loads(text), **cost}
    return median(measure)


def global_cycles(name, cycles, degree=4, **settings):
    return maeig(name, degree=degree, strategy="global", target_accuracy=0, maximum_cycles=cycles,
                 maximum_unknowns=10 ** 7, **settings)


def report(measure, first, second, unit="s"):
    print(f"| {measure} | {first:.3g} {unit} | {second:.3g} {unit} | {first / second:.3g} |",
          flush=True)


def report_memory(run):
    print(f"| Peak memory per unknown at {run['unknowns']:,.0f} "
          f"| {run['memory'] / run['unknowns']:.0f} B | | |", flush=True)


def against_baseline():
    for name, dimension, divisions in [("disk", 2, 160), ("ball", 3, 24), ("square", 2, 160)]:
        Path("shape.geo").write_text(f'SetFactory("OpenCASCADE");\n{GEOMETRIES[name]}\n')
        timed(["gmsh", f"-{dimension}", "-clmax", str(1 / divisions), "shape.geo", "-o", "m.msh"])
        theirs = program_with_json(OPTIONS.baseline, "m.msh")
        ours = maeig(name)
        title = f"Baseline at h = 1/{divisions} / `{name}.prm`"
        report(title + ", solve", theirs["seconds"], ours["solve"])
        report(title + ", whole process", theirs["process"], ours["process"])
        if name == "disk":
            same = maeig(name, shape="mesh file", mesh_file="m.msh")
            report("Baseline / maeig on that P1 mesh, solve", theirs["seconds"], same["solve"])


def kernels():
    run = program_with_json(KERNELS, "laplacian")
    if run["difference"] > 1e-10:
        sys.exit("the two Laplacians differ")
    report("Q4 Laplacian in 3D: `FEEvaluation` / maeig", 1e3 * run["stock"], 1e3 * run["ours"],
           "ms")


def scaling():
    for name, dimension, cycles in [("ball", 3, 4), ("disk", 2, 7)]:
        eigen = global_cycles(name, cycles)
        poisson = program_with_json(KERNELS, "poisson", dimension, 4, cycles - 1)
        report(f"{dimension}D, {eigen['unknowns']:,.0f} unknowns: eigen-solve / Poisson solve",
               eigen["solve"], poisson["seconds"])
        report_memory(eigen)
    report("That 2D eigen-solve: 1 rank / 2 ranks", eigen["solve"],
           global_cycles("disk", 7, ranks=2)["solve"])

    small, large = global_cycles("disk", 6), global_cycles("disk", 8)
    title = f"{large['unknowns']:,.0f} / {small['unknowns']:,.0f} unknowns"
    report(title + ", solve", large["solve"], small["solve"])
    report(title + ", peak memory", large["memory"] / 1e6, small["memory"] / 1e6, "MB")
    report_memory(large)

    many = global_cycles("disk", 6, ranks=8)
    for count in ("outer_iterations", "cg_iterations"):
        report(f"`{count}`: 8 ranks / 1 rank", many[count], small[count], "")
    report(f"{small['unknowns']:,.0f} unknowns, whole process: `Iterates = every` / `none`",
           global_cycles("disk", 6, iterates="every")["process"], small["process"])


def polytope_cases():
    generator = random.Random(0)
    cube = list(itertools.product((0, 1), repeat=3))
    golden = (1 + 5 ** 0.5) / 2

    def cyclic(*triples):
        return [triple[k:] + triple[:k] for triple in triples for k in range(3)]

    def on_sphere(count, dimension):
        vectors = [[generator.gauss(0, 1) for _ in range(dimension)] for _ in range(count)]
        return [[x / math.hypot(*vector) for x in vector] for vector in vectors]

    return [
        ("12 random points on a circle", on_sphere(12, 2), [1e-10]),
        ("square, a corner cut off at 1e-4",
         [(0, 0), (1, 0), (1, 0.9999), (0.9999, 1), (0, 1)], [1e-9]),
        ("square, a fifth vertex at (0.3, 1.0001)",
         [(0, 0), (1, 0), (1, 1), (0.3, 1.0001), (0, 1)], [1e-9]),
        ("50 random points on a circle", on_sphere(50, 2), [1e-7]),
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
        ("8 random points on a sphere", on_sphere(8, 3), [1e-3, 1e-4])]


def polytopes():
    print("| Domain | Target | Unknowns | Whole process | Peak memory |\n|---|---|---|---|---|")

    def show(name, target, run):
        print(f"| {name} | {target:.0e} | {run['unknowns']:,.0f} | {run['process']:.1f} s "
              f"| {run['memory'] / 1e9:.1f} GB |", flush=True)

    for name, vertices, targets in polytope_cases():
        for target in targets:
            show(name, target, maeig("polygon", dimension=len(vertices[0]), iterates="every",
                                     vertices=points(vertices), target_accuracy=target))
    show("det D²u = 1 on the square", 1e-6, maeig("dirichlet/constant-f", iterates="every"))
    print("\n| Measure | First | Second | Ratio |\n|---|---|---|---|")
    report("`cube.prm`, solve: 1 rank / 2 ranks", maeig("cube")["solve"],
           maeig("cube", ranks=2)["solve"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", nargs="?", type=os.path.abspath,
                        help="a program that takes a Gmsh mesh and prints JSON with \"seconds\"")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--polytopes", action="store_true", help="time flag cells instead")
    OPTIONS = parser.parse_args()
    timed(["cmake", "--build", Path(PROGRAM).parent, "--target", "maeig",
           *([] if OPTIONS.polytopes else ["benchmark_kernels"])])
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                      OMPI_MCA_rmaps_base_oversubscribe="1")
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        if OPTIONS.polytopes:
            sys.exit(polytopes())
        print("| Measure | First | Second | Ratio |\n|---|---|---|---|")
        if OPTIONS.baseline:
            against_baseline()
        kernels()
        scaling()
