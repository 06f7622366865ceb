#include "cutflow/io/aeacus/cut/cut_file.hpp"

#include <fmt/compile.h>

#include <algorithm>

#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/aeacus/cut/cells.hpp"
#include "cutflow/io/aeacus/cut/channel.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/write/survivors/lines.hpp"

namespace cutflow {
namespace {

/// The channel key of each region that the pipeline runs, in the pipeline's order.
std::vector<std::string> channel_keys(const LoadedCard& card) {
  std::vector<std::string> taken, keys;
  for (const Region& region : card.compiled.pipeline.regions) taken.push_back(region.name);
  for (const Region& region : card.compiled.pipeline.regions) keys.push_back(cut::key_for(region.name, "CHN", taken));
  return keys;
}

class CutWriter final : public SurvivorWriter {
 public:
  CutWriter(const std::string& path, const LoadedCard& card, const Registry& registry, bool with_file_channels)
      : path_(path),
        card_(card),
        pipeline_(card.compiled.pipeline),
        registry_(registry),
        with_file_channels_(with_file_channels),
        file_(path),
        body_(path) {
    header_.comments = {cut::comment("CALL", "cutflow " CUTFLOW_VERSION), cut::comment("CARD", card.path)};
    name_columns();
  }

  void begin(const std::string& input) override {
    header_.comments.push_back(cut::comment("FROM", input));
    in_earlier_files_ = events_;
  }

  Emit take(const Chunk& chunk) override {
    // The scale of the weights is known only at the end, so each is spooled unscaled after a tab. A 1 is left out.
    SurvivorLines lines(chunk, [&](std::string& text, const Event& event) {
      cut::append_cells(text, pipeline_.columns, event);
      text += '\t';
      const double weight = event.value(pipeline_.weight_slot());
      if (weight != 1) fmt::format_to(std::back_inserter(text), FMT_COMPILE("{}"), weight);
    });
    return [this, lines = std::move(lines), count = chunk.events.events.size()](std::uint64_t events_before) {
      body_.write(lines.numbered(in_earlier_files_ + events_before, [](std::string& text, std::uint64_t number) {
        fmt::format_to(std::back_inserter(text), FMT_COMPILE("{:07}"), number);
      }));
      events_ += count;
    };
  }

  void finish(const SampleResult& sample, const Counts& counts) override {
    const CrossSection cross_section = sample.cross_section();
    const Tally& all = sample.flows.front().steps.front().passed;
    double scale = pb_per_weight(sample);
    if (!is_defined(scale)) {
      scale = 1;
      header_.comments.push_back(cut::comment("NOTE", "no cross section is known, so XPB, ABS and WGT are not in pb"));
      messages::warning(path_ + ": no cross section is known, so its weights are not in pb; give one with --xsec");
    }
    header_.add_row("CHN_000", all, scale).error_pb = sample.sample.k_factor * cross_section.error_pb;
    add_flow(sample.flows.front(), counts.overlaps, scale);
    file_.write(print(header_));
    open_channels(sample.sample.kind == SampleKind::data);
    write_events(scale);
    file_.write("\n");
    file_.finish();
    for (std::size_t place = 0; place < channels_.size(); ++place) {
      channels_[place].finish();
      const Flow& exact = sample.flows[channel_regions_[place] + 1];
      if (exact.steps.back().passed.events == channels_[place].survivors()) continue;
      messages::warning(
          fmt::format("{} has {} events, but its .cut file has {}: like AEACuS, that cuts on rounded values",
                      exact.name, exact.steps.back().passed.events, channels_[place].survivors()));
    }
  }

  void commit() override {
    file_.commit();
    for (cut::Channel& channel : channels_) channel.commit();
  }

 private:
  std::string explained_key(const std::string& name, const std::string& meaning, std::string_view prefix) {
    std::string key = cut::key_for(name, prefix, taken_);
    if (!cut::is_key(name)) header_.comments.push_back(cut::comment(key, meaning));
    return key;
  }

  void name_columns() {
    for (const Column& column : pipeline_.columns) taken_.push_back(column.name);
    for (const Cut& cut : pipeline_.cuts) taken_.push_back(cut.name);
    header_.columns = "EID_000";
    for (const Column& column : pipeline_.columns) {
      const std::string& key = aliases_[text::lower(column.name)] = explained_key(column.name, column.name, "VAR");
      header_.columns += fmt::format(" {:>{}}", key, cut::width_of(column.precision));
    }
    header_.columns += "      WGT_000";
  }

