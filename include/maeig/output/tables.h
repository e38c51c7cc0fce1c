#pragma once

#include <maeig/parameters.h>
#include <maeig/proof/bounds/proved_lattice.h>
#include <maeig/result.h>

#include <variant>

/// The fields of the result and the rows of the tables: as values, and as the text of their files.
namespace maeig::tables
{
/// A bound has few digits, and they say it all.
struct ShortNumber
{
  double value;
};

/// The first stands for what does not apply.
using Value = std::variant<std::monostate, bool, unsigned long, double, ShortNumber, std::string,
                           std::vector<std::string>, std::vector<double>,
                           std::vector<std::vector<double>>, Seconds>;
using Fields = std::vector<std::pair<std::string, Value>>;

Fields fields_of(const Step &step);
Fields fields_of(const std::vector<Cycle> &cycles, std::size_t index, unsigned int dim);
Fields fields_of(const Seconds &seconds);
Fields fields_of(const Result &result, const Parameters &parameters);

std::string iterations_heading();
std::string iterations_row(const Step &step);
std::string cycles(const std::vector<Cycle> &cycles, unsigned int dim);
std::string bounds(const std::vector<ProvedLattice> &lattices,
                   const std::vector<std::string> &assumptions);

std::string json(const Value &value);
std::string result(const Result &result, const Parameters &parameters);

/// The sum of one count over all @p cycles.
inline unsigned int total(const std::vector<Cycle> &cycles, unsigned int Cycle::*count)
{
  unsigned int sum = 0;
  for (const Cycle &cycle : cycles)
    sum += cycle.*count;
  return sum;
}
} // namespace maeig::tables
