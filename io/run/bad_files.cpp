#include "cutflow/io/run/bad_files.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/run_folder.hpp"

namespace cutflow {

std::optional<FileResult> BadFiles::earlier_result(const Sample& sample, const std::string& path) const {
  const auto found = results_.find({sample.name, path});
  return found == results_.end() ? std::nullopt : std::optional(found->second);
}

FileResult BadFiles::leave_out(const Sample& sample, const std::string& path, const BadFile& error) {
  std::string cause = error.what();
  if (!job_.skip_bad_files) {
    if (sample.files.size() == 1) throw error;
    throw BadFile(cause + "\nTo leave out the files that cannot be read, add --skip-bad-files.");
  }
  std::ranges::replace(cause, '\n', ' ');
  return results_[{sample.name, path}] = {.error = without_credentials(cause)};
}

void BadFiles::check_can_start_again(const FileResult& left_out) const {
  std::vector<std::string> paths{job_.values, job_.skim};
  if (job_.cut_file) std::ranges::copy(job_.cut_file->paths, std::back_inserter(paths));
  for (const Sample& sample : samples_) std::ranges::copy(sample.files, std::back_inserter(paths));
  for (const std::string& path : paths) {
    if (path == "/dev/null" || !is_stream(path) || is_folder(path)) continue;
    throw UserError(
        fmt::format("{}\nSome of its events have been used, and the run cannot start again without them, as {} is no "
                    "ordinary file.",
                    left_out.error, text::quoted(path)));
  }
}

void FileErrors::attempt(const std::function<void()>& work) {
  ++tried_;
  try {
    work();
  } catch (const BadFile& error) {
    errors_.emplace_back(error.what());
  }
}

void FileErrors::throw_if_any() const {
  if (errors_.empty()) return;
  if (tried_ == 1) throw UserError(errors_.front());
  throw UserError(
      fmt::format("{} of {} files cannot be read:\n  {}", errors_.size(), tried_, text::join(errors_, "\n  ")));
}

}  // namespace cutflow
