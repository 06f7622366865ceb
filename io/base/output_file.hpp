#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cutflow {

/// A file that appears under its name whole or not at all. Until commit() it has no name, or a hidden one where the
/// file system cannot do without. A path that ends in ".gz" is compressed. The path "-" is standard output; it,
/// devices and pipes are written directly. Every failure is a UserError.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(OutputFile&&) noexcept;
  OutputFile& operator=(OutputFile&&) noexcept;
  ~OutputFile();

  void write(std::string_view bytes);
  /// For a writer in another process, which may also read and seek. It takes the place of write().
  int descriptor() const;
  /// Does all that can fail for lack of space, so that several files can then be committed together.
  void finish();
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Whether the path names something to write to in place: a pipe, a terminal, a device.
bool is_stream(const std::string& path);

/// Makes the folder of a path, if it is missing, and returns the path.
std::string in_made_folder(std::string path);

/// Writes all the bytes to an open file. `name` is for error messages.
void write_all(int descriptor, std::string_view bytes, const std::string& name);

/// Writes a whole file, or standard output for "-".
void write_file(const std::string& path, std::string_view bytes);

/// Refuses outputs that are inputs, under whatever name, or that are the same as each other. Empty paths are skipped.
void check_distinct(std::span<const std::string> outputs, std::span<const std::string> inputs);

}  // namespace cutflow
