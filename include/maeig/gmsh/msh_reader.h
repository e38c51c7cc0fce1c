#pragma once

#include <maeig/gmsh/gmsh_runner.h>

namespace maeig
{
/// The cells of the Gmsh file at @p path, which must be a mesh of the given dimension. Throws an
/// InputError otherwise.
GmshCells read_msh(const std::string &path, int dimension);
} // namespace maeig
