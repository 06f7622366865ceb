#pragma once

#include "cutflow/core/histogram.hpp"
#include "cutflow/core/results/variation.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// In a compact result, the key "arrays" stands for the bins of a histogram, and for the variations of a step. This is
/// the only way in which its text differs from the JSON.
namespace cutflow {

class JsonField;

/// These write members of the object that is open. The writer must store arrays.
void put_arrays(JsonOut& out, const Histogram& histogram);
void put_arrays(JsonOut& out, std::span<const Tally> varied);

/// Sets the `bins` and `varied` of a histogram that has its edges.
void read_arrays(const JsonField& field, std::span<const Variation> variations, Histogram& histogram);
std::vector<Tally> varied_in_arrays(const JsonField& field, std::span<const Variation> variations);

}  // namespace cutflow
