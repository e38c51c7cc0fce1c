#!/usr/bin/env bash
# The tests that are too long for CI: more random domains, and the tightest targets on those with known values.
# They use build/maeig, and take hours. Each line also runs alone.
set -euxo pipefail
cd "$(dirname "$0")"

POLYGONS=0:200 POLYHEDRA=0:30 /usr/bin/python3 test_properties.py
TIGHT=1 /usr/bin/python3 test_flags.py Estimates
TIGHT=1 SOLIDS=0:30 /usr/bin/python3 test_faces.py
TIGHT=1 SOLIDS=0:100 BODIES=0:30 /usr/bin/python3 test_lattice.py
../benchmark/lattice_estimates.py
../benchmark/lattice_estimates.py 100:130 --dimension 4 --targets 1e-3 --tightest 8e-4
../benchmark/awkward_estimates.py 3000:3300
../benchmark/awkward_estimates.py 2000:2088 --solids
POLYGONS=0:200 POLYHEDRA=0:30 WIDTH=1e-2 /usr/bin/python3 test_bounds.py Values
FEATURES=0:100 /usr/bin/python3 test_fine_data.py RandomFeatures
ALL_FORMATS=1 /usr/bin/python3 test_bodies.py -k platonic
TIGHT=1 POLYGONS=0:30 /usr/bin/python3 test_gradient.py
INSTALLS=1 /usr/bin/python3 test_python.py Installing
STARTS=500 /usr/bin/python3 test_limits.py -k many_starts
