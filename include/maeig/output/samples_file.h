#pragma once

#include <maeig/output/run_state.h>

#include <filesystem>

namespace maeig
{
/// The solution at the `Sample points`. Collective.
template <int dim>
void write_samples(const std::filesystem::path &file, const RunState<dim> &state);
} // namespace maeig
