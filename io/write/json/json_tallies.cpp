#include "cutflow/io/write/json/json_tallies.hpp"

#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/stored_arrays.hpp"

namespace cutflow {
namespace {

void put_bin(JsonOut& out, std::string_view key, const Histogram& histogram, std::size_t bin,
             std::span<const Variation> variations) {
  if (std::ranges::all_of(histogram.varied, [](const Tallies& bins) { return bins.size() == 0; })) {
    return put_tally(out, key, histogram.at(bin));
  }
  out.object(key, JsonOut::indented, [&] {
    put_tally(out, histogram.at(bin));
    out.object("variations", JsonOut::indented, [&] {
      for (std::size_t i = 0; i < histogram.varied.size(); ++i) {
        if (histogram.varied[i].size() > 0) put_tally(out, variations[i].name, histogram.varied[i][bin]);
      }
    });
  });
}

std::vector<double> edges_from(const JsonField& field, std::string_view key) {
  std::vector<double> edges = field[key].list([](const JsonField& edge) { return edge.any_number(); });
  const auto out_of_order = [](double low, double high) { return !(low < high && std::isfinite(high - low)); };
  field.require(edges.size() >= 2 && std::ranges::adjacent_find(edges, out_of_order) == edges.end(),
                "needs finite edges that rise");
  return edges;
}

}  // namespace

void put_tally(JsonOut& out, const Tally& tally) {
  out.count("events", tally.events);
  out.number("sum_w", tally.sum_w.value());
  out.number("sum_w2", tally.sum_w2.value());
  if (tally.negative + tally.zero == 0 && tally.sum_w.fits_a_double() && tally.sum_w2.fits_a_double()) return;
  out.object("exact", JsonOut::one_line, [&] {
    out.numbers("sum_w", tally.sum_w.parts());
    out.numbers("sum_w2", tally.sum_w2.parts());
    if (tally.negative + tally.zero == 0) return;
    out.count("negative_events", tally.negative);
    out.count("zero_events", tally.zero);
    out.numbers("sum_negative_w", tally.sum_negative_w.parts());
    out.numbers("sum_negative_w2", tally.sum_negative_w2.parts());
  });
}

void put_tally(JsonOut& out, std::string_view key, const Tally& tally) {
  if (tally.events == 0) return out.literal(key, empty_tally);
  out.object(key, JsonOut::one_line, [&] { put_tally(out, tally); });
}

void put_varied(JsonOut& out, std::span<const Tally> varied, std::span<const Variation> variations) {
  if (varied.empty()) return;
  if (out.store_array) return put_arrays(out, varied);
  out.object("variations", JsonOut::indented, [&] {
    for (std::size_t i = 0; i < varied.size(); ++i) put_tally(out, variations[i].name, varied[i]);
  });
}

void put_histogram(JsonOut& out, const Histogram& histogram, std::span<const Variation> variations) {
  const auto put_axis = [&](std::size_t edges, const auto& put) {
    out.list("bins", JsonOut::indented, [&] {
      for (std::size_t bin = 1; bin < edges; ++bin) put("", bin);
    });
    put("underflow", 0);
    put("overflow", edges);
  };
  const std::size_t y_edges = histogram.y_edges.size();
  out.numbers("edges", histogram.edges);
  if (y_edges > 0) out.numbers("y_edges", histogram.y_edges);
  if (out.store_array) {
    put_arrays(out, histogram);
    return put_tally(out, "undefined", histogram.without_value);
  }
  put_axis(histogram.edges.size(), [&](std::string_view key, std::size_t x) {
    if (y_edges == 0) return put_bin(out, key, histogram, x, variations);
    out.object(key, JsonOut::indented, [&] {
      put_axis(y_edges, [&](std::string_view y_key, std::size_t y) {
        put_bin(out, y_key, histogram, x * (y_edges + 1) + y, variations);
      });
    });
  });
  put_bin(out, "undefined", histogram, histogram.bins.size(), variations);
}

double term_from(const JsonField& field) { return field.number(-largest_sum, largest_sum); }

ExactSum sum_from(const JsonField& field) {
  ExactSum sum;
  for (const double part : field.list(term_from)) sum.add(part);
  return sum;
}

Tally tally_from(const JsonField& field) {
  if (field.is_zero()) return {};  // JsonSplitter replaces an empty tally by 0.
  Tally tally{.events = field["events"].count()};
  const double sum_w = term_from(field["sum_w"]), sum_w2 = field["sum_w2"].number(0, largest_sum);
  field.require(tally.events > 0 || (sum_w == 0 && sum_w2 == 0), "has weights but no events");
  if (!field.has("exact")) {
    if (sum_w != 0) tally.sum_w.add(sum_w);
    if (sum_w2 != 0) tally.sum_w2.add(sum_w2);
    return tally;
  }
  const JsonField exact = field["exact"];
  tally.sum_w = sum_from(exact["sum_w"]);
  tally.sum_w2 = sum_from(exact["sum_w2"]);
  exact.require(tally.sum_w.value() == sum_w && tally.sum_w2.value() == sum_w2, "disagrees with the sums beside it");
  if (!exact.has("negative_events")) return tally;
  tally.negative = exact["negative_events"].count();
  tally.zero = exact["zero_events"].count();
  tally.sum_negative_w = sum_from(exact["sum_negative_w"]);
  tally.sum_negative_w2 = sum_from(exact["sum_negative_w2"]);
  exact.require(tally.negative + tally.zero <= tally.events, "counts more events than there are");
  return tally;
}

std::vector<Tally> varied_from(const JsonField& field, std::span<const Variation> variations, bool with_scan) {
  std::vector<Tally> tallies;
  for (const Variation& variation : variations) {
    const bool stored = with_scan || variation.kind != Variation::Kind::scan;
    tallies.push_back(stored ? tally_from(field["variations"][variation.name]) : Tally());
  }
  return tallies;
}

Histogram histogram_from(const JsonField& field, std::span<const Variation> variations) {
  Histogram histogram(edges_from(field, "edges"),
                      field.has("y_edges") ? edges_from(field, "y_edges") : std::vector<double>());
  field.require(histogram.bins.size() <= 4 * size_limits::total_bins, "is past the limit on bins");
  if (field.has("arrays")) {
    read_arrays(field, variations, histogram);
    histogram.without_value = tally_from(field["undefined"]);
    return histogram;
  }
  if (!field["undefined"].has("variations")) variations = {};
  Tallies::Builder nominal;
  std::vector<Tallies::Builder> varied(variations.size());
  std::size_t next = 0;
  const auto read_bin = [&](const JsonField& bin) {
    nominal.add(next, tally_from(bin));
    const std::vector<Tally> tallies = varied_from(bin, variations, false);
    for (std::size_t i = 0; i < varied.size(); ++i) varied[i].add(next, tallies[i]);
    return ++next;
  };
  const auto read_axis = [](const JsonField& axis, std::size_t edges, const auto& read) {
    read(axis["underflow"]);
    axis.require(axis["bins"].list(read).size() + 1 == edges, "needs one more edge than bins");
    return read(axis["overflow"]);
  };
  read_axis(field, histogram.edges.size(), [&](const JsonField& row) {
    return histogram.y_edges.empty() ? read_bin(row) : read_axis(row, histogram.y_edges.size(), read_bin);
  });
  read_bin(field["undefined"]);
  histogram.set_nominal(nominal.finish(next));
  for (std::size_t i = 0; i < varied.size(); ++i)
    histogram.varied.push_back(varied[i].finish(variations[i].kind == Variation::Kind::scan ? 0 : next));
  return histogram;
}

}  // namespace cutflow
