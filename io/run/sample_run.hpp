#pragma once

#include "cutflow/io/run/card_run.hpp"

namespace cutflow {

/// How to read a sample's files: as the card says, then the command line, then the sample. It has no needs yet.
ReadOptions reading_of(const LoadedCard& card, const Sample& sample, const Job& job);

/// Keeps the engine on the right pipelines for each file of one sample, and hands what it counts to the cards.
class SampleRun {
 public:
  using Contexts = std::map<const LoadedCard*, SampleContext>;

  /// `parts` are one sample, or parts of one split. Each card runs on each of them.
  SampleRun(const std::vector<const LoadedCard*>& cards, std::span<const Sample> parts, const Job& job,
            const RunMode& mode, Engine& engine, const Contexts& contexts);
  SampleRun(const std::vector<const LoadedCard*>& cards, const Sample& sample, const Job& job, const RunMode& mode,
            Engine& engine)
      : SampleRun(cards, {&sample, 1}, job, mode, engine, {}) {}
  SampleRun(const SampleRun&) = delete;
  SampleRun& operator=(const SampleRun&) = delete;
  ~SampleRun() { engine_.use({}); }

  /// Opening a file with these options binds the cards.
  const ReadOptions& reading() const { return reading_; }
  const Sample& sample() const { return sample_; }
  const std::vector<CardRun>& cards() const { return cards_; }
  std::vector<CardRun>& cards() { return cards_; }
  /// Hands the cards what the engine has counted so far.
  void collect();
  /// Completes the cards' counts.
  void finish();

 private:
  Needs bind(const Schema& schema);
  /// One for each card, and null for a card that is left out.
  std::vector<SharedCompilation> compile_for(const Schema& schema);
  Needs joint_needs(const Schema& schema) const;

  const Sample& sample_;
  const Job& job_;
  std::vector<CardRun> cards_;
  RunMode mode_;
  Engine& engine_;
  ReadOptions reading_;
  bool is_bound_ = false;
};

}  // namespace cutflow
