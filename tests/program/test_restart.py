"""Checkpoints, signals and kills."""
import random
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import DISK, SQUARE, Case, command

SLOW = {"acceleration": "none", "target_accuracy": 1e-7, "checkpoint_interval": 0,
        "iterates": "every"}


class Restart(Case):
    def start_and_signal(self, number, rows, **settings):
        """Sends the signal once the run has a checkpoint and so many iterations."""
        out = self.directory / "out"
        shutil.rmtree(out, ignore_errors=True)
        with subprocess.Popen(command("empty.prm", "--quiet", **settings), cwd=self.directory,
                              stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not (
                    (out / "checkpoint.bin").exists()
                    and (out / "iterations.csv").read_text().count("\n") > rows):
                time.sleep(0.001)
            process.send_signal(number)
        return process.returncode

    def check_continued(self, run):
        rows = [(int(row["cycle"]), int(row["iteration"])) for row in run.table("iterations")]
        self.assertEqual(rows, sorted(set(rows)))
        self.assertEqual(len(rows), run["outer_iterations"])
        self.assertEqual([file.exists() for file in run.steps()], [True] * len(rows))
        self.assertEqual(len(run.table("cycles")), run["cycles"])

    def test_kills_at_random_moments(self):
        generator = random.Random(1)
        statuses = []
        for _ in range(20):
            rows = generator.randint(1, 100)
            statuses.append(self.start_and_signal(signal.SIGKILL, rows, **SLOW))
            run = self.solve("empty.prm", "--restart", **{**SLOW, "checkpoint_interval": 60})
            self.assertClose(run["eigenvalue"], DISK, 1e-7)
            self.check_continued(run)
        self.assertIn(-signal.SIGKILL, statuses)

    def test_signals_stop_with_a_checkpoint(self):
        endless = {"shape": "box", "acceleration": "none", "target_accuracy": 1e-9}
        for number in (signal.SIGINT, signal.SIGTERM):
            self.assertEqual(self.start_and_signal(number, 3, checkpoint_interval=0, **endless), 3)
            self.assertIn("interrupted", (self.directory / "out/result.json").read_text())
            run = self.solve("empty.prm", "--restart", shape="box", target_accuracy=1e-8)
            self.assertClose(run["eigenvalue"], SQUARE, 1e-8)

    def test_other_ranks_and_a_tighter_target(self):
        mesh = {"shape": "box", "corner_cells": "regular", "strategy": "adaptive",
                "iterates": "every"}
        first = self.solve(ranks=2, target_accuracy=3e-2, **mesh)
        cycles = first.table("cycles")
        run = self.solve("empty.prm", "--restart", ranks=3, target_accuracy=5e-3, **mesh)
        self.assertEqual(run.table("cycles")[:len(cycles) - 1], cycles[:-1])
        self.assertClose(run["eigenvalue"], SQUARE, 5e-3)
        self.check_continued(run)

    def test_simplices(self):
        mesh = {"cells": "simplex", "tolerance": 1e-10}
        expected = self.solve(**mesh)["eigenvalue"]
        self.expect(3, maximum_iterations=5, **mesh)
        self.assertClose(self.solve("empty.prm", "--restart", ranks=2, **mesh)["eigenvalue"],
                         expected, 1e-10)

    def test_unfit_checkpoints_are_refused(self):
        self.refused("no such checkpoint", "empty.prm", "--restart")
        checkpoint = self.solve().out / "checkpoint.bin"
        self.refused("another problem", "empty.prm", "--restart", semi_axes=2)
        good = checkpoint.read_bytes()
        for bad in (good[:-100], good[:-100] + bytes([good[-100] ^ 1]) + good[-99:], b""):
            checkpoint.write_bytes(bad)
            self.assertTrue(self.refused("damaged", "empty.prm", "--restart").result["converged"])

    def test_stored_format_1_opens(self):
        """These files stand for what users have stored. They are never made anew."""
        for name, exact, settings in [("disk", DISK, {}), ("square", SQUARE, {"shape": "box"})]:
            stored = Path(__file__).parents[1] / "checkpoints" / f"format-1-{name}.bin"
            self.write("out/checkpoint.bin", stored.read_bytes())
            run = self.solve("empty.prm", "--restart", target_accuracy=1e-9, **settings)
            self.assertClose(run["eigenvalue"], exact, 1e-9)
            self.assertLess(int(run.table("iterations")[0]["inner_iterations"]), 2)
            self.assertEqual(run.table("iterations")[0]["cycle"], "1")


if __name__ == "__main__":
    unittest.main()
