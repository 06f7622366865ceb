#pragma once

#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// The records of a sample's files, with each copy left out.
struct CountedRecords {
  std::vector<const GeneratedRecord*> records;
  std::size_t copies = 0;     ///< Left out, because they can only be copies.
  std::size_t presumed = 0;   ///< Left out, because the files then hold just the events that the records count.
  std::size_t undecided = 0;  ///< Counted, though they may be copies.
};
CountedRecords counted_records(const SampleResult& sample);

/// Makes the sums of one point of a scan those of the file, or of a skim's origins. Without that point they are 0.
void narrow_to_model(FileResult& file, const std::string& label);

/// The sums of the weights of all generated events with and without a variation, up to a common factor.
struct VariedTotal {
  double varied = 1, nominal = 1;
  bool is_recorded = false;  ///< The sums come from the files' records, and not from the events that were read.
};
/// One for each of the sample's variations. Only those with `normalise` are worked out. The categories of a split,
/// which are among `all`, share theirs.
std::vector<VariedTotal> varied_totals(const SampleResult& sample, std::span<const SampleResult> all);

}  // namespace cutflow
