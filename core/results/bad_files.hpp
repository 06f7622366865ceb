#pragma once

#include <span>

#include "cutflow/core/results/result.hpp"

/// What it means for a result that --skip-bad-files has left files out.
namespace cutflow {

/// A sentence for the top of every output. Empty if no file was left out.
std::string bad_files_notice(std::span<const SampleResult> samples);
inline std::string bad_files_notice(const SampleResult& sample) { return bad_files_notice({&sample, 1}); }

/// For each file that was left out, by this run or by one that made its skims, its path and what is wrong with it.
std::vector<std::string> bad_files_of(const SampleResult& sample);

/// Throws a UserError if the other files cannot stand for the sample: if there are none, or if its sum of generated
/// weights includes the files that were left out.
void check_can_spare_bad_files(const SampleResult& sample);

}  // namespace cutflow
