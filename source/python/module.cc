// maeig._core. Text and numbers cross as bytes, so it depends on no encoding and on no version of
// NumPy.

#include <maeig/output/vtu_piece.h>
#include <maeig/parameters/entries.h>
#include <maeig/python/guest_mpi.h>
#include <maeig/python/job.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include <cstring>

namespace
{
namespace py = pybind11;
using namespace maeig;
using hosted::Job;
using hosted::Outcome;

/// The section and the name of an entry, its value, and the keyword that gave it.
using Keyword = std::array<std::string, 4>;

py::list list_entries()
{
  Parameters defaults;
  py::list list;
  for (const Entry &entry : entries_of(defaults))
    list.append(py::make_tuple(entry.section, entry.name, entry.write(), entry.description()));
  return list;
}

std::unique_ptr<Job> start_job(const std::optional<std::string> &file,
                               const std::vector<Keyword> &keywords, const bool restart,
                               const std::optional<MPI_Fint> communicator, const bool sends_lines,
                               const bool sends_steps)
{
  guest_mpi::start();
  hosted::Request request{
      file, {}, restart, communicator ? MPI_Comm_f2c(*communicator) : MPI_COMM_WORLD};
  for (const auto &[section, name, value, keyword] : keywords)
    request.keywords.push_back({section, name, value, keyword, {}});
  return std::make_unique<Job>(std::move(request), sends_lines, sends_steps);
}

py::tuple receive(Job &job, const double seconds)
{
  constexpr std::array kinds{"nothing",   "line",          "step",  "finished",
                             "bad input", "out of memory", "failed"};
  Job::Message message;
  {
    const py::gil_scoped_release others_may_run;
    message = job.receive(seconds);
  }
  return py::make_tuple(kinds.at(static_cast<std::size_t>(message.kind)), py::bytes(message.text));
}

py::bytes sample(const Outcome &outcome, const std::string &bytes)
{
  guest_mpi::start();
  std::vector<double> numbers(bytes.size() / sizeof(double));
  std::memcpy(numbers.data(), bytes.data(), numbers.size() * sizeof(double));
  numbers = outcome.sample(numbers);
  return {reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(double)};
}

void at_the_end_of_python()
{
  if (!Job::any_is_running())
    return guest_mpi::end();
  // An interrupted run may not have noticed yet, and the libraries must not be torn down under it.
  ::on_exit(
      [](const int status, void * /*unused*/) {
        std::fflush(nullptr);
        ::_exit(status);
      },
      nullptr);
}

auto as_bytes(std::string Outcome::*member)
{
  return [member](const Outcome &outcome) { return py::bytes(outcome.*member); };
}
} // namespace

PYBIND11_MODULE(_core, module)
{
  Py_AtExit(at_the_end_of_python);
  module.def("entries", list_entries);
  module.def("joining_file", VtuPiece<2>::joining_file);
  py::class_<Outcome>(module, "Outcome")
      .def("result", as_bytes(&Outcome::result))
      .def("cycles", as_bytes(&Outcome::cycles))
      .def("iterations", as_bytes(&Outcome::iterations))
      .def("picture", as_bytes(&Outcome::picture))
      .def_readonly("rank", &Outcome::rank)
      .def_readonly("ranks", &Outcome::ranks)
      .def_readonly("frame", &Outcome::frame)
      .def("sample", sample);
  py::class_<Job>(module, "Job")
      .def(py::init(&start_job))
      .def("receive", receive)
      .def("stop", &Job::stop)
      .def("take_outcome", &Job::take_outcome);
}
