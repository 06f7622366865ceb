#pragma once

#include <filesystem>
#include <optional>

namespace cutflow {

/// The file of the running program, with its links resolved. It is empty where the system does not tell.
inline std::filesystem::path own_program() {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown);
}

/// PREFIX/lib/python3.N/site-packages, if the program is that of a repaired wheel. auditwheel moves it to a folder
/// there, and leaves only a script that starts it beside the environment's Python.
inline std::optional<std::filesystem::path> packages_around_program() {
  const std::filesystem::path folder = own_program().parent_path();
  if (folder.filename() != "cutflow.scripts") return std::nullopt;
  return folder.parent_path();
}

}  // namespace cutflow
