"""Runs the real program in a scratch directory, and reads what it wrote."""
import base64
import csv
import json
import math
import os
import struct
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("MAEIG", str(ROOT / "build" / "maeig"))
HAS_GMSH = os.environ.get("MAEIG_HAS_GMSH") != "0"

# Tests name an entry without its section, with underscores for spaces and hyphens.
SECTIONS = {
    "Domain": "shape semi_axes exponent side_lengths vertices level_set interior_point mesh_file "
              "columns convex_hull mesh_use corner_cells affine_normalization support_function "
              "half_spaces",
    "Eigenproblem": "source norm",
    "Dirichlet data": "right_hand_side boundary_values exact_solution",
    "Discretization": "cells degree initial_refinements mesh_size",
    "Refinement": "strategy target_accuracy maximum_cycles maximum_unknowns maximum_seconds "
                  "bounds",
    "Solver": "method acceleration stopping_rule tolerance inner_tolerance maximum_iterations "
              "poisson_solver initial_function initial_laplacian preliminary_steps "
              "factorization_memory threads",
    "Published settings": "warm_start warm_start_norm",
    "Output": "directory iterates checkpoint_interval sample_points vertex_gradient "
              "sample_hessian",
    "": "dimension problem hessian_order"}


def long(test):
    """For a test that takes more than a few seconds. ctest has those under the label `long`."""
    test.is_long = True
    return test


def main():
    """Runs the tests of the file: with LENGTH=quick or LENGTH=long, only those."""
    class Loader(unittest.TestLoader):
        def getTestCaseNames(self, case):
            return [name for name in super().getTestCaseNames(case) if os.environ.get("LENGTH")
                    != ("quick" if hasattr(getattr(case, name), "is_long") else "long")]

    unittest.main(testLoader=Loader())


def scratch_directory():
    return tempfile.TemporaryDirectory(prefix="maeig-test-")


def command(file, *flags, ranks=1, **settings):
    words = [os.environ.get("MPIEXEC", "mpirun"), "-np", str(ranks)] if ranks > 1 else []
    words += [PROGRAM, str(file), *flags]
    for key, value in {"directory": "out", "iterates": "none", **settings}.items():
        section = next(name for name, keys in SECTIONS.items() if key in keys.split())
        name = key.replace("semi_", "semi-").replace("_", " ")
        words += ["--set", f"{section}/{name}={value}"]
    return words


def seeds(name, default):
    return range(*map(int, os.environ.get(name, default).split(":")))


def points(vertices):
    return "; ".join(", ".join(map(repr, vertex)) for vertex in vertices)


def regular_polygon(n):
    """Of area 1."""
    radius = math.sqrt(2 / (n * math.sin(2 * math.pi / n)))
    return [(radius * math.cos(2 * math.pi * k / n), radius * math.sin(2 * math.pi * k / n))
            for k in range(n)]


def arrays(file):
    """Those of a VTU file, by name; the points have none."""
    codes = {"Float64": "d", "Float32": "f", "Int32": "i", "UInt8": "B"}
    return {array.get("Name"): [value for value, in struct.iter_unpack(
                codes[array.get("type")], base64.b64decode(array.text)[8:])]
            for array in ElementTree.parse(file).iter("DataArray")}


class Run:
    def __init__(self, directory, /, file, *flags, ranks=1, **settings):
        done = subprocess.run(command(file, *flags, ranks=ranks, **settings), cwd=directory,
                              capture_output=True, text=True, errors="replace", timeout=900)
        self.status, self.screen, self.errors = done.returncode, done.stdout, done.stderr
        if not HAS_GMSH and "built without Gmsh" in self.errors:
            raise unittest.SkipTest("it needs Gmsh")
        self.text = done.stdout + done.stderr
        self.out = directory / settings.get("directory", "out")
        result = self.out / "result.json"
        self.result = json.loads(result.read_text()) if result.is_file() else None

    def __getitem__(self, key):
        return self.result[key]

    def table(self, name):
        with open(self.out / f"{name}.csv") as file:
            return list(csv.DictReader(file))

    def steps(self):
        return [self.out / step.get("file")
                for step in ElementTree.parse(self.out / "solution.pvd").iter("DataSet")]


class Case(unittest.TestCase):
    def setUp(self):
        scratch = scratch_directory()
        self.addCleanup(scratch.cleanup)
        start = time.perf_counter()
        self.addCleanup(lambda: print(f" {self.id()}: {time.perf_counter() - start:.1f} s",
                                      file=sys.stderr))
        self.directory = Path(scratch.name)
        self.write("empty.prm", "")

    def write(self, name, content):
        path = self.directory / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def expect(self, status, file="empty.prm", *flags, **settings):
        run = Run(self.directory, file, *flags, **settings)
        self.assertEqual(run.status, status, run.text)
        return run

    def solve(self, file="empty.prm", *flags, **settings):
        return self.expect(0, file, *flags, **settings)

    def shipped(self, name, **settings):
        return self.solve(ROOT / "prm" / f"{name}.prm", **settings)

    def refused(self, pattern, file="empty.prm", *flags, status=2, **settings):
        run = self.expect(status, file, *flags, **settings)
        self.assertEqual(run.errors.count("maeig: "), 1, run.errors)
        self.assertRegex(run.errors, pattern)
        return run

    def assertClose(self, value, exact, relative):
        self.assertLessEqual(abs(value / exact - 1), relative, f"{value} is not {exact}")
