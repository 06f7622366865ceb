#pragma once

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::tables {

/// A region as one bin, or one of its histograms.
struct FitChannel {
  std::string name;
  std::size_t region = 0;
  std::optional<std::size_t> plot;
  bool passed = false;  ///< Of an efficiency: only the entries that meet its condition.

  /// Only for a channel with a `plot`.
  const Histogram& histogram_in(const SampleResult& sample) const;
};

/// The amounts of a process in the bins of a channel, which are in the order of Histogram::bins.
struct Template {
  struct Varied {
    std::vector<double> up, down;
  };

  std::string name;
  std::vector<double> yields, errors;
  std::map<std::string, Varied> varied;  ///< By source.
};

/// The names of all sources of systematic error.
std::vector<std::string> sources_of(const Analysis& analysis);

/// In a region, a background's error is the upward one, which takes in its samples that have no event left.
Template template_of(const Analysis& analysis, const Process& process, const FitChannel& channel);
/// Leaves out the underflows and the overflows.
Template inner_bins(const Analysis& analysis, const FitChannel& channel, Template whole);

/// The statistical errors under a variation such as "jes_up". Absent for a side that no sample was run with.
std::optional<std::vector<double>> errors_under(const Analysis& analysis, const Process& process,
                                                const FitChannel& channel, const std::string& variation);
/// Each bin of a histogram, and then its entries without a value, under a variation. That is one that the samples were
/// run with, or a side of any source, such as "pdf_up". Throws a UserError if the result has none of this name.
std::vector<Estimate> bins_under(const Analysis& analysis, const Process& process, const FitChannel& channel,
                                 const std::string& variation);

/// False if a background from data belongs in the channel, but is not estimated there.
bool has_whole_background(const Analysis& analysis, const FitChannel& channel);
/// Whether there are data, and a blind region takes events out of them in this channel.
bool hides_data_in(const Analysis& analysis, const FitChannel& channel);
/// The card's figures, if they take the place of the simulated background.
std::optional<Template> published_in(const Analysis& analysis, const FitChannel& channel);
/// The card's count or the data. Absent if there are neither, in a projection, and where a blind region hides events.
std::optional<Template> observed_in(const Analysis& analysis, const FitChannel& channel);
/// What a fit takes in the place of a missing observation: the expected background, if there is one.
Template asimov_in(const Analysis& analysis, const FitChannel& channel);

/// The backgrounds whose normalisation is free, by the name of the factor that they share.
std::map<std::string, std::vector<std::string>> free_factors_of(const Analysis& analysis);

}  // namespace cutflow::tables
