#pragma once

#include "cutflow/io/run/sample_run.hpp"
#include "cutflow/io/write/skim/skim_columns.hpp"

namespace cutflow {

/// Writes a ROOT or Parquet skim of each sample of a run. They all appear together, at its end.
class SkimRun final : public SurvivorWriter {
 public:
  /// Gives the files of a sample that this shard reads. It is called for the samples in their order.
  using OwnFiles = std::function<std::vector<std::string>(const Sample&)>;

  /// Chooses the columns of every sample before any events are read, so that errors come early.
  SkimRun(const LoadedCard& card, std::span<const Sample> samples, const Job& job, const OwnFiles& own_files);

  /// Goes on to a sample, or to the categories of a split, of which this is the first.
  void begin_sample(const Sample& sample);
  /// Completes their skim.
  void end_parts(std::span<const SampleResult> parts);
  /// Makes a reader give the branches that the skim copies.
  void prepare(ReadOptions& reading) const;

  Emit take(const Chunk& chunk) override;
  void finish(const SampleResult& /*sample*/, const Counts& /*counts*/) override {}
  void commit() override;

 private:
  /// The skim of one sample. It has no columns if the shard reads none of the sample's files.
  struct Part {
    std::string path;
    root::SkimRecord record;
    std::optional<SkimColumns> columns;
    std::optional<SkimFile> file;
    std::map<std::string, ExactSum> kept_sums;  ///< By skim_key_of().
  };

  void plan(Part& part, const SkimContent& content, const Sample& sample) const;

  const LoadedCard& card_;
  const Job& job_;
  std::map<std::string, Part> parts_;  ///< By the name of the sample.
  Part* current_ = nullptr;
};

/// Throws the errors that a SkimRun would for the first file of each sample.
void try_skims(const LoadedCard& card, std::span<const Sample> samples, const Job& job);

}  // namespace cutflow
