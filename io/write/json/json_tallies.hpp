#pragma once

#include "cutflow/core/results/flow.hpp"
#include "cutflow/core/results/variation.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// Sums, tallies and histograms in a stored result. A writer without a key writes members of the object that is open.
namespace cutflow {

class JsonField;

void put_tally(JsonOut& out, const Tally& tally);
void put_tally(JsonOut& out, std::string_view key, const Tally& tally);
/// A step's tally under each variation.
void put_varied(JsonOut& out, std::span<const Tally> varied, std::span<const Variation> variations);
/// In two dimensions, what would be a bin is a row of bins in y, with an underflow and an overflow of its own.
void put_histogram(JsonOut& out, const Histogram& histogram, std::span<const Variation> variations);

/// A number that is small enough to be added to others.
double term_from(const JsonField& field);
ExactSum sum_from(const JsonField& field);
Tally tally_from(const JsonField& field);
/// Reads one tally for each variation, or for each variation that is not a point of a scan.
std::vector<Tally> varied_from(const JsonField& field, std::span<const Variation> variations, bool with_scan);
Histogram histogram_from(const JsonField& field, std::span<const Variation> variations);

}  // namespace cutflow
