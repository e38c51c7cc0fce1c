"""Runs NAME.prm and compares its cycles with NAME[.mpirun=N].output, by numdiff.

That is to ten digits, unless NAME.prm has a line "# Compare to TOLERANCE". A run on N ranks that
has no such file is to give the serial output.
What the run gave is left in the working directory, under the name of the expected file.
"""
import re
import subprocess
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "program"))
from harness import Run, scratch_directory  # noqa: E402

expected = Path(sys.argv[1])
name, ranks = re.fullmatch(r"(.*?)(?:\.mpirun=(\d+))?\.output", expected.name).groups()
found = Path(expected.name)
expected = expected if expected.exists() else expected.with_name(name + ".output")
with scratch_directory() as directory:
    try:
        run = Run(Path(directory), expected.with_name(name + ".prm"), ranks=int(ranks or 1))
    except unittest.SkipTest:
        sys.exit(77)
    if run.status != 0:
        sys.exit(run.text)
    lines = ["cycle degree unknowns eigenvalue minimum"] + [
        "{cycle} {degree} {unknowns} {:.11g} {:.11g}".format(
            float(row["eigenvalue"] or "nan"), float(row["minimum"]), **row).replace("nan", "-")
        for row in run.table("cycles")]
    if (run.out / "samples.csv").exists():
        # Adding zero takes the sign off a value that is rounded to it. Estimates are tested against
        # true errors, in test_samples.py.
        lines += [" ".join(str(round(float(value), 5) + 0.0) for column, value in row.items()
                           if not column.endswith("_error"))
                  for row in run.table("samples")]
    lines += [" ".join(str(round(x, 5) + 0.0) for x in row) for row in run["vertex_gradient"] or []]
    if (run.out / "bounds.csv").exists():
        lines += ["vertices steps nodes lower upper"] + [
            "{vertices} {steps} {nodes} {lower_bound} {upper_bound}".format(**row)
            for row in run.table("bounds")]
found.write_text("\n".join(lines) + "\n")
loose = re.search(r"^# Compare to (\S+)$", expected.with_name(name + ".prm").read_text(), re.M)
tolerances = (["-a", "3:3", "-r", f"{loose[1]}:4-5"] if loose
              else ["-r", "2e-10:4", "-a", "1e-8:5"])
sys.exit(subprocess.run(["numdiff", *tolerances, expected, found]).returncode)
