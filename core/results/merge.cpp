#include "cutflow/core/results/merge.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

bool same_number(double a, double b) { return a == b || (!is_defined(a) && !is_defined(b)); }

bool same_bins(const Histogram& a, const Histogram& b) { return a.edges == b.edges && a.y_edges == b.y_edges; }

bool same_step(const FlowStep& a, const FlowStep& b) {
  const bool binned_alike = a.distribution && b.distribution ? same_bins(*a.distribution, *b.distribution)
                                                             : !a.distribution && !b.distribution;
  return a.name == b.name && a.is_blind == b.is_blind && a.is_weight == b.is_weight &&
         a.cross.has_value() == b.cross.has_value() && a.without.has_value() == b.without.has_value() && binned_alike;
}

bool same_flow(const Flow& a, const Flow& b) {
  const auto same_plot = [](const FlowPlot& one, const FlowPlot& other) {
    return one.name == other.name && same_bins(one.histogram, other.histogram) &&
           one.passed.has_value() == other.passed.has_value();
  };
  return a.name == b.name && std::ranges::equal(a.steps, b.steps, same_step) &&
         std::ranges::equal(a.plots, b.plots, same_plot);
}

/// Whether two results have the same cuts. Samples may differ, as each may set parameters. Shards of one may not.
bool same_cuts(const SampleResult& a, const SampleResult& b) {
  const auto same_cut = [](const FlowStep& one, const FlowStep& other) {
    return one.label == other.label && same_number(one.range.min, other.range.min) &&
           same_number(one.range.max, other.range.max);
  };
  return same_layout(a, b) && std::ranges::equal(a.notices, b.notices, {}, &Notice::text, &Notice::text) &&
         std::ranges::equal(a.flows, b.flows, [&](const Flow& one, const Flow& other) {
           return std::ranges::equal(one.steps, other.steps, same_cut);
         });
}

bool is_blind_result(const Result& result) {
  return std::ranges::any_of(result.samples.front().flows, [](const Flow& flow) { return flow.is_blind(); });
}

bool same_files(const SampleResult& a, const SampleResult& b) { return a.sample.files == b.sample.files; }

bool described_alike(const SampleResult& a, const SampleResult& b) { return same_description(a.sample, b.sample); }

void add_new(std::vector<std::string>& to, const std::vector<std::string>& more) {
  for (const std::string& words : more) {
    if (std::ranges::count(to, words) == 0) to.push_back(words);
  }
}

void add_counts(SampleResult& to, const SampleResult& more) {
  add_flows(to.flows, to.variations, more.flows, more.variations);
  for (std::size_t i = 0; i < to.notices.size(); ++i) to.notices[i].events += more.notices[i].events;
}

/// Why two results are not shards of one run, in words that follow "is". Empty if they are.
std::string_view how_foreign(const Result& a, const Result& b) {
  if (const std::string_view how = how_run_otherwise(a, b); !how.empty()) return how;
  if (!std::ranges::equal(a.samples, b.samples, same_files)) return "from other event files, or other paths to them";
  if (!std::ranges::equal(a.samples, b.samples, described_alike) ||
      !std::ranges::equal(a.from_data, b.from_data, same_description)) {
    return "from samples with other names, kinds, groups, cross sections, k-factors or settings";
  }
  if (a.shard.count != b.shard.count) return "from a run with another number of shards";
  if (a.shard.whole_files != b.shard.whole_files) {
    return "from a run that shared out the events differently (--values, --cut-file and --skim keep files whole, "
           "as do --list-events and --skip-bad-files)";
  }
  if (!std::ranges::equal(a.samples, b.samples, same_cuts)) {
    return "from a run with other tables (--n-minus-one, --distributions or --report)";
  }
  if (!std::ranges::equal(a.samples, b.samples, same_scan)) return "from a run with another --scan";
  return {};
}

}  // namespace

bool same_layout(const SampleResult& a, const SampleResult& b) {
  return std::ranges::equal(a.flows, b.flows, same_flow);
}

bool same_scan(const SampleResult& a, const SampleResult& b) {
  const auto points = [](std::vector<Variation> all) {
    std::erase_if(all, [](const Variation& one) { return one.kind != Variation::Kind::scan; });
    return all;
  };
  return a.all().events == 0 || b.all().events == 0 || points(a.variations) == points(b.variations);
}

std::string_view how_run_otherwise(const Result& a, const Result& b) {
  if (a.detector.text != b.detector.text) return "from a run with another detector";
  if (is_blind_result(a) != is_blind_result(b))
    return is_blind_result(a) ? "blind, and the other is not (--unblind)" : "not blind (--unblind), and the other is";
  if (a.card_text != b.card_text) return "from another card";
  if (a.included != b.included) return "from another card: a model, a correction or an included file has changed";
  if (a.fits != b.fits) return "from a card with another covariance or workspace";
  if (a.parameters != b.parameters) return "from a run with other parameters (--set)";
  if (a.seed != b.seed) return "from a run with another --seed";
  if (a.version != b.version) return "from another version of cutflow";
  if (a.reading != b.reading) return "from a run with other reading options";
  if (a.mapping_text != b.mapping_text) return "from a run with another tree mapping";
  if (a.listed_step != b.listed_step) return "from a run with another --list-events";
  return {};
}

