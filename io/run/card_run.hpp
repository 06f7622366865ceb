#pragma once

#include <set>

#include "cutflow/io/run/detector_notes.hpp"
#include "cutflow/io/run/job.hpp"

namespace cutflow {

using SharedCompilation = std::shared_ptr<const cards::Compilation>;

/// Throws a UserError if the card runs an external program and that is not allowed.
void check_may_run(const std::string& card_path, const Pipeline& pipeline, bool allowed);

/// One card on one sample: how it is compiled for the file at hand, and what it has counted.
class CardRun {
 public:
  CardRun(const LoadedCard& card, const Sample& sample, const Job& job, const SampleContext& context);

  const Sample& sample() const { return sample_; }

  /// Throws a UserError if the card cannot run on the file. `earlier` is the card before it in the pass, if any.
  SharedCompilation compile_for(const Schema& schema, const SharedCompilation& earlier);
  /// Goes on to a file. The compilation is null if the card is left out.
  void use(SharedCompilation next, const Schema& schema);
  /// For the file that was opened last.
  const SharedCompilation& compiled() const { return current_; }
  /// Throws a UserError if that file has events of the sample's point of a scan, but not their sum of weights.
  void check_sum_of_model(const FileResult& file, const std::string& path) const;
  /// Adds what is to be said of the detector to the notes of that file.
  void add_notes(FileResult& file) const;

  void add(Counts more);
  const Counts& counts() const { return counts_; }
  /// Gives the result its flows, variations and notices. The flows are moved, so counts() has none afterwards.
  void give_counts(SampleResult& result);

  const LoadedCard& loaded;
  SampleCard for_sample;
  // As in CardResult.
  std::string obstacle;
  bool skips_detector = false;
  std::set<std::string> lacking;

 private:
  const Sample& sample_;
  const Job& job_;
  SharedCompilation current_;
  DetectorNotes detector_notes_;
  bool lacks_other_events_ = false;  ///< Some file is a skim that was blinded otherwise than this run is.
  bool is_flagged_ = false;          ///< The file at hand has the branch of the sample's point of a scan.
  Counts counts_;
  std::vector<Notice> notices_;
};

}  // namespace cutflow
