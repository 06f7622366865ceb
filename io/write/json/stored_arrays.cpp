#include "cutflow/io/write/json/stored_arrays.hpp"

#include <algorithm>

#include "cutflow/io/write/json/compact_file.hpp"
#include "cutflow/io/write/json/json_field.hpp"

namespace cutflow {
namespace {

void store_arrays(JsonOut& out, const Tallies& first, std::span<const Tallies> more) {
  out.object("arrays", JsonOut::one_line, [&] {
    out.count("first", out.store_array(first));
    out.count("count", 1 + more.size());
  });
  for (const Tallies& tallies : more) out.store_array(tallies);
}

Tallies array_at(const JsonField& arrays, std::uint64_t number, std::size_t size) {
  CompactReader* file = arrays.compact_file();
  std::optional<Tallies> tallies = file == nullptr ? std::nullopt : file->take_array(number);
  arrays.require(tallies && tallies->size() == size, "names an array that is missing, or has another size");
  return std::move(tallies).value();
}

}  // namespace

void put_arrays(JsonOut& out, const Histogram& histogram) {
  // The points of a scan alone do not make a histogram varied.
  const bool is_varied = std::ranges::any_of(histogram.varied, &Tallies::size);
  store_arrays(out, histogram.bins, is_varied ? histogram.varied : std::span<const Tallies>());
}

void put_arrays(JsonOut& out, std::span<const Tally> varied) { store_arrays(out, Tallies(varied), {}); }

void read_arrays(const JsonField& field, std::span<const Variation> variations, Histogram& histogram) {
  const JsonField arrays = field["arrays"];
  const std::uint64_t count = arrays["count"].count();
  arrays.require(count == 1 || count == 1 + variations.size(), "needs an array for each variation");
  std::uint64_t number = arrays["first"].count();
  const std::size_t bins = histogram.bins.size();
  histogram.bins = array_at(arrays, number, bins);
  histogram.varied.reserve(count - 1);
  for (const Variation& variation : variations.first(count - 1))
    histogram.varied.push_back(array_at(arrays, ++number, variation.kind == Variation::Kind::scan ? 0 : bins + 1));
}

std::vector<Tally> varied_in_arrays(const JsonField& field, std::span<const Variation> variations) {
  const JsonField arrays = field["arrays"];
  return array_at(arrays, arrays["first"].count(), variations.size()).unpacked();
}

}  // namespace cutflow
