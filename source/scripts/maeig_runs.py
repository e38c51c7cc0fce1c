"""Runs maeig and reads what it wrote, for the scripts that make tables."""
import csv
import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

ROOT = Path(__file__).resolve().parents[2]
NOT_CONVERGED = 3


@dataclass
class Run:
    result: dict[str, Any]
    cycles: list[dict[str, str]]
    bounds: list[dict[str, str]]


def rows_of(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines())) if file.exists() else []


def solve(program: str, file: Path, settings: dict[str, object]) -> Run:
    """A certificate, if the run writes one, has to pass maeig-check."""
    with tempfile.TemporaryDirectory() as directory:
        command = [program, str(file), "--quiet"]
        output: dict[str, object] = {"Output/Directory": directory, "Output/Iterates": "none"}
        for key, value in (output | settings).items():
            command += ["--set", f"{key}={value}"]
        status = subprocess.run(command).returncode
        if status not in (0, NOT_CONVERGED):
            raise SystemExit(f"{program} failed on {file} with exit status {status}")
        out = Path(directory)
        if (out / "certificate.json").exists():
            subprocess.run([Path(__file__).with_name("maeig-check"), out], check=True,
                           stdout=subprocess.DEVNULL)
        return Run(json.loads((out / "result.json").read_text()), rows_of(out / "cycles.csv"),
                   rows_of(out / "bounds.csv"))


def print_table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
