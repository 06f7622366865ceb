#include "cutflow/core/results/bad_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/generated_totals.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

/// Such as "2 of 500 files of data could not be read", for the samples of data or for the others. Empty for none.
std::string share_of_bad_files(std::span<const SampleResult> samples, bool of_data) {
  // The parts of a split share their files.
  std::set<std::string_view> all, bad, bad_origins;
  for (const SampleResult& member : samples) {
    if ((member.sample.kind == SampleKind::data) != of_data) continue;
    for (std::size_t place = 0; place < member.files.size(); ++place) {
      const FileResult& file = member.files[place];
      all.insert(member.sample.files[place]);
      if (file.is_bad()) bad.insert(member.sample.files[place]);
      bad_origins.insert(file.bad_origins.begin(), file.bad_origins.end());
    }
  }
  const std::string_view kind = of_data ? " of data" : "";
  std::vector<std::string> parts;
  if (!bad.empty()) parts.push_back(fmt::format("{} of {} files{} could not be read", bad.size(), all.size(), kind));
  if (!bad_origins.empty()) {
    parts.push_back(fmt::format("{} file{}{} could not be read when the skims were made", bad_origins.size(),
                                bad_origins.size() == 1 ? "" : "s", kind));
  }
  return text::join(parts, ", and ");
}

/// Why the sample's sum of generated weights does not shrink when a file is left out. Empty if it does.
std::string_view why_sum_is_shared(const SampleResult& member) {
  if (member.sample.sum_of_weights) return "its 'sum_of_weights' in the sample list is that of all its files";
  if (!member.sample.branches.sum_of_weights.empty()) return "its branch for 'sum_of_weights' is that of all its files";
  const CountedRecords counted = counted_records(member);
  const auto is_of_sample = [](const GeneratedRecord* record) {
    return record->repeat == GeneratedRecord::Repeat::sample;
  };
  if (std::ranges::any_of(counted.records, is_of_sample))
    return "each of its files states the sum of weights of the whole sample";
  if (counted.copies + counted.presumed > 0) return "its files are pieces that share their sums of weights";
  return {};
}

}  // namespace

std::string bad_files_notice(std::span<const SampleResult> samples) {
  std::vector<std::string> sentences;
  if (const std::string share = share_of_bad_files(samples, /*of_data=*/true); !share.empty()) {
    sentences.push_back(
        fmt::format("DATA ARE MISSING: {}, so the counts of data are too low for the luminosity.", share));
  }
  if (const std::string share = share_of_bad_files(samples, /*of_data=*/false); !share.empty()) {
    const auto may_be_data = [](const SampleResult& member) {
      return member.sample.kind == SampleKind::unspecified && !bad_files_of(member).empty();
    };
    sentences.push_back(
        fmt::format("FILES ARE MISSING: {}. Simulation is normalised to the files that were read{}.", share,
                    std::ranges::any_of(samples, may_be_data) ? ", but counts of data are too low" : ""));
  }
  return text::join(sentences, " ");
}

std::vector<std::string> bad_files_of(const SampleResult& sample) {
  std::vector<std::string> lines;
  for (std::size_t file = 0; file < sample.files.size(); ++file) {
    const std::string &path = sample.sample.files[file], &error = sample.files[file].error;
    if (!error.empty()) lines.push_back(error.starts_with(path) ? error : fmt::format("{}: {}", path, error));
    std::ranges::copy(sample.files[file].bad_origins, std::back_inserter(lines));
  }
  return lines;
}

void check_can_spare_bad_files(const SampleResult& sample) {
  const std::vector<std::string> bad = bad_files_of(sample);
  if (bad.empty()) return;
  const std::string name = text::quoted(sample.sample.name), list = text::join(bad, "\n  ");
  if (std::ranges::all_of(sample.files, &FileResult::is_bad))
    throw UserError(fmt::format("no file of the sample {} can be read:\n  {}", name, list));
  if (sample.sample.kind == SampleKind::data) return;
  if (const std::string_view cause = why_sum_is_shared(sample); !cause.empty()) {
    throw UserError(
        fmt::format("the sample {} cannot be normalised to the files that were read, as {}. Take these files out of "
                    "the sample, and give the 'sum_of_weights' of the others:\n  {}",
                    name, cause, list));
  }
}

}  // namespace cutflow
