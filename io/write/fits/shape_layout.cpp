#include "cutflow/io/write/fits/shape_layout.hpp"

#include "cutflow/core/text.hpp"

namespace cutflow::tables {

std::string as_identifier(std::string name) {
  const auto is_foreign = [](char c) { return !text::is_letter(c) && !text::is_digit(c) && c != '_'; };
  const auto both_foreign = [&](char a, char b) { return is_foreign(a) && is_foreign(b); };
  name.erase(std::unique(name.begin(), name.end(), both_foreign), name.end());
  std::ranges::replace_if(name, is_foreign, '_');
  return name.empty() || text::is_digit(name.front()) ? '_' + name : name;
}

ShapeNames::ShapeNames(const Analysis& analysis)
    : analysis_(analysis),
      regions_(as_identifier, {"cutflow"}, "_region"),
      processes_(as_identifier, {}, "_sample"),
      // These are Combine's signal strength and mass, and the name of --background-uncertainty.
      parameters_(as_identifier, {"r", "MH", "background_uncertainty"}, "_variation") {
  for (const std::string_view reserved : {observed, asimov, published, passed, adapted})
    processes_.fresh(std::string(reserved));
  for (const Flow& flow : analysis.regions()) regions_.of(flow.name);
  for (const Process* column : analysis.columns()) process(column->name);
  for (const Process& sample : analysis.samples) process(sample.name);
  for (const std::string& name : sources_of(analysis)) source(name);
}

std::string ShapeNames::folder(const FitChannel& channel) {
  const Flow& flow = analysis_.regions()[channel.region];
  UniqueNames histograms(as_identifier, {"yield"}, "_histogram");
  std::string name = "yield";
  for (std::size_t plot = 0; channel.plot && plot <= *channel.plot; ++plot)
    name = histograms.fresh(flow.plots[plot].name);
  return regions_.of(flow.name) + '/' + name + (channel.passed ? '/' + std::string(passed) : "");
}

bool has_two_axes(const Analysis& analysis, const FitChannel& channel) {
  return channel.plot && !channel.histogram_in(analysis.result.samples.front()).y_edges.empty();
}

std::optional<Template> for_combine(const Analysis& analysis, const FitChannel& channel, Template inner) {
  bool differs = has_two_axes(analysis, channel);
  const double nominal_sum = total_of(inner.yields);
  for (auto& [source, varied] : inner.varied) {
    for (std::vector<double>* side : {&varied.up, &varied.down}) {
      // A variation is the nominal yield plus a change, so rounding can leave a trace of an emptied process.
      if (!(nominal_sum > 0) || total_of(*side) > 1e-9 * nominal_sum) continue;
      std::ranges::transform(inner.yields, side->begin(), [](double yield) { return emptied_share * yield; });
      differs = true;
    }
  }
  return differs ? std::optional(std::move(inner)) : std::nullopt;
}

}  // namespace cutflow::tables
