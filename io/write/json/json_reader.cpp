#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/analysis.hpp"
#include "cutflow/core/results/merge.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/write/json/json.hpp"

namespace cutflow {
namespace {

/// A value of the document that knows its place, for errors. It refers to the Field that it was reached from.
class Field {
 public:
  explicit Field(const nlohmann::json& json, const Field* parent = nullptr, std::string_view key = {},
                 std::size_t index = 0)
      : json_(json), parent_(parent), key_(key), index_(index) {}

  void require(bool holds, std::string_view fault) const {
    if (!holds) throw UserError(fmt::format("{} {}", parent_ == nullptr ? "the result" : path(), fault));
  }

  bool has(std::string_view key) const { return json_.contains(key); }
  bool null() const { return json_.is_null(); }

  Field operator[](std::string_view key) const {
    if (!has(key)) require(false, fmt::format("has no '{}'", key));
    return Field(*json_.find(key), this, key);
  }

  template <class Read>
  auto list(const Read& read) const {
    require(json_.is_array(), "must be a list");
    std::vector<decltype(read(*this))> items;
    for (const nlohmann::json& item : json_) items.push_back(read(Field(item, this, {}, items.size())));
    return items;
  }

  std::string words() const {
    require(json_.is_string() || null(), "must be text");
    return null() ? "" : json_.get<std::string>();
  }

  bool flag() const {
    require(json_.is_boolean(), "must be true or false");
    return json_.get<bool>();
  }

  /// Small enough that those of all shards add up without overflow.
  std::uint64_t count() const {
    constexpr std::uint64_t most = 1ULL << 47U;
    require(json_.is_number_unsigned() && json_.get<std::uint64_t>() <= most, "must be a count");
    return json_.get<std::uint64_t>();
  }

  double any_number() const {
    if (null()) return undefined;
    if (json_.is_number()) return json_.get<double>();
    require(json_ == "inf" || json_ == "-inf", "must be a number");
    return json_ == "inf" ? HUGE_VAL : -HUGE_VAL;
  }

  double number(double least, double most) const {
    const double value = any_number();
    require(value >= least && value <= most, "is out of range");
    return value;
  }

  std::optional<double> number_if_any(double least, double most) const {
    return null() ? std::nullopt : std::optional(number(least, most));
  }

 private:
  std::string path() const {
    const std::string before = parent_->parent_ == nullptr ? "" : parent_->path();
    if (key_.empty()) return fmt::format("{}[{}]", before, index_);
    return fmt::format("{}{}{}", before, before.empty() ? "" : ".", key_);
  }

