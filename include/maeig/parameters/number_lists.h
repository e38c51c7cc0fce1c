#pragma once

#include <string>
#include <vector>

/// Numbers and lists as people type or paste them. Each function throws an InputError that names
/// the cause and the remedy.
namespace maeig
{
using PointList = std::vector<std::vector<double>>;

/// A finite number, or a formula for one, such as sqrt(3)/2.
double parse_number(const std::string &text);

/// Separated by commas or spaces, in any brackets or none.
std::vector<double> parse_numbers(const std::string &text);

/// As in Python, MATLAB, Mathematica, WKT and SVG, or with semicolons between the points.
PointList parse_points(const std::string &text);
} // namespace maeig
