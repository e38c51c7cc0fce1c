#!/usr/bin/python3
"""Compares the lattice's estimates with its errors on seeded random solids, and prints Markdown.

The error of an answer is its distance from a tighter run on an affine image of the solid. The
estimate was fitted to seeds below 100. It fails if any estimate is below its error.
"""
import argparse
import os
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import Run, scratch_directory  # noqa: E402
from solids import random_solid  # noqa: E402


def invariant(settings, target):
    """λ|Ω|² and its relative estimate."""
    with scratch_directory() as name:
        (Path(name) / "empty.prm").write_text("")
        run = Run(Path(name), "empty.prm", cells="lattice", threads=1, target_accuracy=target,
                  **settings)
    if run.status != 0:
        sys.exit(f"{settings} fails at {target}:\n{run.text}")
    return run["eigenvalue"] * run["volume"] ** 2, run["error_estimate"] / run["eigenvalue"]


def ratio(seed):
    """Every kind of solid meets every target."""
    solid, image = random_solid(seed, OPTIONS.dimension)
    target = TARGETS[seed // 6 % len(TARGETS)]
    value, estimate = invariant(solid, target)
    reference, _ = invariant(image, max(estimate / 10, OPTIONS.tightest))
    error = abs(value / reference - 1)
    print(f"seed {seed} at {target:.0e}: estimate {estimate:.1e}, error {error:.1e}",
          file=sys.stderr, flush=True)
    return target, estimate / error


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="?", default="100:200", help="FIRST:LAST")
    parser.add_argument("--tightest", type=float, default=2e-7, help="the target of a reference")
    parser.add_argument("--dimension", type=int, choices=(3, 4), default=3)
    parser.add_argument("--targets", type=float, nargs="+", default=[1e-3, 1e-4, 1e-5, 1e-6])
    OPTIONS = parser.parse_args()
    TARGETS = OPTIONS.targets
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(ratio, range(*map(int, OPTIONS.seeds.split(":")))))
    print("| Target | Solids | Least | Median | Largest |\n|---|---|---|---|---|")
    for name, targets in [(f"{target:.0e}", [target]) for target in TARGETS] + [("all", TARGETS)]:
        if ratios := [value for target, value in results if target in targets]:
            print(f"| {name} | {len(ratios)} | {min(ratios):.1f} | {statistics.median(ratios):.1f} "
                  f"| {max(ratios):.0f} |")
    sys.exit(min(value for _, value in results) < 1)
