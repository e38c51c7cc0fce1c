#pragma once

#include <maeig/discretization/nodal_operators.h>

namespace maeig
{
/// A nodal Hessian that gives the matrix of a linearized equation as a sum of dense matrices, one
/// for each locally owned cell. With s the size of a solution at each node, the matrix is that of
/// v ↦ (z s v − C:H(s v)) / s, so its entries are of moderate size however small the cells are.
class CellMatrices : public NodalHessian
{
public:
  struct Nodes
  {
    /// Local numbers. First come the inner nodes, which no other cell has.
    std::vector<unsigned int> all;
    unsigned int n_inner = 0;
  };

  /// C and z, with their ghost values.
  struct Coefficients
  {
    NodalTensors second_order;
    Vector zero_order;
  };

  virtual std::vector<Nodes> cell_nodes() const = 0;

  /// s.
  virtual const Vector &scale() const = 0;

  /// Each adds the matrix of @p cell to @p rows, row by row in the order of its nodes.
  virtual void add_cell_matrix(std::size_t cell, const Coefficients &coefficients,
                               double *rows) const = 0;
  virtual void add_cell_matrix(std::size_t cell, const Coefficients &coefficients,
                               float *rows) const = 0;
};
} // namespace maeig
