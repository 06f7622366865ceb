#pragma once

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// One region of a sample in a stored result: its steps and its histograms.
namespace cutflow {

class JsonField;

/// Writes members of the object that is open, with the figures that are derived from the counts.
void put_flow(JsonOut& out, const tables::Analysis& analysis, const tables::Process& sample, std::size_t region);
Flow flow_from(const JsonField& field, std::span<const Variation> variations);

}  // namespace cutflow
