#include "cutflow/core/results/analysis.hpp"
#include "cutflow/core/results/published.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/json/json_description.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/stored_arrays.hpp"

namespace cutflow {
namespace {

using Field = JsonField;

double term_from(const Field& field) { return field.number(-largest_sum, largest_sum); }

ExactSum sum_from(const Field& field) {
  ExactSum sum;
  for (const double part : field.list(term_from)) sum.add(part);
  return sum;
}

Tally tally_from(const Field& field) {
  if (field.is_zero()) return {};  // JsonSplitter replaces an empty tally by 0.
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

/// Reads one tally for each variation, or for each variation that is not a point of a scan.
std::vector<Tally> varied_from(const Field& field, std::span<const Variation> variations, bool with_scan) {
  std::vector<Tally> tallies;
  for (const Variation& variation : variations) {
    const bool stored = with_scan || variation.kind != Variation::Kind::scan;
    tallies.push_back(stored ? tally_from(field["variations"][variation.name]) : Tally());
  }
  return tallies;
}

std::vector<double> edges_from(const Field& field, std::string_view key) {
  std::vector<double> edges = field[key].list([](const Field& edge) { return edge.any_number(); });
  const auto out_of_order = [](double low, double high) { return !(low < high && std::isfinite(high - low)); };
  field.require(edges.size() >= 2 && std::ranges::adjacent_find(edges, out_of_order) == edges.end(),
                "needs finite edges that rise");
  return edges;
}

Histogram histogram_from(const Field& field, std::span<const Variation> variations) {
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
  const auto read_bin = [&](const Field& bin) {
    nominal.add(next, tally_from(bin));
    const std::vector<Tally> tallies = varied_from(bin, variations, false);
    for (std::size_t i = 0; i < varied.size(); ++i) varied[i].add(next, tallies[i]);
    return ++next;
  };
  const auto read_axis = [](const Field& axis, std::size_t edges, const auto& read) {
    read(axis["underflow"]);
    axis.require(axis["bins"].list(read).size() + 1 == edges, "needs one more edge than bins");
    return read(axis["overflow"]);
  };
  read_axis(field, histogram.edges.size(), [&](const Field& row) {
    return histogram.y_edges.empty() ? read_bin(row) : read_axis(row, histogram.y_edges.size(), read_bin);
  });
  read_bin(field["undefined"]);
  histogram.set_nominal(nominal.finish(next));
  for (std::size_t i = 0; i < varied.size(); ++i)
    histogram.varied.push_back(varied[i].finish(variations[i].kind == Variation::Kind::scan ? 0 : next));
  return histogram;
}

std::optional<Declaration> declaration_from(const Field& field) {
  if (field.null()) return std::nullopt;
  const auto* source = std::ranges::find(source_keys, field["source"].words());
  field["source"].require(source != source_keys.end(), "is no known source of a cross section");
  Declaration declared{
      static_cast<CrossSectionSource>(source - source_keys.begin()),
      field["pb"].any_number(),
      field["error_pb"].any_number(),
      field["absolute"].flag(),
      field["generated"].count(),
      field.has("skimmed_from_per_pb") ? field["skimmed_from_per_pb"].number(0, largest_sum) : undefined};
  declared.cut_off = field.flag_of("cut_off");
  if (field.has("first_event")) {
    declared.running = {field["first_event"].count(), field["last_event"].count(), field["first_pb"].any_number(),
                        field["first_weight"].any_number(), field["weight_per_pb"].any_number()};
  }
  return declared;
}

FlowStep step_from(const Field& field, std::span<const Variation> variations) {
  FlowStep step{field["name"].words(), field["label"].words()};
  step.is_blind = field.flag_of("blind");
  step.weighs_data = field.flag_of("weighs_data");
  const auto unless_hidden = [&](const Field& counts) {
    return step.is_blind && counts["events"].null() ? Tally() : tally_from(counts);
  };
  step.passed = unless_hidden(field);
  step.latex = field.words_of("latex");
  step.is_weight = field.flag_of("is_weight");
  step.constant_factor = field.number_of("constant_factor", -largest_sum, largest_sum).value_or(undefined);
  step.varied = field.has("arrays") ? varied_in_arrays(field, variations) : varied_from(field, variations, true);
  if (field.has("cross_sums")) {
    const Field sums = field["cross_sums"];
    step.cross = {sum_from(sums["with_first"]), sum_from(sums["with_previous"]), sum_from(sums["without_with_first"])};
  }
  if (!field.has("cut") || step.is_weight) return step;
  const Field cut = field["cut"];
  step.variable = cut["variable"].words();
  step.variable_latex = cut.words_of("latex");
  step.unit = cut["unit"].words();
  step.range = {cut["min"].any_number(), cut["max"].any_number(), 0, cut["min_excluded"].flag(),
                cut["max_excluded"].flag()};
  step.inverted = cut["inverted"].flag();
  if (field.has("n_minus_one")) step.without = unless_hidden(field["n_minus_one"]);
  if (field.has("distribution")) step.distribution = histogram_from(field["distribution"], variations);
  field.require(!step.distribution || step.distribution->y_edges.empty(), "has a distribution in two dimensions");
  return step;
}

FlowPlot plot_from(const Field& field, std::span<const Variation> variations) {
  FlowPlot plot{.name = field["name"].words(),
                .variable = field["variable"].words(),
                .unit = field["unit"].words(),
                .histogram = histogram_from(field, variations),
                .y_variable = field.words_of("y_variable"),
                .y_unit = field.words_of("y_unit"),
                .per_object = field.flag_of("per_object"),
                .latex = field.words_of("latex"),
                .y_latex = field.words_of("y_latex"),
                .after = field.words_of("after"),
                .pass = field.words_of("pass"),
                .pass_latex = field.words_of("pass_latex")};
  if (!field.has("passed")) return plot;
  const Histogram &tried = plot.histogram, &passed = plot.passed.emplace(histogram_from(field["passed"], variations));
  field.require(passed.edges == tried.edges && passed.y_edges.empty() && tried.y_edges.empty(),
                "needs the same bins, in one dimension, for what passes");
  for (std::size_t bin = 0; bin < tried.bins.size(); ++bin)
    field.require(passed.bins.events(bin) <= tried.bins.events(bin),
                  "has a bin in which more events pass than there are");
  return plot;
}

Flow flow_from(const Field& field, std::span<const Variation> variations) {
  Flow flow{field["name"].words(), field["steps"].list([&](const Field& step) { return step_from(step, variations); }),
            field["histograms"].list([&](const Field& plot) { return plot_from(plot, variations); }),
            field.number_of("observed", 0, largest_sum)};
  flow.overlaps_blind = field.flag_of("overlaps_blind");
  flow.label = field.words_of("label");
  flow.latex = field.words_of("latex");
  if (field.has("background")) {
    const JsonField given = field["background"];
    flow.background = {term_from(given["value"]), given["error"].number(0, largest_sum),
                       given.number_of("up", 0, largest_sum).value_or(0),
                       given.number_of("down", 0, largest_sum).value_or(0)};
  }
  if (field.has("shares_events_with")) {
    flow.shares_events_with = field["shares_events_with"].list(
        [](const Field& place) { return static_cast<std::uint32_t>(place.count(UINT32_MAX)); });
    std::ranges::sort(*flow.shares_events_with);
  }
  const std::vector<FlowStep>& steps = flow.steps;
  field.require(!steps.empty() && !steps.front().without && !steps.front().distribution && !steps.front().is_weight,
                "must start with all events");
  const bool reweighted = std::ranges::any_of(steps, &FlowStep::is_weight), n_minus_one = flow.has_n_minus_one();
  for (std::size_t place = 1; place < steps.size(); ++place) {
    const FlowStep& step = steps[place];
    const Tally& before = steps[place - 1].passed;
    field.require(
        step.passed.events <= before.events && (step.is_weight || step.passed.sum_w2.value() <= before.sum_w2.value()),
        "gains events in a cut");
    field.require(step.is_weight || step.without.has_value() == n_minus_one, "has only part of an N-1 table");
    field.require(step.cross || !reweighted, "has a weight step, but lacks cross_sums");
  }
  return flow;
}

/// The value of an enum that has this key.
template <class Enum>
Enum keyed_from(const Field& field, std::span<const std::string_view> keys, std::string_view error) {
  const auto found = std::ranges::find(keys, field.words());
  field.require(found != keys.end(), error);
  return static_cast<Enum>(found - keys.begin());
}

GeneratedSums generated_from(const Field& field) {
  const auto record_from = [](const Field& record) {
    const auto ratios = record.members_of("ratios", [](const Field& array) { return array.list(term_from); });
    return GeneratedRecord{
        term_from(record["weight"]),
        record["events"].number(0, largest_sum),
        keyed_from<GeneratedRecord::Repeat>(record["repeat"], repeat_keys, "is no known rule for a repeated record"),
        record.words_of("fingerprint"),
        {ratios.begin(), ratios.end()}};
  };
  return {field["source"].words(), field["entries"].count(), field["records"].list(record_from),
          field.has("models") ? field["models"].list(generated_from) : std::vector<GeneratedSums>(),
          field.words_of("label")};
}

ListedEvent listed_event_from(const Field& field) {
  const auto number = [&](std::string_view key) {
    return field.has(key) ? std::optional(field[key].count(UINT64_MAX)) : std::nullopt;
  };
  return {field["position"].count(), {number("run"), number("block"), number("event")}};
}

Variation variation_from(const Field& field) {
  return {field["name"].words(),
          field["source"].words(),
          keyed_from<Variation::Kind>(field["kind"], variation_keys, "is no known kind of variation"),
          field["normalise"].flag(),
          field.settings_of("settings"),
          field.has("role") ? keyed_from<Variation::Role>(field["role"], role_keys, "is no known part of a PDF set")
                            : Variation::Role::member,
          field.words_of("weight"),
          field.words_of("array"),
          field.has("element") ? field["element"].count() : 0,
          field.words_of("note"),
          field.flag_of("per_era"),
          field.texts_of("only_in")};
}

SampleKind kind_from(const Field& field) {
  for (const SampleKind kind : {SampleKind::signal, SampleKind::background, SampleKind::data, SampleKind::variation}) {
    if (field.words() == tables::describe(kind)) return kind;
  }
  field.require(field.null(), "must be signal, background, data, variation or null");
  return SampleKind::unspecified;
}

PublishedFigure published_from(const Field& field) {
  if (field.has("efficiency")) return {field["step"].words(), field["efficiency"].number(0, 1), true};
  return {field["step"].words(), field["yield"].number(0, largest_setting)};
}

}  // namespace

FileResult file_from(const Field& field) {
  const auto segment_from = [](const Field& part) {
    return Segment{declaration_from(part["declared"]), tally_from(part), part["weighted_events"].count(),
                   part.has("trials") ? sum_from(part["trials"]) : ExactSum(),
                   part.has("nominal_weight") ? sum_from(part["nominal_weight"]) : ExactSum()};
  };
  const Settings choices = field.settings_of("choices");
  FileResult file{
      field["format"].words(),
      declaration_from(field["declared_beside"]),
      field["segments"].list(segment_from),
      field["skipped_events"].count(),
      field.has("bytes") ? field["bytes"].count() : 0,
      field.texts_of("notes"),
      {choices.begin(), choices.end()},
      field.number_of("generated_weight", -largest_sum, largest_sum),
      field.texts_of("cross_section_warnings"),
      field.has("generated") ? generated_from(field["generated"]) : GeneratedSums(),
      field.number_of("stated_pb", 0, largest_sum),
      field.words_of("error"),
      field.has("listed_events") ? field["listed_events"].list(listed_event_from) : std::vector<ListedEvent>(),
      field.has("duplicate_events") ? field["duplicate_events"].count() : 0};
  read_origins(field, file);
  return file;
}

SampleResult sample_from(const Field& field) {
  SampleResult member;
  member.sample = {field["name"].words(),
                   kind_from(field["type"]),
                   field["group"].words(),
                   field["k_factor"].number(0, largest_setting),
                   declaration_from(field["declared"]),
                   field["files"].list([](const Field& file) { return file["path"].words(); }),
                   field.number_of("sum_of_weights", -largest_sum, largest_sum),
                   field.members_of("point", term_from),
                   field.words_of("latex"),
                   field.settings_of("set"),
                   field.words_of("certified")};
  read_relations(field, member.sample);
  member.sample.unique_by = field.texts_of("unique_by");
  if (field.has("read")) {
    const Field read = field["read"];
    member.sample.reading = {read.words_of("mapping"), read.words_of("mapping_text"), read.words_of("tree"),
                             read.texts_of("collections"), read.words_of("btag")};
    for (const ListChoice& choice : list_choices) member.sample.reading.*choice.words = read.texts_of(choice.key);
  }
  if (field.has("variations")) member.variations = field["variations"].list(variation_from);
  member.files = field["files"].list(file_from);
  member.flows = field["regions"].list([&](const Field& flow) { return flow_from(flow, member.variations); });
  member.notices = field["notices"].list([](const Field& one) {
    return Notice{one["text"].words(), one["events"].count()};
  });
  field["regions"].require(!member.flows.empty(), "is empty");
  for (const Flow& flow : member.flows) {
    field["regions"].require(flow.steps.size() >= member.flows.front().steps.size(), "must all repeat the main cuts");
  }
  if (field.has("published")) member.sample.published = field["published"].list(published_from);
  tables::locate_published(member.sample, member.flows);
  return member;
}

}  // namespace cutflow