std::string as_ranges(std::span<const std::size_t> numbers) {
  std::vector<std::string> runs;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    runs.push_back(last == first ? std::to_string(numbers[first])
                                 : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return text::join(runs, ",");
}

void Merger::add(Result shard, const std::string& name) {
  const std::size_t index = shard.shard.index;
  if (const std::string_view how = parts_.empty() ? "" : how_foreign(shard, total_); !how.empty()) {
    throw UserError(fmt::format("{} does not belong with {}: it is {}", name, parts_.at(total_.shard.index).name, how));
  }
  if (const auto known = parts_.find(index); known != parts_.end()) {
    throw UserError(fmt::format("shard {} of {} is given twice, as {} and as {}, so its events would count double",
                                index, shard.shard.count, known->second.name, name));
  }
  Part& part = parts_[index] = {name, shard.card_path};
  for (std::size_t sample = 0; sample < shard.samples.size(); ++sample) {
    std::vector<FileResult>& files = shard.samples[sample].files;
    for (std::size_t file = 0; file < files.size(); ++file) {
      if (files[file].was_tried()) part.shares.push_back({sample, file, std::move(files[file])});
      files[file] = {};
    }
    if (parts_.size() > 1) add_counts(total_.samples[sample], shard.samples[sample]);
  }
  if (parts_.size() == 1) total_ = std::move(shard);
}

void Merger::take_histograms(SampleResult& sample) {
  const auto own =
      std::ranges::find_if(total_.samples, [&](const SampleResult& one) { return described_alike(one, sample); });
  if (own == total_.samples.end() || own->variations != sample.variations || !same_layout(*own, sample)) return;
  const auto move = [](Histogram& from, Histogram& to) {
    to += std::exchange(from, Histogram(from.edges, from.y_edges));
  };
  for (std::size_t flow = 0; flow < sample.flows.size(); ++flow) {
    std::vector<FlowPlot>& plots = sample.flows[flow].plots;
    for (std::size_t i = 0; i < plots.size(); ++i) {
      FlowPlot& sum = own->flows[flow].plots[i];
      move(plots[i].histogram, sum.histogram);
      if (plots[i].passed) move(*plots[i].passed, sum.passed.value());
    }
  }
}

Result Merger::finish() && {
  const std::size_t count = total_.shard.count, lacking = count - parts_.size();
  if (lacking > 0) {
    constexpr std::size_t most_named = 1000;
    std::vector<std::size_t> missing;
    for (std::size_t index = 1; index <= count && missing.size() < most_named; ++index) {
      if (!parts_.contains(index)) missing.push_back(index);
    }
    throw UserError(fmt::format("{} {}{} of {} {} missing", lacking == 1 ? "shard" : "shards", as_ranges(missing),
                                lacking > most_named ? " and more" : "", count, lacking == 1 ? "is" : "are"));
  }
  for (const auto& [index, part] : parts_) {
    for (const Share& share : part.shares) {
      FileResult& file = total_.samples[share.sample].files[share.file];
      const std::string& path = total_.samples[share.sample].sample.files[share.file];
      if (!file.was_tried()) {
        file = share.read;
        continue;
      }
      if (file.is_bad() || share.read.is_bad())
        throw UserError(
            fmt::format("{}: {} is split between shards, but not all have read their part", part.name, path));
      if (!same_declaration(file.beside, share.read.beside)) {
        throw UserError(
            fmt::format("{}: the cross section beside {} is not the one that earlier shards found", part.name, path));
      }
      if (file.bytes != share.read.bytes) {
        throw UserError(fmt::format("{}: {} had {} bytes for this shard, but {} for earlier ones", part.name, path,
                                    share.read.bytes, file.bytes));
      }
      if (file.generated_weight != share.read.generated_weight || file.generated != share.read.generated) {
        throw UserError(fmt::format("{}: {} records another sum of weights than for earlier shards", part.name, path));
      }
      add_new(file.notes, share.read.notes);
      add_new(file.cross_section_warnings, share.read.cross_section_warnings);
      file.skipped += share.read.skipped;
      file.duplicates += share.read.duplicates;
      for (const Segment& segment : share.read.segments) append(file.segments, segment);
    }
  }
  for (SampleResult& member : total_.samples) {
    for (std::size_t file = 0; file < member.files.size(); ++file) {
      member.files[file].bytes = 0;
      if (!member.files[file].was_tried()) throw UserError("no shard has read " + member.sample.files[file]);
    }
    check_can_spare_bad_files(member);
  }
  total_.card_path = parts_.begin()->second.card_path;
  total_.shard = {};
  return std::move(total_);
}

}  // namespace cutflow
