#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>
#include <maeig/geometry/msh_reader.h>

#include <boost/algorithm/string.hpp>
#include <gmsh.h>

#include <cstdlib>
#include <sstream>

namespace maeig
{
namespace fs = std::filesystem;

namespace
{
constexpr std::uintmax_t file_size_limit = 1U << 30U;

/// Gmsh runs a file that is no mesh as a script, and hangs on some that are cut off.
std::string checked_content(const std::string &path)
{
  std::string bytes = read_input_file(path, file_size_limit);
  const std::size_t start = bytes.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  bytes.erase(0, start);
  if (!boost::starts_with(bytes, "$MeshFormat"))
    throw InputError(format("'%s' is not a Gmsh mesh: it does not start with $MeshFormat. Mesh the "
                            "geometry with gmsh and give the .msh file.",
                            path));

  std::string keyword;
  std::string version;
  std::string is_binary;
  std::istringstream(bytes.substr(0, 100)) >> keyword >> version >> is_binary;
  if (is_binary == "0")
    boost::replace_all(bytes, "\r\n", "\n");
  const std::size_t last_line = bytes.rfind('\n', bytes.find_last_not_of(" \t\r\n\x1A"));
  if (bytes.find("\n$EndElements") == std::string::npos ||
      bytes.compare(last_line, 5, "\n$End") != 0)
    throw InputError(
        format("'%s' is cut off, or has no $Elements section. Save or copy it again.", path));
  if (version != "4.1" && !boost::starts_with(version, "2"))
    throw InputError(
        format("'%s' has format %s. Save it with gmsh -format msh41 or msh22.", path, version));
  return bytes;
}

/// Gmsh also runs FILE.opt if that exists, so it only ever sees a copy in an empty directory.
class PrivateCopy
{
public:
  explicit PrivateCopy(const std::string &content)
  {
    std::error_code error;
    const fs::path temporary = fs::temp_directory_path(error);
    directory = ((error ? "/tmp" : temporary) / "maeig-XXXXXX").string();
    if (::mkdtemp(directory.data()) == nullptr)
      throw SystemError(
          format("cannot create '%s'. Set TMPDIR to a writable directory.", directory));
    replace_file(path(), content);
  }

  ~PrivateCopy()
  {
    std::error_code ignored;
    fs::remove_all(directory, ignored);
  }

  std::string path() const { return directory + "/mesh.msh"; }

private:
  std::string directory;
};
} // namespace

GmshSession::Cells read_msh(const std::string &path, const int dimension)
{
  const PrivateCopy copy(checked_content(path));
  const GmshSession session;
  GmshSession::Cells mesh;
  int found = 3;
  const std::string error = GmshSession::error_of([&] {
    gmsh::merge(copy.path());
    for (; found >= 2; --found)
      if (mesh = GmshSession::cells(found); !mesh.cells.empty())
        break;
  });
  if (!error.empty())
    throw InputError(format("'%s' is damaged; Gmsh says: %s. Save it again.", path,
                            boost::replace_all_copy(error, copy.path(), path)));
  if (mesh.cells.empty())
    throw InputError(format("'%s' has no cells. If it has physical groups, Gmsh saves only those: "
                            "add one for the surface or volume, or set Mesh.SaveAll = 1.",
                            path));
  if (found != dimension)
    throw InputError(format("the mesh in '%s' is %dD, but Dimension = %d. Set Dimension = %d, or "
                            "mesh it with gmsh -%d.",
                            path, found, dimension, found, dimension));

  const int corners = static_cast<int>(mesh.cells.front().size());
  const auto is_other_kind = [&](const auto &cell) {
    return static_cast<int>(cell.size()) != corners;
  };
  if ((corners != dimension + 1 && corners != 1 << dimension) ||
      std::any_of(mesh.cells.begin(), mesh.cells.end(), is_other_kind))
    throw InputError(format("'%s' has mixed cells, prisms or pyramids. For hypercubes only, set "
                            "Mesh.SubdivisionAlgorithm = %d in Gmsh; for simplices only, drop "
                            "Recombine and set Mesh.RecombineAll = 0.",
                            path, dimension - 1));
  return mesh;
}
} // namespace maeig
