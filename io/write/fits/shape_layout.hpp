#pragma once

#include "cutflow/core/results/templates.hpp"
#include "cutflow/io/write/fits/unique_names.hpp"

namespace cutflow::tables {

/// The names in a file of shapes. They follow from the whole result, so a datacard finds its histograms in any file
/// that was written from that result, whatever was chosen of it.
class ShapeNames {
 public:
  explicit ShapeNames(const Analysis& analysis);

  static constexpr std::string_view observed = "data_obs", asimov = "asimov", published = "published_background";
  /// The folders within a histogram's: for the numerator of an efficiency, and for what for_combine() gives.
  static constexpr std::string_view passed = "passed", adapted = "combine";

  /// Such as "signal/met", or "signal/yield" for the region as one bin.
  std::string folder(const FitChannel& channel);
  const std::string& process(const std::string& name) { return processes_.of(name); }
  const std::string& source(const std::string& name) { return parameters_.of(name); }
  /// A name for a parameter of the datacard that is none of the sources.
  std::string other_parameter(const std::string& name) { return parameters_.fresh(name); }

 private:
  const Analysis& analysis_;
  UniqueNames regions_, processes_, parameters_;
};

/// Letters, digits and underscores, with no digit first, as Combine and RooFit need.
std::string as_identifier(std::string name);

bool has_two_axes(const Analysis& analysis, const FitChannel& channel);

/// Combine stops at a variation that leaves nothing of a process, so such a one gets this share of the nominal bins.
inline constexpr double emptied_share = 1e-3;
/// The inner bins of a template in the form that Combine needs, if its own histogram does not have that form: in one
/// dimension, and with something left under every variation.
std::optional<Template> for_combine(const Analysis& analysis, const FitChannel& channel, Template inner);

}  // namespace cutflow::tables
