#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace cutflow {

/// The sums over some generated events before any skim, such as one entry of NanoAOD's tree Runs.
struct GeneratedRecord {
  /// What it means if another record of the sample has the same fingerprint.
  enum class Repeat : std::uint8_t {
    adds,       ///< Not a copy: each record stands for events of its own.
    ambiguous,  ///< It may be a copy, but runs of equal size and equal weights have equal sums too.
    copy,       ///< It is a copy, as no two runs would agree in so many digits.
    sample,     ///< It is the sum of the whole sample, which each of its files states.
  };

  double weight = 0;
  double events = 0;  ///< 0 if they are not counted.
  Repeat repeat = Repeat::adds;
  std::string fingerprint;
  /// For an array of weights that the card reads: the sum under each element, over `weight`.
  std::map<std::string, std::vector<double>> ratios;

  bool operator==(const GeneratedRecord&) const = default;
};

/// What a file records of the events from which it was skimmed. Every shard of the file has it whole.
struct GeneratedSums {
  std::string source;         ///< Where the file has them, such as "Runs.genEventSumw".
  std::uint64_t entries = 0;  ///< The events that the file itself holds.
  std::vector<GeneratedRecord> records;
  /// For a signal scan that is not yet split: the sums of each point, whose `label` says which it is.
  std::vector<GeneratedSums> models;
  std::string label;

  bool operator==(const GeneratedSums&) const = default;
};

}  // namespace cutflow
