"""Parameter files as people save them, and input that must be refused."""
import subprocess

from harness import PROGRAM, ROOT, Case, long, main
from references import DISK

CLEAN = """# Ellipse, é
subsection Domain
  set Shape     = level set
  set Level set = x^2 + 4*y^2 - 1
end
subsection Refinement
  set Target accuracy = 1e-7
end
"""


class Files(Case):
    @long
    def test_forms_of_one_file(self):
        expected = self.solve(self.write("clean.prm", CLEAN))["eigenvalue"]
        self.assertClose(expected, 4 * DISK, 1e-7)
        forms = [CLEAN.encode(name) for name in
                 ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "latin-1")]
        forms += [CLEAN.replace(old, new) for old, new in
                  [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u00a0"), ("-", "\u2212"),
                   ("é", "\\"), ("+ 4", "+ \\\n  4")]]
        for form in forms + [CLEAN.upper(), CLEAN.lower(), CLEAN.rstrip()]:
            with self.subTest(form):
                self.assertEqual(self.solve(self.write("form.prm", form))["eigenvalue"], expected)

    def test_misspellings_get_the_line_and_the_nearest_name(self):
        for old, new, pattern in [("Shape", "Shpe", "line 3.*'Shape'"),
                                  ("= level set", "= levelset", "line 3.*mean 'level set'"),
                                  ("Refinement", "Refinment", "line 6.*'Refinement'"),
                                  ("Target accuracy", "Tolerance", "line 7.*subsection Solver"),
                                  ("1e-7", "{1e-7x}", "line 7.*not a finite number"),
                                  ("1e-7\nend", "1e-7", "line 6.*not closed"),
                                  ("4*y^2", "4*y^", "line 4.*formula")]:
            self.refused("bad.prm, " + pattern, self.write("bad.prm", CLEAN.replace(old, new)))

    def test_decimal_commas_are_never_silent(self):
        self.assertIn("comma", self.solve(semi_axes="1,5")["warnings"][0])
        self.refused("point", semi_axes="1,5, 2", dimension=3)
        self.refused("point", shape="superellipsoid", exponent="2,5")
        self.refused("point", shape="level set", level_set="x^2 + 1,5*y^2 - 1")
        self.refused("point", shape="polytope", vertices="0,0; 1,5,0; 0,1")

    def test_entries_without_effect_get_a_warning(self):
        self.assertEqual(self.solve()["warnings"], [])
        warnings = self.solve(shape="ellipsoid", exponent=4, inner_tolerance=1e-8)["warnings"]
        self.assertEqual([" has no effect" in warning for warning in warnings], [True, True])

    def test_includes(self):
        self.write("sub/shape.inc", CLEAN)
        main = self.write("sub/main.prm", "include shape.inc")
        self.assertClose(self.solve(main)["eigenvalue"], 4 * DISK, 1e-7)
        self.write("sub/shape.inc", "include ../sub/main.prm")
        self.refused("cycle", main)
        for depth in range(20):
            self.write(f"{depth}.prm", f"include {depth + 1}.prm")
        self.refused("16 deep", "0.prm")

    @long
    def test_files_that_are_no_parameter_files(self):
        self.refused("cannot read 'missing.prm'", "missing.prm", ranks=2)
        self.refused("not a regular file", ".")
        self.refused("not a text file", self.write("binary.prm", b"\x7fELF\x02\x01\0\0"))
        self.refused("1 MiB", self.write("large.prm", "#" * 2000000))
        self.refused("--help", "empty.prm", "--frobnicate")

    def test_the_reference_is_current(self):
        reference = subprocess.check_output([PROGRAM, "--parameter-reference"], text=True)
        self.assertEqual(reference, (ROOT / "doc" / "parameters.md").read_text())
        defaults = self.write("all.prm", subprocess.check_output([PROGRAM, "--print-parameters"]))
        self.assertEqual(self.solve(defaults).result["eigenvalue"], self.solve()["eigenvalue"])


class Validation(Case):
    def check(self, cases):
        for pattern, settings in cases:
            with self.subTest(**settings):
                self.assertFalse(self.refused(pattern, "empty.prm", "--validate", **settings)
                                 .out.exists())

    @long
    def test_limits(self):
        self.check([("Semi-axes", {"semi_axes": size, "dimension": 2})
                    for size in ("nan", "inf", "0", "-1", "1, 2, 3", "1e999", "1e-200", "")] + [
            ("Dimension", {"dimension": 5}), ("Degree", {"degree": 9}),
            ("hanging nodes", {"degree": 1, "strategy": "adaptive"}),
            ("Maximum unknowns", {"initial_refinements": 40}),
            ("Maximum unknowns", {"cells": "simplex", "mesh_size": 1e-9}),
            ("Tolerance", {"tolerance": 0}), ("Cells = simplex", {"method": "splitting"}),
            ("not convex", {"initial_function": "1 - x^2 - y^2"})])

    @long
    def test_domains(self):
        polytope = [(r"point 4, \(0.2, 0.2\)", "0,0; 1,0; 0,1; 0.2,0.2"), ("flat", "0,0; 1,1; 3,3")]
        level_sets = [("empty", "x^2 + y^2 + 1"), ("flat", "y^2"), ("unbounded", "x^2 - y"),
                      ("unbounded", "(x + 0.37*y)^2 - 1"), ("equation", "x^2 + y^2 = 1 && y > 0"),
                      (r"not convex.*\(", "sqrt(abs(x)) + sqrt(abs(y)) - 1"),
                      (r"not convex.*\(", "(x^2 + y^2 - 1) * (x^2 + y^2 - 4)"),
                      (r"not convex.*\(", "min(x^2, (x - 3)^2) + y^2 - 1")]
        self.check([(p, {"shape": "polytope", "vertices": v}) for p, v in polytope] +
                   [(p, {"shape": "level set", "level_set": f}) for p, f in level_sets] +
                   [("at least 1", {"shape": "superellipsoid", "exponent": 0.5}),
                    ("flat", {"shape": "polytope", "dimension": 3,
                              "vertices": "0,0,0; 1,0,1; 0,1,1; 1,1,2"})])

    @long
    def test_shipped_files_are_valid(self):
        for file in (ROOT / "prm").rglob("*.prm"):
            self.assertNotIn("no effect", self.solve(file, "--validate").text)


if __name__ == "__main__":
    main()
