// maeig._core. Arrays cross as buffers, so it depends on no version of NumPy.

#include <maeig/base/collective.h>
#include <maeig/errors.h>
#include <maeig/front_ends/python/guest_mpi.h>
#include <maeig/front_ends/python/job.h>
#include <maeig/input/bodies/decoding.h>
#include <maeig/input/bodies/point_files.h>
#include <maeig/input/parameters/entries.h>
#include <maeig/input/parameters/other_words.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

namespace
{
namespace py = pybind11;
using namespace maeig;
using hosted::Function;
using hosted::Job;
using hosted::Outcome;

/// The section and the name of an entry, its value, the keyword that gave it, and its form. The
/// value is bytes, or an array of doubles with two axes.
using Keyword = std::tuple<std::string, std::string, py::buffer, std::string, std::string>;

constexpr std::array kinds_of_message{"nothing",    "line",          "step",
                                      "directions", "tolerance",     "finished",
                                      "bad input",  "out of memory", "failed"};

/// A contiguous array of doubles.
std::vector<double> numbers_in(const py::buffer &buffer)
{
  const py::buffer_info array = buffer.request();
  const auto *first = static_cast<const double *>(array.ptr);
  return {first, first + array.size};
}

py::bytes as_bytes(const std::vector<double> &numbers)
{
  return {reinterpret_cast<const char *>(numbers.data()), numbers.size() * sizeof(double)};
}

py::dict as_dict(const tables::Fields &fields);

py::object as_object(const tables::Value &value)
{
  return std::visit(
      [](const auto &held) -> py::object {
        using Type = std::decay_t<decltype(held)>;
        if constexpr (std::is_same_v<Type, Seconds>)
          return as_dict(tables::fields_of(held));
        else if constexpr (std::is_same_v<Type, tables::ShortNumber>)
          return py::float_(held.value);
        else if constexpr (std::is_same_v<Type, std::string>)
          return py::str(as_valid_utf8(held));
        else if constexpr (std::is_same_v<Type, std::vector<std::string>>) {
          py::list texts;
          for (const std::string &text : held)
            texts.append(as_valid_utf8(text));
          return texts;
        } else
          return py::cast(held);
      },
      value);
}

py::dict as_dict(const tables::Fields &fields)
{
  py::dict dict;
  for (const auto &[name, value] : fields)
    dict[py::str(name)] = as_object(value);
  return dict;
}

/// A list for each of the fields of the @p heading.
py::dict as_columns(const std::vector<tables::Fields> &rows, const tables::Fields &heading)
{
  py::dict columns;
  for (std::size_t k = 0; k < heading.size(); ++k) {
    py::list column;
    for (const tables::Fields &row : rows)
      column.append(as_object(row[k].second));
    columns[py::str(heading[k].first)] = column;
  }
  return columns;
}

Statement statement_of(const Keyword &keyword, const hosted::Call &call)
{
  const auto &[section, name, value, origin, form] = keyword;
  const std::map<std::string, Statement::Form> forms{{"text", Statement::Form::text},
                                                     {"array", Statement::Form::array},
                                                     {"table", Statement::Form::table},
                                                     {"unnamed", Statement::Form::unnamed}};
  Statement statement{section, name, {}, origin, call.working_directory};
  if (form == "function") {
    statement.function = [line = call.support_line](std::vector<double> numbers) {
      numbers.push_back(line->dimension);
      return line->ask(numbers);
    };
    return statement;
  }
  statement.form = forms.at(form);
  if (statement.form != Statement::Form::array) {
    statement.value = value.cast<std::string>();
    return statement;
  }
  const py::buffer_info array = value.request();
  const auto *numbers = static_cast<const double *>(array.ptr);
  for (py::ssize_t first = 0; first < array.size; first += array.shape[1])
    statement.numbers.emplace_back(numbers + first, numbers + first + array.shape[1]);
  return statement;
}

void start_mpi()
{
  constexpr double a_year = 3e7;
  guest_mpi::start([] { Job::end_all(a_year); });
}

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
                               const std::optional<MPI_Fint> communicator,
                               const std::set<std::string> &wanted, const Function *start)
{
  start_mpi();
  std::error_code removed;
  const std::filesystem::path here = std::filesystem::current_path(removed);
  hosted::Call call{file ? std::optional(here / *file) : std::nullopt,
                    {},
                    restart,
                    own_communicator(communicator ? MPI_Comm_f2c(*communicator) : MPI_COMM_WORLD),
                    here,
                    {}};
  for (const Keyword &keyword : keywords)
    call.keywords.push_back(statement_of(keyword, call));
  if (start != nullptr)
    call.initial_function = start->as_a_start;
  if (!guest_mpi::allows_threads())
    call.warnings.emplace_back(
        "MPI was started for one thread, and maeig calls it from another, which MPI need not bear. "
        "Set mpi4py.rc.thread_level to 'serialized' or 'multiple'.");
  std::set<Job::Kind> kinds;
  for (std::size_t k = 0; k < kinds_of_message.size(); ++k)
    if (wanted.count(kinds_of_message[k]) > 0)
      kinds.insert(static_cast<Job::Kind>(k));
  return std::make_unique<Job>(std::move(call), kinds);
}

