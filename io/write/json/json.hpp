#pragma once

#include <array>
#include <functional>

#include "cutflow/core/results/assumptions.hpp"
#include "cutflow/core/results/result.hpp"

namespace cutflow {

inline constexpr int result_format_version = 1;
inline constexpr std::string_view compact_extension = ".cfr";

/// How the JSON spells each CrossSectionSource.
inline constexpr std::array<std::string_view, 10> source_keys{"command_line", "sample_list", "side_file", "banner",
                                                              "weight_sum",   "weight_mean", "estimate",  "unknown",
                                                              "trials",       "running_sum"};

/// How the JSON spells each Variation::Kind.
inline constexpr std::array<std::string_view, 8> variation_keys{"up",      "down", "envelope", "rms",
                                                                "hessian", "scan", "replicas", "asymmetric_hessian"};
/// How the JSON spells each Variation::Role and each GeneratedRecord::Repeat.
inline constexpr std::array<std::string_view, 3> role_keys{"member", "central", "alpha_s"};
inline constexpr std::array<std::string_view, 4> repeat_keys{"adds", "ambiguous", "copy", "sample"};

/// Most bins of a grid of signals are empty, so the writer and the reader both have a short cut for this text.
inline constexpr std::string_view empty_tally = R"({"events": 0, "sum_w": 0, "sum_w2": 0})";

namespace tables {
struct Analysis;
}

/// Serialises the whole result, with the figures derived from it. Equal results give equal bytes.
std::string to_json(const Result& result, const Assumptions& assumptions);
/// Like to_json(), but in pieces, as the JSON for a grid of signals is larger than the result in memory.
void write_json(const tables::Analysis& analysis, const std::function<void(std::string_view)>& write);

/// The same as a compact result, in pieces.
void write_compact(const tables::Analysis& analysis, const std::function<void(std::string_view)>& write);
/// The JSON without the bins of histograms and the variations of steps, which are nearly all of a large result.
std::string json_outline(const tables::Analysis& analysis);
/// Throws a UserError if so many bytes of JSON are more than can be read back in one piece. `what` names them.
void check_json_size(std::size_t bytes, std::string_view what);

struct StoredResult {
  Result result;
  Assumptions assumptions;
};

/// Sees each sample as soon as it is read, and may take its histograms.
using SampleVisitor = std::function<void(SampleResult&)>;

/// Reads the counts from JSON or a compact result, and ignores the figures derived from them. `name` is for error
/// messages.
StoredResult result_from_bytes(std::string_view bytes, const std::string& name);
/// The same for a file, which may be compressed. The path "-" is standard input.
StoredResult read_result(const std::string& path, const SampleVisitor& visit = {});

}  // namespace cutflow