  const nlohmann::json& json_;
  const Field* parent_;
  std::string_view key_;
  std::size_t index_;
};

constexpr double largest_sum = 1e250, largest_setting = 1e30;

double term_from(const Field& field) { return field.number(-largest_sum, largest_sum); }

ExactSum sum_from(const Field& field) {
  ExactSum sum;
  for (const double part : field.list(term_from)) sum.add(part);
  return sum;
}

Tally tally_from(const Field& field) {
  Tally tally{.events = field["events"].count()};
  const double sum_w = term_from(field["sum_w"]), sum_w2 = field["sum_w2"].number(0, largest_sum);
  field.require(tally.events > 0 || (sum_w == 0 && sum_w2 == 0), "has weights but no events");
  if (!field.has("exact")) {
    if (sum_w != 0) tally.sum_w.add(sum_w);
    if (sum_w2 != 0) tally.sum_w2.add(sum_w2);
    return tally;
  }
  const Field exact = field["exact"];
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

Histogram histogram_from(const Field& field) {
  Histogram histogram(field["edges"].list([](const Field& edge) { return edge.any_number(); }));
  const std::vector<double>& edges = histogram.edges;
  const auto out_of_order = [](double low, double high) { return !(low < high && std::isfinite(high - low)); };
  field.require(edges.size() >= 2 && std::ranges::adjacent_find(edges, out_of_order) == edges.end(),
                "needs finite edges that rise");
  std::vector<Tally> bins = field["bins"].list(tally_from);
  field.require(bins.size() + 1 == edges.size(), "needs one more edge than bins");
  bins.insert(bins.begin(), tally_from(field["underflow"]));
  bins.push_back(tally_from(field["overflow"]));
  for (std::size_t bin = 0; bin < bins.size(); ++bin) histogram.bins[bin] = bins[bin];
  histogram.without_value = tally_from(field["undefined"]);
  return histogram;
}

std::optional<Declaration> declaration_from(const Field& field) {
  if (field.null()) return std::nullopt;
  const auto* source = std::ranges::find(source_keys, field["source"].words());
  field["source"].require(source != source_keys.end(), "is no known source of a cross section");
  return Declaration{
      static_cast<CrossSectionSource>(source - source_keys.begin()),
      field["pb"].any_number(),
      field["error_pb"].any_number(),
      field["absolute"].flag(),
      field["generated"].count(),
      field.has("skimmed_from_per_pb") ? field["skimmed_from_per_pb"].number(0, largest_sum) : undefined};
}

FlowStep step_from(const Field& field) {
  FlowStep step{field["name"].words(), field["label"].words(), tally_from(field)};
  if (!field.has("cut")) return step;
  const Field cut = field["cut"];
  step.variable = cut["variable"].words();
  step.unit = cut["unit"].words();
  step.range = {cut["min"].any_number(), cut["max"].any_number(), 0, cut["min_excluded"].flag(),
                cut["max_excluded"].flag()};
  step.inverted = cut["inverted"].flag();
  if (field.has("n_minus_one")) step.without = tally_from(field["n_minus_one"]);
  if (field.has("distribution")) step.distribution = histogram_from(field["distribution"]);
  return step;
}

Flow flow_from(const Field& field) {
  Flow flow{
      field["name"].words(), field["steps"].list(step_from), field["histograms"].list([](const Field& plot) {
        return FlowPlot{plot["name"].words(), plot["variable"].words(), plot["unit"].words(), histogram_from(plot)};
      })};
  const std::vector<FlowStep>& steps = flow.steps;
  field.require(!steps.empty() && !steps.front().without && !steps.front().distribution, "must start with all events");
  for (std::size_t step = 1; step < steps.size(); ++step) {
    const Tally &before = steps[step - 1].passed, &after = steps[step].passed;
    field.require(after.events <= before.events && after.sum_w2.value() <= before.sum_w2.value(),
                  "gains events in a cut");
    field.require(steps[step].without.has_value() == steps[1].without.has_value(), "has only part of an N-1 table");
  }
  return flow;
}

FileResult file_from(const Field& field) {
  const auto segment_from = [](const Field& part) {
    return Segment{declaration_from(part["declared"]), tally_from(part), part["weighted_events"].count()};
  };
  return {field["format"].words(), declaration_from(field["declared_beside"]), field["segments"].list(segment_from),
          field["skipped_events"].count(), field.has("bytes") ? field["bytes"].count() : 0};
}

SampleKind kind_from(const Field& field) {
  for (const SampleKind kind : {SampleKind::signal, SampleKind::background, SampleKind::data}) {
    if (field.words() == tables::describe(kind)) return kind;
  }
  field.require(field.null(), "must be signal, background, data or null");
  return SampleKind::unspecified;
}

SampleResult sample_from(const Field& field) {
  SampleResult member;
  member.sample = {field["name"].words(),
                   kind_from(field["type"]),
                   field["group"].words(),
                   field["k_factor"].number(0, largest_setting),
                   declaration_from(field["declared"]),
                   field["files"].list([](const Field& file) { return file["path"].words(); })};
  member.files = field["files"].list(file_from);
  member.flows = field["regions"].list(flow_from);
  member.notices = field["notices"].list([](const Field& one) {
    return Notice{one["text"].words(), one["events"].count()};
  });
  field["regions"].require(!member.flows.empty(), "is empty");
  for (const Flow& flow : member.flows) {
    field["regions"].require(flow.steps.size() >= member.flows.front().steps.size(), "must all repeat the main cuts");
  }
  return member;
}

StoredResult result_from(const Field& top) {
  top.require(top.has("format_version") && top.has("samples"), "is not one of 'cutflow run --format json'");
  const std::uint64_t version = top["format_version"].count();
  top.require(version == result_format_version,
              fmt::format("has format_version {}, but this cutflow reads {}", version, result_format_version));
  const Field card = top["card"], shard = top["shard"];
  Result result{top["cutflow_version"].words(), card["path"].words(), card["title"].words(), card["text"].words(),
                top["reading_options"].words()};
  if (top.has("mapping")) result.mapping_text = top["mapping"].words();
  if (!shard.null()) result.shard = {shard["index"].count(), shard["count"].count(), shard["whole_files"].flag()};
  shard.require(result.shard.index >= 1 && result.shard.index <= result.shard.count,
                "must have an index from 1 to its count");
  result.samples = top["samples"].list(sample_from);
  top["samples"].require(!result.samples.empty(), "is empty");
  for (const SampleResult& member : result.samples) {
    top["samples"].require(same_layout(member, result.samples.front()), "differ in their cuts or histograms");
  }
  return {std::move(result),
          {top["luminosity_per_pb"].number_if_any(1 / largest_setting / 2, largest_setting),
           top["background_uncertainty"].number_if_any(0, largest_setting)}};
}

/// Before parsing, since each level would cost far more memory than its one byte.
void check_json_depth(std::string_view json) {
  std::ptrdiff_t depth = 0;
  bool in_text = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (c == '\\') ++i;
    if (c == '"') in_text = !in_text;
    if (!in_text) depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    if (depth > static_cast<std::ptrdiff_t>(limits::json_depth)) {
      throw UserError(fmt::format("this is nested past the limit of {} levels", limits::json_depth));
    }
  }
}

}  // namespace

StoredResult from_json(std::string_view json, const std::string& name) {
  try {
    check_json_depth(json);
    const nlohmann::json document = nlohmann::json::parse(json);
    return result_from(Field(document));
  } catch (const UserError& fault) {
    throw UserError(fmt::format("{}: {}", name, fault.what()));
  } catch (const nlohmann::json::exception& fault) {
    std::string_view cause = fault.what();
    cause = cause.substr(cause.find("] ") + 2);
    throw UserError(
        fmt::format("{}: this is damaged or cut short: {:.200}", name, cause.substr(0, cause.find("; last read"))));
  }
}

StoredResult read_result(const std::string& path) {
  constexpr std::size_t block = 1 << 16;
  const std::unique_ptr<ByteSource> source = open_text(path).bytes;
  std::string_view start = source->peek(block);
  if (start.starts_with("\uFEFF")) start.remove_prefix(3);
  if (!text::trim(start).starts_with('{')) {
    throw UserError(source->name() + ": this is no result in JSON; 'cutflow run --format json' writes one");
  }
  std::string json;
  for (std::size_t size = 0; size == json.size(); size += block) {
    if (size > limits::result_bytes) {
      throw UserError(
          fmt::format("{}: this is past the limit of {} bytes for a result", source->name(), limits::result_bytes));
    }
    json.resize(size + block);
    json.resize(size + source->read(std::span(json).subspan(size)));
  }
  return from_json(json, source->name());
}

}  // namespace cutflow
