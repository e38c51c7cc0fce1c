#pragma once

#include <maeig/parameters.h>

namespace maeig
{
using PointList = std::vector<std::vector<double>>;

/// A number of the input.
struct Written
{
  double value = 0;
  /// The most by which the text may mean another number.
  double doubt = 0;
};

/// What is known of the points in a file before it is read.
struct PointQuery
{
  /// If so, the limits for a body hold.
  bool is_body = true;
  /// 0 if it is to follow from the points.
  unsigned int dimension = 0;
  /// As in Domain/Columns.
  std::vector<std::string> columns = {};
  /// The rows are half spaces, and have one number more than a point.
  bool has_offsets = false;
};

/// What a file of points holds.
struct StoredPoints
{
  void add(const std::vector<Written> &point);

  /// How many points came from where, and what was skipped.
  std::string summary(const char *item = "point") const;

  PointList points;
  /// The numbers of the points around each face, or at the ends of each side. A cloud has none.
  std::vector<std::vector<unsigned int>> faces = {};
  /// Where the file could be read in two ways.
  std::vector<std::string> warnings = {};
  RoundedInput rounding = {};
  /// Completes "4 points".
  std::string source = {};
  std::vector<std::string> skipped = {};
  bool is_table = false;
  /// The faces only tell the order of a list.
  bool is_ring = false;
  /// Of each number that was added, in a row.
  std::vector<double> each_doubt = {};
};

/// One reader for each format. Each gives nothing if the content is not of its format, and throws
/// an InputError if it is, but is damaged or beyond a limit.
namespace formats
{
/// Of a body. No reader trusts a count before it has seen that the file is long enough for it.
inline constexpr std::size_t most_points = 1000000;
inline constexpr std::size_t most_faces = 2 * most_points;

/// Throws an InputError if a file has a @p count of @p items above the @p limit.
void check_count(double count, std::size_t limit, const char *items);

/// These take the bytes of the file.
std::optional<StoredPoints> binary_stl(const std::string &bytes);
std::optional<StoredPoints> binary_off(const std::string &bytes);
std::optional<StoredPoints> ply(const std::string &bytes);

/// These take its text, in UTF-8 with plain line ends.
std::optional<StoredPoints> text_stl(const std::string &text);
std::optional<StoredPoints> text_off(const std::string &text);
std::optional<StoredPoints> obj(const std::string &text);
std::optional<StoredPoints> cdd(const std::string &text);
std::optional<StoredPoints> qhull(const std::string &text);
std::optional<StoredPoints> counted_surface(const std::string &text);
std::optional<StoredPoints> geojson(const std::string &text);
} // namespace formats
} // namespace maeig
