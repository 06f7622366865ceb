// The meanings of the branches are those of GenWeightsTableProducer in CMSSW.

#include "cutflow/io/read/producers/nanoaod_runs.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"

namespace cutflow::producers {
namespace {

/// Each array of the events, and the branch with its sums over genEventSumw.
constexpr std::array<std::pair<const char*, const char*>, 4> summed_arrays{
    {{"LHEScaleWeight", "LHEScaleSumw"},
     {"LHEPdfWeight", "LHEPdfSumw"},
     {"PSWeight", "PSSumw"},
     {"LHEReweightingWeight", "LHEReweightingSumw"}}};

/// The values of one entry. Empty for a branch that is absent.
std::span<const double> entry_of(const root::Values<double>& values, std::size_t entry) {
  return entry + 1 < values.offsets.size() ? values[entry] : std::span<const double>();
}

double mean_of_all(std::span<const double> numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0) / static_cast<double>(numbers.size());
}

bool has_many_digits(double number) { return std::abs(1e3 * number - std::round(1e3 * number)) > 1e-3; }

/// Earlier releases of CMSSW added up the ratios of the files that they merged. The central one of nine scale weights
/// then tells how many those were.
double merged_files(std::span<const double> scale_sums, std::span<const double> scale_weights) {
  if (scale_sums.size() != 9 || scale_weights.size() != 9) return 1;
  const double files = scale_sums[4] / scale_weights[4];
  return files > 1.5 && std::abs(files - std::round(files)) < 0.1 ? std::round(files) : 1;
}

}  // namespace

std::optional<NanoaodRuns> NanoaodRuns::beside(const root::File& file, const root::Tree& events) {
  const root::Key* key = file.find(events.name().substr(0, events.name().rfind('/') + 1) + "Runs");
  if (key == nullptr || !root::is_tree_class(key->class_name) || key->name == events.name()) return std::nullopt;
  auto runs = std::make_shared<const root::Tree>(file, *key);
  const auto is_of_generator = [](const root::Leaf& leaf) { return leaf.name.starts_with("genEvent"); };
  if (std::ranges::none_of(runs->leaves(), is_of_generator)) return std::nullopt;
  return NanoaodRuns(std::move(runs), events);
}

std::string NanoaodRuns::spelling_of(const std::string& name) const {
  if ((model_.empty() || name == "run") && columnar::has_branch(*runs_, name)) return name;
  const std::string with_label = name + '_' + model_;
  return columnar::has_branch(*runs_, with_label) ? with_label : "";
}

bool NanoaodRuns::has_several_models() const { return spelling_of("genEventSumw").empty() && !model_labels().empty(); }

std::vector<std::string> NanoaodRuns::model_labels() const {
  constexpr std::string_view start = "genEventSumw_";
  std::vector<std::string> labels;
  for (const root::Leaf& leaf : runs_->leaves()) {
    if (leaf.name.starts_with(start) && leaf.name != start) labels.push_back(leaf.name.substr(start.size()));
  }
  return labels;
}

NanoaodRuns NanoaodRuns::of_model(const std::string& label) const {
  NanoaodRuns own = *this;
  own.model_ = label;
  return own;
}

root::Values<double> NanoaodRuns::read(const std::string& name) const {
  const std::string branch = spelling_of(name);
  return branch.empty() ? root::Values<double>() : columnar::values_of(*runs_, branch, 0, runs_->entries());
}

root::Values<double> NanoaodRuns::first_events(const std::string& name) const {
  constexpr std::uint64_t sampled = 200;
  if (!columnar::has_branch(*events_, name)) return {};
  return columnar::values_of(*events_, name, 0, std::min(sampled, events_->entries()));
}

/// Whether the weights take many values. With only a few, such as +w and -w, two runs often have the same sum.
bool NanoaodRuns::weights_vary() const {
  std::set<double> sizes;
  const root::Values<double> weights = first_events("genWeight");
  for (const double weight : weights.numbers) {
    if (std::isfinite(weight)) sizes.insert(std::abs(weight));
  }
  return sizes.size() > 1 && 2 * sizes.size() > weights.numbers.size();
}

void NanoaodRuns::add_ratios(const std::string& array, const std::string& sums,
                             std::vector<GeneratedRecord>& records) const {
  const root::Values<double> stored = read(sums);
  const root::Values<double> weights = first_events(array);
  const root::Values<double> scale_sums = read("LHEScaleSumw");
  const root::Values<double> scale_weights = first_events("LHEScaleWeight");
  std::vector<double> means;
  for (std::size_t entry = 0; entry + 1 < weights.offsets.size(); ++entry) {
    if (std::isfinite(mean_of_all(weights[entry]))) means.push_back(mean_of_all(weights[entry]));
  }
  std::ranges::sort(means);
  for (std::size_t entry = 0; entry < records.size(); ++entry) {
    std::vector<double> ratios;
    const double files = merged_files(entry_of(scale_sums, entry), entry_of(scale_weights, 0));
    for (const double sum : entry_of(stored, entry)) ratios.push_back(sum / files);
    if (ratios.empty() || !(std::abs(mean_of_all(ratios)) < 1e30)) continue;
    // Sums that are far above the typical weight were merged in that way too, or mean something else.
    const bool fits =
        means.empty() || (ratios.size() == weights.size(0) && mean_of_all(ratios) < 1.7 * means[means.size() / 2]);
    if (fits) records[entry].ratios[array] = std::move(ratios);
  }
}

std::vector<GeneratedRecord> NanoaodRuns::records(const std::string& branch, const Needs& needs) const {
  const root::Values<double> weights = columnar::values_of(*runs_, branch, 0, runs_->entries());
  const root::Values<double> counts = read("genEventCount");
  const root::Values<double> sums = read("genEventSumw");
  const root::Values<double> scales = read("LHEScaleSumw");
  const root::Values<double> squares = read("genEventSumw2");
  const root::Values<double> runs = read("run");
  const bool is_continuous = weights_vary();
  const auto total = [](std::span<const double> numbers) {
    return std::accumulate(numbers.begin(), numbers.end(), 0.0);
  };
  std::vector<GeneratedRecord> records;
  for (std::size_t entry = 0; entry + 1 < weights.offsets.size(); ++entry) {
    std::string digits;
    for (const root::Values<double>* values : {&runs, &counts, &sums, &squares, &scales}) {
      for (const double number : entry_of(*values, entry)) digits += fmt::format("{} ", number);
    }
    const double sum = total(entry_of(sums, entry));
    const bool is_unique =
        (is_continuous && sum != std::round(sum)) || std::ranges::any_of(entry_of(scales, entry), has_many_digits);
    GeneratedRecord record{total(weights[entry]), total(entry_of(counts, entry))};
    if (record.weight != 0) {
      record.repeat = is_unique ? GeneratedRecord::Repeat::copy : GeneratedRecord::Repeat::ambiguous;
      record.fingerprint = fmt::format("{:016x}", text::stable_hash(digits));
    }
    records.push_back(std::move(record));
  }
  for (const auto& [array, array_sums] : summed_arrays) {
    if (std::ranges::count(needs.columns, ColumnRequest{"", array}) + std::ranges::count(needs.copied, array) > 0)
      add_ratios(array, array_sums, records);
  }
  return records;
}

}  // namespace cutflow::producers
