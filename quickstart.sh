#!/usr/bin/env bash
# Installs the missing packages, builds maeig, and solves the disk or runs the quick tests.
# Without apt, or with DEAL_II_DIR set, it installs nothing and uses what is there.
set -euo pipefail
cd "$(dirname "$0")"

packages=(g++ make cmake ninja-build ccache libdeal.ii-dev libmumps-dev libopenblas0-serial
  libboost-program-options-dev libmpfr-dev libqhull-dev openmpi-bin python3-dev python3-numpy
  pybind11-dev)
case "${1:-}" in
  "") tests=OFF ;;
  test)
    tests=ON
    packages+=(numdiff libgtest-dev gmsh python3-matplotlib python3-scipy python3-mpi4py python3-venv
      python3-pandas python3-sympy dpkg-dev file git)
    ;;
  *)
    echo "Usage: ./quickstart.sh [test]" >&2
    exit 2
    ;;
esac
if [[ -z ${DEAL_II_DIR:-} ]] && command -v apt-get > /dev/null; then
  source/scripts/install_packages.sh "${packages[@]}"
fi

configure=(-DCMAKE_BUILD_TYPE=Release)
if command -v ccache > /dev/null; then
  configure+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache)
fi
if [[ ! -f build/CMakeCache.txt ]]; then
  configure+=(-DMAEIG_BUILD_TESTS="$tests")
  ! command -v ninja > /dev/null || configure+=(-G Ninja)
fi
[[ $tests == OFF ]] || configure+=(-DMAEIG_BUILD_TESTS=ON)
[[ -z ${CI:-} ]] || configure+=(-DMAEIG_WARNINGS_AS_ERRORS=ON)
cmake -S . -B build "${configure[@]}"

# A compiler needs up to 2 GB for a file that includes deal.II.
jobs=$(awk -v cores="$(nproc)" '/MemTotal/ { n = int($2 / 2e6); print n < 1 ? 1 : n < cores ? n : cores }' /proc/meminfo)
if [[ $tests == ON ]]; then
  cmake --build build --parallel "$jobs"
  ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error --label-exclude long
else
  targets=(maeig)
  [[ ! -d build/python ]] || targets+=(maeig_python)
  cmake --build build --parallel "$jobs" --target "${targets[@]}"
  build/maeig prm/disk.prm
fi
