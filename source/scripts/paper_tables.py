#!/usr/bin/python3
"""Runs the files in prm/paper/ and prints the paper's eight tables, in Markdown."""
import argparse
from dataclasses import dataclass
from typing import Iterator

from maeig_runs import ROOT, print_table, solve

Rows = list[dict[str, str]]


@dataclass
class Example:
    file: str
    reference: str
    # The paper's eigenvalues on each mesh, by algorithm (arXiv 2505.06160, section 5).
    published: dict[str, str]

    def divisions(self) -> list[int]:
        return [20, 40, 80, 160] if "AKI-1e-10" in self.published else [16, 24, 32]


EXAMPLES = [
    Example("disk", "7.490039399", {
        "iAKI-FP": "7.481792881 7.488102312 7.489556059 7.489922294",
        "AKI-1e-6": "7.481792883 7.488103591 7.489560784 7.489922511",
        "AKI-1e-10": "7.481792887 7.488103584 7.489560774 7.489922500",
        "Split": "7.425159943 7.603716691 7.588529323 7.546402832"}),
    Example("ellipse", "14.980078797", {
        "iAKI-FP": "14.956160794 14.974024191 14.978673288 14.979722702",
        "AKI-1e-6": "14.956160700 14.974065618 14.978703084 14.979734343",
        "AKI-1e-10": "14.956160738 14.974065735 14.978703070 14.979734304"}),
    Example("smoothed-square", "5.737210105", {
        "iAKI-FP": "5.733308886 5.736095201 5.736943829 5.737144091",
        "AKI-1e-6": "5.733308844 5.736096366 5.736944292 5.737144110",
        "AKI-1e-10": "5.733308856 5.736096364 5.736944292 5.737144114"}),
    Example("square", "52.242780387", {
        "iAKI-FP": "57.300303054 54.154562523 53.206715182 52.823026411",
        "AKI-1e-6": "57.300310360 54.154733468 53.206711116 52.823025681",
        "AKI-1e-10": "57.300316507 54.154708634 53.206703014 52.823025571"}),
    Example("ball", "24.775267193", {
        "iAKI-FP": "24.623565100 24.666071872 24.662240036",
        "AKI-1e-6": "24.623594185 24.660132098 24.649171102"}),
    Example("ellipsoid", "74.325801578", {
        "iAKI-FP": "74.045923981 74.196706807 74.155816346",
        "AKI-1e-6": "74.046149885 74.098853083 74.053202968"}),
    Example("smoothed-cube", "70.008", {
        "iAKI-FP": "69.245540951 69.546975024 69.416716416",
        "AKI-1e-6": "69.245276351 69.427400110 69.450358108"}),
]


def run(program: str, example: Example, algorithm: str, divisions: list[int]) -> Rows:
    file = ROOT / "prm" / "paper" / f"{example.file}.prm"
    if algorithm == "Split":
        # It can end at the iteration limit, which would end a run over several meshes.
        return [solve(program, file, {"Solver/Method": "splitting", "Refinement/Strategy": "none",
                                      "Discretization/Mesh size": f"1/{n}"}).cycles[0]
                for n in divisions]
    settings: dict[str, object] = {
        "Discretization/Mesh size": ", ".join(f"1/{n}" for n in divisions),
        "Refinement/Maximum cycles": len(divisions)}
    if algorithm.startswith("AKI-"):
        settings |= {"Solver/Method": "aki", "Solver/Inner tolerance": algorithm[4:],
                     "Published settings/Warm start": "false"}
    return solve(program, file, settings).cycles


def number(text: str, form: str) -> str:
    return format(float(text), form) if text else "-"


def comparison(example: Example, divisions: list[int],
               runs: dict[str, Rows]) -> Iterator[list[object]]:
    for mesh, n in enumerate(divisions):
        for algorithm, rows in runs.items():
            if mesh >= len(rows):
                continue
            row = rows[mesh]
            published = dict(zip(example.divisions(), example.published[algorithm].split()))
            fault = " (limit)" if row["solved"] != "true" else \
                " (not convex)" if row["convex"] != "true" else ""
            yield [algorithm, f"1/{n}", row["outer_iterations"], row["poisson_solves"],
                   number(row["published_residual"], ".2e"),
                   number(row["eigenvalue"], ".9f") + fault, number(row["minimum"], ".9f"),
                   number(row["seconds"], ".2f"), published.get(n, "-")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=str(ROOT / "build" / "maeig"))
    parser.add_argument("--quick", action="store_true", help="coarse meshes only")
    parser.add_argument("--split-meshes", type=int, default=4, metavar="N",
                        help="run the splitting, which is slow, on the first N meshes only")
    options = parser.parse_args()

    ratios = []
    for index, example in enumerate(EXAMPLES):
        divisions = example.divisions()
        if options.quick:
            divisions = [10, 20] if len(divisions) == 4 else [6]
        runs = {algorithm: run(options.program, example, algorithm,
                               divisions[:options.split_meshes if algorithm == "Split" else None])
                for algorithm in example.published}
        if example.file == "disk":
            print("### Table 1: errors on the disk\n")
            print_table(["h", "L² error", "rate", "H¹ error", "rate"],
                        ([f"1/{n}", number(row["l2_error"], ".2e"), number(row["l2_rate"], ".2f"),
                          number(row["h1_error"], ".2e"), number(row["h1_rate"], ".2f")]
                         for n, row in zip(divisions, runs["iAKI-FP"])))
        print(f"### Table {index + 2}: {example.file}, reference λ = {example.reference}\n")
        print_table(["Algorithm", "h", "Iter", "sub-Iter", "η₁", "λ", "min u", "Time [s]",
                     "Published λ"], comparison(example, divisions, runs))
        for algorithm in filter(lambda name: name.startswith("AKI"), runs):
            finest = min(len(runs[algorithm]), len(runs["iAKI-FP"])) - 1
            ratios.append([example.file, algorithm, f"1/{divisions[finest]}"] + [
                f"{float(runs[algorithm][finest][key]) / float(runs['iAKI-FP'][finest][key]):.1f}"
                for key in ("poisson_solves", "seconds")])
    print("### Cost of the original method over the inexact one\n")
    print_table(["Domain", "Algorithm", "h", "Poisson solves", "Time"], ratios)


if __name__ == "__main__":
    main()
