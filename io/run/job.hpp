#pragma once

#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {

/// A card in either syntax, from a file. Its warnings go to the user.
LoadedCard read_card(const std::string& path, const Registry& registry);

/// Throws a UserError if the card runs an outside program without leave.
void check_may_run(const LoadedCard& card, bool allow_external);

/// How to run a card.
struct Job {
  ReadOptions reading;  ///< The card's needs are added to it.
  RunMode mode;
  Shard shard;
  std::size_t threads = 1;
  bool allow_external = false;
  /// Changes what a file says of its cross section, before anything uses it.
  std::function<void(const std::string& path, FileResult&)> reinterpret;
};

/// Runs the card over the samples. The writers see every survivor, and are finished but not committed.
Result run_card(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job,
                std::span<const std::unique_ptr<SurvivorWriter>> writers = {});

}  // namespace cutflow
