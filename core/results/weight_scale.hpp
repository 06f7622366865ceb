#pragma once

#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// The factor that turns a sample's weights into pb. `all` must hold every event of the sample.
inline double pb_per_weight(const CrossSection& cross_section, const Tally& all) {
  const double sum = all.sum_w.value();
  return sum != 0 ? cross_section.pb / sum : cross_section.absolute_pb / all.sum_abs_w();
}

/// Every event that was read for a sample. For a category of a split, those of the other categories are among them.
Tally read_tally(const SampleResult& sample);

/// The sum of the weights that stands for a sample's whole cross section.
struct WholeWeight {
  enum class Source : std::uint8_t { events, files, sample_list };

  double sum = 0;
  Source source = Source::events;  ///< `files` where they record the sum before a skim.
  std::size_t files_without = 0;  ///< Files that record no sum while others do. Their events' weights are used instead.
};
WholeWeight whole_weight(const SampleResult& sample);

/// Whether the files are known to hold only part of the generated events.
bool is_skimmed(const SampleResult& sample);
/// The same for source_files(), and so before any skim that cutflow has written.
bool has_skimmed_source(const SampleResult& sample);

/// The factor from weights to pb, with the k-factor, based on the sum of the weights before any skim.
double pb_per_weight(const SampleResult& sample);

/// Throws a UserError unless each branch that normalises the sample has the same value in all files that were read.
void check_constant_branches(const SampleResult& sample);

/// The cross section of the events that a skim keeps, with the k-factor.
CrossSection skimmed_cross_section(const SampleResult& sample, const Tally& kept);

}  // namespace cutflow
