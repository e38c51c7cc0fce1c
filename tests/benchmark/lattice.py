#!/usr/bin/python3
"""Times the lattice beside another build of maeig and beside CGAL, and prints Markdown."""
import argparse
import csv
import itertools
import json
import os
import random
import re
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from benchmark import timed

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import PROGRAM, command  # noqa: E402
from solids import FORMULAS, level_set, on_sphere, polytope  # noqa: E402

SWEEPS = Path(PROGRAM).parent / "tests" / "benchmark_sweeps"


def truncated_icosahedron():
    golden = (1 + 5 ** 0.5) / 2
    triples = [(0, 1, 3 * golden), (1, 2 + golden, 2 * golden), (golden, 2, 2 * golden + 1)]
    return sorted({tuple(sign * x for sign, x in zip(signs, triple[k:] + triple[:k]))
                   for triple in triples for k in range(3)
                   for signs in itertools.product((1, -1), repeat=3)})


POLYHEDRA = {f"hull of {count:,} points": polytope(on_sphere(count, 3, random.Random(count)))
             for count in (12, 100, 1000, 10000)}
POLYHEDRA["truncated icosahedron"] = polytope(truncated_icosahedron())
CURVED = {name: level_set(formula) for name, formula in FORMULAS.items()}
CURVED |= {f"superellipsoid, p = {p}": dict(shape="superellipsoid", dimension=3, exponent=p)
           for p in (1.5, 30)}
HULL = POLYHEDRA["hull of 100 points"]


def solve(shape, program=PROGRAM, ranks=1, iterates="every", **settings):
    """A whole process. Its memory is that of the largest rank."""
    shutil.rmtree("out", ignore_errors=True)
    shape = dict(shape)
    if "vertices" in shape:
        Path("vertices.csv").write_text(shape["vertices"].replace("; ", "\n"))
        shape["vertices"] = "vertices.csv"
    words = command("empty.prm", "--quiet", ranks=ranks, iterates=iterates, **shape, **settings)
    _, cost = timed([program if word == PROGRAM else word for word in words])
    with open("out/cycles.csv") as file:
        last = float(list(csv.DictReader(file))[-1]["seconds"])
    return {**json.loads(Path("out/result.json").read_text()), **cost, "last": last,
            "files": sum(file.stat().st_size for file in Path("out").rglob("*"))}


def heading(*names):
    print("\n| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|")


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def bodies(target):
    heading(f"Body, to {target:.0e}", "Nodes", "One thread", "Two", "Memory", "Files",
            *["Other build", "Ratios"] * bool(OPTIONS.build))
    for group in (POLYHEDRA, CURVED):
        ratios = []
        for name, shape in group.items():
            if not re.search(OPTIONS.bodies, name):
                continue
            one, two = (solve(shape, threads=count, target_accuracy=target) for count in (1, 2))
            beside = []
            if OPTIONS.build:
                other = solve(shape, OPTIONS.build, target_accuracy=target)["process"]
                ratios.append([other / run["process"] for run in (one, two)])
                beside = [f"{other:.1f} s", "{:.1f}, {:.1f}".format(*ratios[-1])]
            row(name, f"{two['unknowns']:,}", f"{one['process']:.1f} s", f"{two['process']:.1f} s",
                f"{two['memory'] / 1e6:.0f} MB", f"{two['files'] / 1e6:.0f} MB", *beside)
        if ratios:
            row("geometric mean", *[""] * 6,
                "{:.1f}, {:.1f}".format(*map(statistics.geometric_mean, zip(*ratios))))


def seven_digits():
    heading("Body, to 1e-07", "Nodes", "Two threads")
    for name, shape in [("hull of 100 points", HULL), ("capsule", CURVED["capsule"])]:
        run = solve(shape, threads=2, target_accuracy=1e-7)
        row(name, f"{run['unknowns']:,}", f"{run['process']:.1f} s")


def sweeps():
    heading("Threads", "Nodes", "Sweeps", "Cuts a node", "All sweeps", "CGAL, once", "Ratio")
    for threads in (1, 2):
        runs = [json.loads(timed([str(SWEEPS), "8", str(threads)])[0]) for _ in range(3)]
        run = {key: statistics.median(each[key] for each in runs) for key in runs[0]}
        row(str(threads), f"{run['nodes']:,}", str(run["sweeps"]),
            f"{run['cuts'] / run['nodes']:.1f}", f"{run['cells']:.2f} s", f"{run['cgal']:.2f} s",
            f"{run['cells'] / run['cgal']:.2f}")


def scaling():
    """The loose Tolerance leaves it to the gain to end each lattice, as with a target."""
    def up_to(cycles, **settings):
        return solve(HULL, cells="lattice", target_accuracy=0, tolerance=1e-2,
                     maximum_cycles=cycles, **settings)

    heading("Ranks", "Threads", "Nodes", "Last lattice", "Whole process", "Bytes a node")
    for ranks, threads, cycles in [(1, 1, 7), (1, 1, 8), (1, 1, 10), (1, 2, 10), (2, 1, 10),
                                   (4, 1, 10)]:
        start, run = (up_to(count, ranks=ranks, threads=threads) for count in (1, cycles))
        row(str(ranks), str(threads), f"{run['unknowns']:,}", f"{run['last']:.2f} s",
            f"{run['process']:.1f} s", f"{(run['memory'] - start['memory']) / run['unknowns']:.0f}")


PARTS = {"six": lambda: bodies(1e-6), "four": lambda: bodies(1e-4), "seven": seven_digits,
         "sweeps": sweeps, "scaling": scaling}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="any of " + ", ".join(PARTS) + "; by default all")
    parser.add_argument("--build", type=os.path.abspath, help="another build of the program maeig")
    parser.add_argument("--bodies", default="", help="only those whose names match this pattern")
    OPTIONS = parser.parse_args()
    timed(["cmake", "--build", Path(PROGRAM).parent, "--target", "maeig", "benchmark_sweeps"])
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                      OMPI_MCA_rmaps_base_oversubscribe="1")
    with tempfile.TemporaryDirectory() as directory:
        os.chdir(directory)
        Path("empty.prm").write_text("")
        for part in OPTIONS.parts or PARTS:
            PARTS[part]()
