"""No run hangs: time limits, signals at any stage, hopeless targets, memory and crowded starts.

STARTS=500 makes that many starts. No test asserts a speed: each run here would take many minutes.
"""
import os
import re
import resource
import signal
import subprocess
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import HAS_GMSH, Case, command
from references import DISK

HEMISPHERE = {"problem": "dirichlet", "right_hand_side": "1/(1-x^2-y^2)^2"}
LONG_MESHING = {"dimension": 3, "cells": "simplex", "mesh_size": 0.013}


class Limits(Case):
    def start(self, **settings):
        process = subprocess.Popen(command("empty.prm", **settings), cwd=self.directory, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.addCleanup(process.stdout.close)
        self.addCleanup(process.kill)
        return process

    def read_until(self, process, word):
        self.assertTrue(any(word in line for line in process.stdout), word)

    def test_maximum_seconds(self):
        for ranks in (1, 2):
            run = self.expect(3, ranks=ranks, maximum_seconds=3, **HEMISPHERE)
            self.assertIn("Maximum seconds", run["reason"])
            self.assertLess(run["minimum"], 0)
        self.assertRegex(self.expect(3, maximum_seconds=1, **LONG_MESHING).errors,
                         "waiting for Gmsh: Maximum seconds")
        self.assertClose(self.solve(maximum_seconds=600)["eigenvalue"], DISK, 1e-6)
        self.assertClose(self.solve(maximum_seconds="none")["eigenvalue"], DISK, 1e-6)

    def test_the_best_result_outlives_a_long_stage(self):
        run = self.expect(3, maximum_seconds=5, dimension=3, cells="simplex", strategy="global",
                          target_accuracy=0, mesh_size="0.3, 0.013")
        self.assertEqual(run["eigenvalue"], float(run.table("cycles")[0]["eigenvalue"]))
        self.assertIn("Maximum seconds", run["reason"])

    def test_a_hopeless_target_names_one_that_is_not(self):
        for ranks in (1, 2):
            reason = self.expect(3, ranks=ranks, **HEMISPHERE)["reason"]
            self.assertIn("observed rate", reason)
        self.solve(target_accuracy=re.search(r"Target accuracy = (\S+) can", reason)[1],
                   **HEMISPHERE)

    @unittest.skipUnless(HAS_GMSH, "it needs Gmsh")
    def test_a_signal_ends_the_meshing(self):
        process = self.start(**LONG_MESHING)
        self.read_until(process, "still waiting for Gmsh")
        process.send_signal(signal.SIGINT)
        self.read_until(process, "interrupted")
        self.assertEqual(process.wait(), 3)

    @unittest.skipUnless(HAS_GMSH, "it needs Gmsh")
    def test_a_second_signal_leaves_the_checkpoint(self):
        meshes = {"dimension": 3, "cells": "simplex", "strategy": "global", "target_accuracy": 0,
                  "mesh_size": "0.3, 0.013"}
        process = self.start(**meshes)
        self.read_until(process, "still waiting for Gmsh")
        process.send_signal(signal.SIGTERM)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        self.read_until(process, "second signal")
        self.assertEqual(process.wait(), 3)
        self.solve("empty.prm", "--restart", maximum_cycles=1, **meshes)

    def test_refinement_ends_at_the_deepest_level(self):
        run = self.expect(3, shape="box", corner_cells="regular", strategy="adaptive", degree=8,
                          tolerance=1e-4, target_accuracy=0, maximum_cycles=40)
        self.assertIn("deepest level", run["reason"])

    def test_a_limit_on_memory_ends_the_cycles(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (600 << 20, 600 << 20))

        words = command("empty.prm", strategy="global", target_accuracy=0, initial_refinements=3)
        done = subprocess.run(words, cwd=self.directory, capture_output=True, text=True,
                              preexec_fn=limit, timeout=300,
                              env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
        self.assertEqual(done.returncode, 3, done.stderr)
        self.assertIn("would not fit in memory", done.stdout)

    def test_many_starts_at_once(self):
        def start(number):
            return subprocess.run(command("empty.prm", "--quiet", directory=f"out-{number}"),
                                  cwd=self.directory, capture_output=True, text=True)

        with ThreadPoolExecutor(8) as pool:
            for done in pool.map(start, range(int(os.environ.get("STARTS", 24)))):
                self.assertEqual((done.returncode, done.stderr), (0, ""))


if __name__ == "__main__":
    unittest.main()