  void add_flow(const Flow& flow, const std::vector<Overlap>& overlaps, double scale) {
    std::vector<std::string> keys;
    for (const Cut& cut : pipeline_.cuts) keys.push_back(explained_key(cut.name, cut.label, "CUT"));
    for (std::size_t first = 0; first < keys.size();) {
      const auto tier = std::ranges::find(overlaps, first, &Overlap::first_cut);
      const std::span<const std::string> shared =
          std::span(keys).subspan(first, tier == overlaps.end() ? 1 : tier->size);
      const Tally& passed = flow.steps[first + shared.size()].passed;
      header_.add_row(shared.size() == 1 ? keys[first] : pipeline_.cuts[first].tier, passed, scale);
      if (shared.size() > 1) {
        const double failed = flow.steps[first].passed.sum_abs_w() - passed.sum_abs_w();
        cut::Matrix matrix{pipeline_.cuts[first].tier, {shared.begin(), shared.end()}};
        for (const ExactSum& both : tier->both_fail) matrix.shares.push_back(failed > 0 ? both.value() / failed : 0);
        header_.matrices.push_back(std::move(matrix));
      }
      first += shared.size();
    }
  }

  void open_channels(bool is_data) {
    const std::vector<std::string> keys = channel_keys(card_);
    for (std::size_t place = 0; place < keys.size(); ++place) {
      const std::string& name = pipeline_.regions[place].name;
      cards::RegionDefinition region = *std::ranges::find(card_.source.regions, name, &cards::RegionDefinition::name);
      if (!region.files.empty() && !with_file_channels_) continue;
      if (is_data && region.is_blind()) continue;  // An empty channel would read as none observed.
      if (is_data) std::erase_if(region.cuts, [](const auto& cut) { return cut.is_weight && !cut.weighs_data; });
      cut::Header parent = header_;
      if (name != keys[place]) parent.comments.push_back(cut::comment(keys[place], name));
      channels_.emplace_back(region, keys[place], parent, path_, aliases_, registry_,
                             cut::channel_path(path_, keys[place]));
      channel_regions_.push_back(place);
    }
  }

  void write_events(double scale) {
    std::vector<bool> is_read(pipeline_.columns.size() + 2);
    for (const cut::Channel& channel : channels_) {
      for (const std::uint32_t place : channel.inputs()) is_read[place] = true;
    }
    is_read.back() = true;
    std::vector<double> values(is_read.size());
    std::string line, unit_weight;
    cut::append_cell(unit_weight, scale, Precision::scientific);
    const std::string unit_line_end = unit_weight + '\n';
    body_.drain_lines([&](std::string_view held) {
      const std::size_t tab = held.rfind('\t');
      if (tab + 1 == held.size() && channels_.empty()) {
        file_.write(held.substr(0, tab));
        file_.write(unit_line_end);
        return;
      }
      line = held.substr(0, tab);
      if (tab + 1 == held.size()) {
        line += unit_weight;
      } else {
        cut::append_cell(line, scale * text::number(held.substr(tab + 1)).value_or(undefined), Precision::scientific);
      }
      if (!channels_.empty()) {
        const std::vector<std::string_view> cells = text::words(line);
        for (std::size_t place = 0; place < cells.size(); ++place) {
          if (is_read[place]) values[place] = text::number(cells[place]).value_or(undefined);
        }
        for (cut::Channel& channel : channels_) channel.offer(line, values);
      }
      file_.write(line += '\n');
    });
  }

  std::string path_;
  const LoadedCard& card_;
  const Pipeline& pipeline_;
  const Registry& registry_;
  bool with_file_channels_;
  OutputFile file_;
  Spool body_;
  cut::Header header_;
  std::vector<std::string> taken_;
  cut::Aliases aliases_;
  std::vector<cut::Channel> channels_;
  std::vector<std::size_t> channel_regions_;
  std::uint64_t events_ = 0, in_earlier_files_ = 0;
};

}  // namespace

Output cut_output(const std::string& path, const LoadedCard& card, const Registry& registry, bool with_file_channels) {
  if (is_stream(path) && !card.compiled.pipeline.regions.empty()) {
    throw UserError(path + ": the card's channels go beside the .cut file, so that must be a file in a folder");
  }
  std::vector<std::string> paths{path};
  for (const std::string& key : channel_keys(card)) paths.push_back(cut::channel_path(path, key));
  return {paths,
          [=, &card, &registry] { return std::make_unique<CutWriter>(path, card, registry, with_file_channels); }};
}

}  // namespace cutflow
