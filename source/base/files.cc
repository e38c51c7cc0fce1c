#include <maeig/base/files.h>
#include <maeig/base/text.h>
#include <maeig/errors.h>

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace maeig
{
namespace fs = std::filesystem;

std::string read_input_file(const fs::path &path, const std::uintmax_t size_limit)
{
  const auto refuse = [&](const std::string &cause) {
    return InputError(format("cannot read '%s': %s", path.string(), cause));
  };
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error)
    throw refuse(error.message() + ". Check the path.");
  if (!fs::is_regular_file(status))
    throw refuse("it is not a regular file. Give the path of a file.");
  const std::uintmax_t size = fs::file_size(path, error);
  if (size > size_limit)
    throw refuse(format("it is larger than the limit of %d MiB. Check that it is the right file.",
                        size_limit >> 20U));

  std::string bytes(size, '\0');
  std::ifstream stream(path, std::ios::binary);
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
    throw refuse(std::string(std::strerror(errno)) + ". Check its permissions.");
  return bytes;
}

OutputFile::OutputFile(fs::path path, const Mode mode)
    : path(std::move(path)), mode(mode),
      written_path(this->path.string() + (mode == Mode::append ? "" : temporary_suffix)),
      file(std::fopen(written_path.c_str(), mode == Mode::append ? "ab" : "wb"), std::fclose)
{
  if (!file)
    fail();
}

OutputFile::~OutputFile()
{
  if (mode != Mode::append)
    ::unlink(written_path.c_str());
}

void OutputFile::write(const std::string_view bytes)
{
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) != bytes.size())
    fail();
}

void OutputFile::close()
{
  if (mode == Mode::replace_durably &&
      (std::fflush(file.get()) != 0 || ::fsync(::fileno(file.get())) != 0))
    fail();
  if (std::fclose(file.release()) != 0)
    fail();
  if (mode != Mode::append && std::rename(written_path.c_str(), path.c_str()) != 0)
    fail();
}

void OutputFile::fail() const
{
  const std::string cause = std::strerror(errno);
  throw SystemError(format("cannot write '%s': %s. Make room or choose another Output/Directory.",
                           path.string(), cause));
}

void replace_file(const fs::path &path, const std::string_view content)
{
  OutputFile file(path, OutputFile::Mode::replace);
  file.write(content);
  file.close();
}

void append_to_file(const fs::path &path, const std::string_view content)
{
  OutputFile file(path, OutputFile::Mode::append);
  file.write(content);
  file.close();
}
} // namespace maeig
