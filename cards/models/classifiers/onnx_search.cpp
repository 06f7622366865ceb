// Where pip and conda put ONNX Runtime's library. Neither place is one in which the system looks.

#include <dlfcn.h>
#include <glob.h>
#ifdef __linux__
#include <sys/auxv.h>
#endif

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "cutflow/cards/models/classifiers/onnx_runtime.hpp"
#include "cutflow/core/own_program.hpp"

namespace cutflow::cards::classifiers::ort {
namespace {

using Folders = std::vector<std::filesystem::path>;

/// Relative entries are left out, so that no library is loaded from wherever the program happens to run.
Folders folders_in(const char* variable) {
  const char* value = std::getenv(variable);
  std::istringstream entries(value == nullptr ? "" : value);
  Folders folders;
  for (std::string entry; std::getline(entries, entry, ':');) {
    if (entry.starts_with('/')) folders.emplace_back(entry);
  }
  return folders;
}

/// The folders of the program, or of the Python that runs us: both as it was called, and with its links resolved.
Folders program_folders() {
  Folders folders;
#ifdef __linux__
  std::error_code unknown;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the address as a number.
  const auto* called = reinterpret_cast<const char*>(::getauxval(AT_EXECFN));
  if (called != nullptr) folders.push_back(std::filesystem::absolute(called, unknown).parent_path());
  folders.push_back(own_program().parent_path());
#endif
  return folders;
}

/// The folders that have a bin/ and a lib/: our own environment, the active one, and those of the PATH.
Folders prefixes() {
  Folders found;
  for (const std::filesystem::path& folder : program_folders()) found.push_back(folder / "..");
  for (const char* variable : {"VIRTUAL_ENV", "CONDA_PREFIX"})
    std::ranges::copy(folders_in(variable), std::back_inserter(found));
  for (const std::filesystem::path& folder : folders_in("PATH")) found.push_back(folder / "..");
  for (const std::filesystem::path& home : folders_in("HOME")) found.push_back(home / ".local");
  return found;
}

/// Folders of Python packages: the one that our own package or program lies in, and those of the PYTHONPATH.
Folders package_folders() {
  Folders found = folders_in("PYTHONPATH");
  if (const auto packages = packages_around_program()) found.insert(found.begin(), *packages);
  Dl_info own{};
  if (::dladdr(reinterpret_cast<void*>(&library_candidates), &own) != 0 && own.dli_fname[0] == '/')
    found.insert(found.begin(), std::filesystem::path(own.dli_fname).parent_path().parent_path());
  return found;
}

void add_libraries(const std::filesystem::path& folder, std::string_view below, std::vector<std::string>& files) {
  if (!folder.is_absolute()) return;
  std::string pattern;
  for (const char c : folder.string()) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  pattern.append("/").append(below).append("/libonnxruntime.*");
  glob_t matches{};
  if (::glob(pattern.c_str(), 0, nullptr, &matches) == 0)
    files.insert(files.end(), matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  ::globfree(&matches);
}

}  // namespace

std::vector<std::string> library_candidates() {
  std::vector<std::string> files;
  for (const std::filesystem::path& folder : package_folders()) add_libraries(folder, "onnxruntime/capi", files);
  for (const std::filesystem::path& prefix : prefixes()) {
    add_libraries(prefix, "lib*/python3*/*-packages/onnxruntime/capi", files);
    add_libraries(prefix, "lib", files);
  }
  files.insert(files.end(), {"libonnxruntime.so.1", "libonnxruntime.so", "libonnxruntime.dylib"});
  return files;
}

}  // namespace cutflow::cards::classifiers::ort