py::tuple receive(Job &job)
{
  const Job::Message message = job.receive();
  return py::make_tuple(kinds_of_message.at(static_cast<std::size_t>(message.kind)),
                        message.kind == Job::Kind::step ? py::object(as_dict(message.step))
                        : !message.numbers.empty()      ? py::object(as_bytes(message.numbers))
                                                        : as_object(message.text));
}

PointList points_in_table(const std::string &text, const unsigned int dimension)
{
  try {
    PointList points = parse_point_file(text, {false, dimension}).points;
    if (dimension == 2)
      drop_zero_heights(points);
    return points;
  } catch (const InputError &error) {
    throw py::value_error(error.what());
  }
}

/// Both are contiguous arrays of doubles, with a row for each point. To tell which lie inside, it
/// may call the @p support function.
void sample(const Function &function, const py::buffer &points, const py::buffer &values,
            const py::object &support)
{
  start_mpi();
  SupportValues &ask = function.support_line->ask;
  const std::shared_ptr<void> at_the_end(nullptr, [&ask, usual = ask](void *) { ask = usual; });
  ask = [&](const std::vector<double> &directions) {
    return numbers_in(support(as_bytes(directions)));
  };
  const py::buffer_info given = points.request();
  const py::buffer_info wanted = values.request(true);
  function.sample(static_cast<const double *>(given.ptr), given.shape[0],
                  wanted.shape[1] > given.shape[1] + 1, static_cast<double *>(wanted.ptr));
}

/// It encodes a copy, so that the solution does not keep the text.
py::bytes vtu_file(const Function &function)
{
  std::string content;
  Picture(function.picture).encode([&](const std::string_view part) { content += part; });
  return content;
}

void at_the_end_of_python()
{
  constexpr double patience = 2;
  if (Job::end_all(patience))
    return guest_mpi::end();
  // An interrupted run may not have noticed yet, and the libraries must not be torn down under it.
  ::on_exit(
      [](const int status, void * /*unused*/) {
        std::fflush(nullptr);
        ::_exit(status);
      },
      nullptr);
}
} // namespace

PYBIND11_MODULE(_core, module)
{
  Py_AtExit(at_the_end_of_python);
  module.def("entries", list_entries);
  module.def("points_in_table", points_in_table);
  module.def("joining_file", Picture::joining_file);
  module.def("way_to_say", way_to_say);
  py::class_<Function, std::shared_ptr<Function>>(module, "Function")
      .def("vtu_file", vtu_file)
      .def_property_readonly("rank", [](const Function &self) { return self.picture.rank; })
      .def_property_readonly("dimension",
                             [](const Function &self) { return self.as_a_start.dimension; })
      .def_property_readonly("slice", [](const Function &self) { return self.picture.slice; })
      .def_readonly("ranks", &Function::ranks)
      .def_readonly("frame", &Function::frame)
      .def("sample", sample);
  py::class_<Outcome>(module, "Outcome")
      .def("result", [](const Outcome &self) { return as_dict(self.result); })
      .def("cycles",
           [](const Outcome &self) {
             return as_columns(self.cycles, tables::fields_of({Cycle()}, 0, 1));
           })
      .def("iterations",
           [](const Outcome &self) {
             return as_columns(self.iterations, tables::fields_of(Step()));
           })
      .def_readonly("function", &Outcome::function);
  py::class_<Job>(module, "Job")
      .def(py::init(&start_job))
      .def("receive", receive)
      .def("reply", [](Job &self, const py::buffer &numbers) { self.reply(numbers_in(numbers)); })
      .def("iterate", &Job::iterate)
      .def("descriptor", &Job::descriptor)
      .def("stop", &Job::stop)
      .def("take_outcome", &Job::take_outcome);
}
