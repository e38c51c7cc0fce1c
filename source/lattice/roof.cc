#include <maeig/lattice/lifting.h>
#include <maeig/lattice/roof.h>

namespace maeig
{
template <int dim>
Roof<dim>::Roof(std::shared_ptr<const Lattice<dim>> given_lattice, std::vector<double> node_heights,
                const std::vector<double> &wanted_masses)
    : lattice(std::move(given_lattice)), heights(std::move(node_heights))
{
  heights.resize(lattice->points.size());
  if (lattice->n_nodes == 0)
    return;
  {
    exact::UpperHull<dim> hull(lattice->points, heights);
    if (!wanted_masses.empty())
      lift_hidden_nodes(*lattice, hull, heights, wanted_masses);
    hull.list(lattice->n_nodes, simplices, neighbours);
  }
  find_edges();
  weigh_edges();
  Assert(
      std::count(edges.columns.begin(), edges.columns.end(), -1) == 0,
      dealii::ExcMessage("A node of the roof has fewer neighbours than Euler's formula counts."));
  masses.resize(lattice->n_nodes);
  for (unsigned int node = 0; node < lattice->n_nodes; ++node) {
    double sum = 0;
    for_each_edge(node, [&](const unsigned int other, const double weight) {
      sum += weight * (heights[node] - heights[other]);
    });
    masses[node] = std::max(sum / dim, 0.0);
  }
}

/// The neighbours of a node triangulate a circle or a sphere, so Euler's formula counts them.
template <int dim>
void Roof<dim>::find_edges()
{
  std::vector<int> &starts = edges.starts;
  starts.assign(lattice->points.size() + 1, 0);
  for (const Simplex &simplex : simplices)
    for (const unsigned int corner : simplex)
      ++starts[corner + 1];
  starts.resize(lattice->n_nodes + 1);
  for (unsigned int node = 0; node < lattice->n_nodes; ++node) {
    const int around = starts[node + 1];
    starts[node + 1] = starts[node] + (dim == 2 || around == 0 ? around : around / 2 + 2);
  }
  edges.columns.assign(starts.back(), -1);
  edges.values.assign(starts.back(), 0);
}

template <int dim>
void Roof<dim>::weigh_edges()
{
  const unsigned int n_nodes = lattice->n_nodes;
  const auto add = [&](const unsigned int node, const int other, const double weight) {
    if (node >= n_nodes)
      return;
    int k = edges.starts[node];
    while (edges.columns[k] != other && edges.columns[k] >= 0)
      ++k;
    AssertIndexRange(k, edges.starts[node + 1]);
    edges.columns[k] = other;
    edges.values[k] += weight;
  };

  // Across each facet the slope jumps along the normal. Each simplex brings its own part of that.
  for (const Simplex &simplex : simplices) {
    const SimplexShape<dim> shape(*lattice, simplex);
    const std::array<double, dim + 1> z = heights_of(simplex);
    const Tensor<1, dim> slope = shape.slope(z);
    std::array<double, dim + 1> jumps{};
    for (unsigned int k = 0; k <= dim; ++k)
      jumps[k] = -(slope * shape.normals[k]) / shape.normals[k].norm_square();
    for (unsigned int i = 0; i < dim; ++i)
      for (unsigned int j = i + 1; j <= dim; ++j) {
        if (std::min(simplex[i], simplex[j]) >= n_nodes)
          continue;
        // From a vertex, other vertices may be very near.
        const unsigned int from = simplex[i] > simplex[j] ? i : j;
        const Tensor<1, dim> edge = shape.corners[i + j - from] - shape.corners[from];
        double weight = 0;
        for (unsigned int k = 0; k <= dim; ++k)
          if (const unsigned int third = dim == 2 ? from : 6 - i - j - k; k != i && k != j)
            weight += jumps[k] * side_share(edge, z[i + j - from] - z[from],
                                            shape.corners[third] - shape.corners[from],
                                            z[third] - z[from]);
        add(simplex[i], simplex[j], weight);
        add(simplex[j], simplex[i], weight);
      }
  }
}

template <int dim>
SparseRows Roof<dim>::laplacian() const
{
  SparseRows matrix;
  matrix.columns.reserve(edges.columns.size() + lattice->n_nodes);
  matrix.values.reserve(matrix.columns.capacity());
  for (unsigned int node = 0; node < lattice->n_nodes; ++node) {
    matrix.columns.push_back(static_cast<int>(node));
    matrix.values.push_back(0);
    double sum = 0;
    for_each_edge(node, [&](const unsigned int other, const double weight) {
      sum += std::max(weight, 0.0);
      if (other < lattice->n_nodes && weight > 0) {
        matrix.columns.push_back(static_cast<int>(other));
        matrix.values.push_back(-weight);
      }
    });
    matrix.values[matrix.starts.back()] = sum > 0 ? sum : 1;
    matrix.starts.push_back(static_cast<int>(matrix.columns.size()));
  }
  return matrix;
}

/// At a node that is all but hidden, one or two edges outweigh the rest by more than doubles hold.
template <int dim>
double Roof<dim>::least_weight(const unsigned int node) const
{
  double largest = 0;
  for_each_edge(node, [&](unsigned int /*other*/, const double weight) {
    largest = std::max(largest, weight);
  });
  return 1e-7 * largest;
}

template <int dim>
dealii::SymmetricTensor<2, dim> Roof<dim>::spread(const unsigned int node) const
{
  const double least = least_weight(node);
  dealii::SymmetricTensor<2, dim> sum;
  for_each_edge(node, [&](const unsigned int other, const double weight) {
    const Tensor<1, dim> edge = lattice->point(other) - lattice->point(node);
    for (unsigned int a = 0; a < dim; ++a)
      for (unsigned int b = a; b < dim; ++b)
        sum[a][b] += std::max(weight, least) * edge[a] * edge[b];
  });
  return sum;
}

template <int dim>
Tensor<1, dim> Roof<dim>::slope(const unsigned int node) const
{
  const double least = least_weight(node);
  Tensor<1, dim> sum;
  for_each_edge(node, [&](const unsigned int other, const double weight) {
    sum += std::max(weight, least) * (heights[other] - heights[node]) *
           (lattice->point(other) - lattice->point(node));
  });
  const dealii::SymmetricTensor<2, dim> moments = spread(node);
  return determinant(moments) > 0 ? invert(moments) * sum : Tensor<1, dim>();
}

template <int dim>
unsigned int Roof<dim>::highest_node() const
{
  return std::max_element(heights.begin(), heights.end()) - heights.begin();
}

template <int dim>
double Roof<dim>::top() const
{
  const unsigned int node = highest_node();
  double drop = 0;
  for_each_edge(node, [&](const unsigned int other, double /*weight*/) {
    drop = std::max(drop, heights[node] - heights[other]);
  });
  // On a ridge the paraboloid is no guide.
  return heights[node] +
         std::min(drop / 4, slope(node) * spread(node) * slope(node) / (4 * masses[node]));
}

template <int dim>
unsigned int Roof<dim>::locate(const Point<dim> &x, unsigned int start) const
{
  // No walk in a regular triangulation returns, but for rounding on a facet.
  unsigned int last = none;
  for (std::size_t step = 0; step < simplices.size(); ++step) {
    const SimplexShape<dim> shape(*lattice, simplices[start]);
    unsigned int next = none;
    double least = -1e-12;
    for (unsigned int k = 0; k <= dim; ++k)
      if (const unsigned int other = neighbours[start][k]; other != none && other != last)
        if (const double share = shape.share(k, x); share < least) {
          least = share;
          next = other;
        }
    if (next == none)
      break;
    last = std::exchange(start, next);
  }
  return start;
}

template class Roof<2>;
template class Roof<3>;
} // namespace maeig
