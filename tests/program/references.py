"""Values that tests compare with, each with its source. None comes from the run that it tests."""

# λ on the unit disk and ball: the power series of tests/references/radial.py.
DISK, BALL = 7.4900393986775022, 24.775267192736587

# By shooting, in the same program: λ on the unit disk for each Source, that for exp(−u) at its
# turning point, and on the ball with Hessian order 2.
DISK_BY_SOURCE = {"abs(u)": 5.718503351147, "|u|^3": 8.862066543781, "u^6": 9.897891241094,
                  "(1 + x^2 + y^2) u^2": 6.364813078475, "exp(-u)": 1.903327461385}
GELFAND, GELFAND_NORM = 3.761843267, 2.46163555
BALL_OF_ORDER_2 = 28.143464172975

# min u of det D²u = 1 with zero boundary values. On the unit square it is −2G/π², with Catalan's
# constant G. On the unit cube it is from the separate program with flag cells that is named below.
SQUARE_DEPTH, CUBE_DEPTH = 0.18561343635539, 0.2450471

# λ on the superellipse of exponent 3: a separate program with cells of degree 4 to 8.
SUPERELLIPSE = 5.737210105

# The rest are λ|Ω|².

# A separate program with collapsed cells of degrees 6 and 8. tests/references/roofs.py confirms
# five digits in a second.
SQUARE, TRIANGLE, PENTAGON = 52.242780387, 41.546533525, 58.64641444

# A separate program with flag cells; the last digit may be off by a few. We know of no published
# values. The lattice has no discretization in common with flag cells, and test_lattice.py holds it
# to these.
TETRAHEDRON, CUBE, OCTAHEDRON = 109.476890923, 188.48757015, 191.39297097
SQUARE_PYRAMID, DODECAHEDRON = 137.7531566, 291.07285
CYLINDER, CONE, HALF_BALL = 267.4250671, 195.228345, 334.82187
REGULAR_100_GON = 73.8752027
# The unit cube with a corner cut off at 0.5, and the unit square with one cut off at 0.01.
CUT_CUBE, CUT_SQUARE = 199.54215, 52.451772082
# The unit square with a fifth vertex at (0.3, 1.0001), and (−1, 1)² rounded at radius 0.1.
BENT_SQUARE, ROUNDED_SQUARE = 52.2479966, 55.46558

# maeig's own flag cells, at a target of 1e-10. For flag cells it only guards against change; the
# lattice confirms it to 1e-7.
HALF_DISK = 61.33382746

# The scheme of tests/references/roofs.py, with 97,656 nodes. The first two are the solids of that
# name in solids.py, and good to about 5e-7; the last is good to about 1e-5.
CAPSULE, ROUNDED_CUBE, SUPERELLIPSOID_30 = 390.2730, 247.8431, 215.851

# In 4D. λ on the unit ball is by shooting, as above. The others are λ|Ω|², from a separate program
# with the same kind of lattice and 97,656 nodes, and are good to about 5e-5.
BALL_4D = 85.818855039
SIMPLEX_4D, CUBE_4D, CROSS_POLYTOPE_4D = 209.14, 515.31, 538.22

# λ on the unit disk with the weights BUMP and PATCH of test_fine_data.py, from commit 8ec7571,
# which has no search for features, on meshes that resolve them. The second is good to 0.02.
DISK_WITH_BUMP, DISK_WITH_PATCH = 7.3835494, 7.315

# λ|Ω|², by maeig's flag cells on the exact solid, to 2e-6; the lattice confirms it to 1e-5.
ICOSAHEDRON = 293.95401
