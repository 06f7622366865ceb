#pragma once

#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/read/root/tree.hpp"

namespace cutflow::producers {

/// NanoAOD's tree Runs, which describes the events as they were generated. A skim leaves it as it is.
class NanoaodRuns {
 public:
  /// Absent if the file has no such tree beside the events, or one without the generator's sums.
  static std::optional<NanoaodRuns> beside(const root::File& file, const root::Tree& events);

  const root::Tree& tree() const { return *runs_; }
  /// The tree's own spelling of a branch, since some releases end the names in an underscore. Empty if it lacks it.
  std::string spelling_of(const std::string& name) const;
  bool has_several_models() const;
  /// The labels of the points of a signal scan for which it has sums.
  std::vector<std::string> model_labels() const;
  /// The sums of one point of a scan, whose names end in its label.
  NanoaodRuns of_model(const std::string& label) const;

  /// One for each entry, with the sum in `branch` for its weight, and the ratios of the arrays that the card reads.
  std::vector<GeneratedRecord> records(const std::string& branch, const Needs& needs) const;

 private:
  NanoaodRuns(std::shared_ptr<const root::Tree> runs, const root::Tree& events)
      : runs_(std::move(runs)), events_(&events) {}

  root::Values<double> read(const std::string& name) const;
  root::Values<double> first_events(const std::string& name) const;
  bool weights_vary() const;
  void add_ratios(const std::string& array, const std::string& sums, std::vector<GeneratedRecord>& records) const;

  std::shared_ptr<const root::Tree> runs_;
  const root::Tree* events_;
  std::string model_;
};

}  // namespace cutflow::producers
