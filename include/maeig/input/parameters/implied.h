#pragma once

#include <maeig/input/bodies/stored_points.h>
#include <maeig/parameters.h>

#include <set>

/// What the entries of the domain say of the Shape and the Dimension, where those are not named.
namespace maeig
{
/// Among the @p named entries, such as "Vertices", those that differ from their defaults come
/// first. Nothing if none describes a shape. Throws an InputError if two describe different ones.
std::optional<Shape> implied_shape(const DomainParameters &domain,
                                   const std::set<std::string> &named);

/// The same for a program's parameters, in which an entry is named by changing it.
Parameters with_implied_shape(Parameters parameters);

/// Gives the @p domain these @p rows, and the vertices that follow from them.
void set_half_spaces(DomainParameters &domain, StoredPoints rows);

/// The entry that gives a @p shape its size, such as "Semi-axes".
std::string entry_with_the_size(Shape shape);

/// What that entry shows of the dimension. It keeps a mesh that it has to read for this.
std::optional<unsigned int> implied_dimension(DomainParameters &domain);
} // namespace maeig
