#!/usr/bin/python3
"""Measures maeig's speed and scaling as ratios within one run, and prints them in Markdown."""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import PROGRAM, ROOT, command  # noqa: E402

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


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", nargs="?", type=os.path.abspath,
                        help="a program that takes a Gmsh mesh and prints JSON with \"seconds\"")
    parser.add_argument("--repeats", type=int, default=3)
    OPTIONS = parser.parse_args()
    timed(["cmake", "--build", Path(PROGRAM).parent, "--target", "maeig", "benchmark_kernels"])
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                      OMPI_MCA_rmaps_base_oversubscribe="1")
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        print("| Measure | First | Second | Ratio |\n|---|---|---|---|")
        if OPTIONS.baseline:
            against_baseline()
        kernels()
        scaling()
