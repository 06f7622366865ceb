#include "cutflow/io/read/trees/tree_reader.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/share.hpp"
#include "cutflow/io/read/trees/assembly.hpp"
#include "cutflow/io/read/trees/choice.hpp"
#include "cutflow/io/read/trees/mapping_file.hpp"
#include "cutflow/io/read/trees/styles.hpp"

namespace cutflow {
namespace trees {
namespace {

/// Empty if the tree has no such branch.
UnsetVector<double> numbers_in(const root::Tree& tree, const std::string& branch, std::uint64_t first,
                               std::uint64_t end) {
  if (tree.find(branch).empty() || first >= end) return {};
  return root::Slicer(column_named(tree, branch)).slice(first, end).read<double>().numbers;
}

Declaration delphes_declaration(const root::Tree& tree, bool weighted) {
  // The generator refines its estimate from event to event. Where Delphes leaves it unset, it is 0 or -1.59e-23.
  const auto last = [&](const std::string& branch) {
    const UnsetVector<double> values = numbers_in(tree, branch, tree.entries() - 1, tree.entries());
    return values.size() == 1 && values[0] > 0 && values[0] < limits::magnitude ? values[0] : undefined;
  };
  if (const double pb = last("Event.CrossSection"); is_defined(pb)) {
    return {CrossSectionSource::banner, pb, last("Event.CrossSectionError")};
  }
  if (!weighted) return {};
  // Weights of 1 say nothing of the cross section.
  const UnsetVector<double> weights =
      numbers_in(tree, "Event.Weight", 0, std::min<std::uint64_t>(tree.entries(), 1000));
  const bool plain = std::ranges::all_of(weights, [](double weight) { return weight == 0 || std::abs(weight) == 1; });
  return {plain ? CrossSectionSource::unknown : CrossSectionSource::weight_mean};
}

Declaration declaration_of(const root::Tree& tree, const Mapping& mapping, bool weighted) {
  if (mapping.cross_section) return {weighted ? *mapping.cross_section : CrossSectionSource::unknown};
  return mapping.style == Style::delphes ? delphes_declaration(tree, weighted) : Declaration{};
}

std::vector<std::string> details_of(const root::File& file, const root::Tree& tree, const Mapping& mapping) {
  std::vector<std::string> sources;
  for (const Kind& kind : kinds) {
    const std::optional<Collection>& collection = mapping[kind.type];
    if (collection) sources.push_back(fmt::format("{} from {}", kind.name, collection->leading_branch()));
  }
  if (mapping.weights && !mapping.weights->empty())
    sources.push_back("weights from " + text::join(*mapping.weights, " * "));
  std::vector<std::string> details{fmt::format("Tree: {}, with {} branches, in the format of ROOT {}",
                                               text::quoted(tree.name()), tree.leaves().size(), file.release())};
  if (const std::vector<std::string> all = trees_in(file); all.size() > 1)
    details.push_back("All trees: " + listed(all));
  if (mapping.style != Style::flat) details.push_back("Collections: " + listed(collections_in(tree, mapping.style)));
  if (!sources.empty()) details.push_back("Taken: " + text::join(sources, ", "));
  return details;
}

/// So many that the work for each batch is small beside that for its events, and so few that they stay in the cache.
std::uint64_t entries_per_batch(const Plan& plan) {
  constexpr double batch_bytes = 48 << 10, most = 1024;
  double entry_bytes = 1;
  for (const auto& column : plan.columns) entry_bytes += std::max(0.0, column->entry_bytes());
  return static_cast<std::uint64_t>(std::clamp(batch_bytes / entry_bytes, 1.0, most));
}

class TreeReader : public Reader {
 public:
  TreeReader(const root::File& file, const root::Tree& tree, const Mapping& mapping, const ReadOptions& options)
      : plan_(std::make_shared<Plan>(make_plan(tree, mapping, options.needs))),
        description_{fmt::format("ROOT, {}", name_of(mapping.style)), details_of(file, tree, mapping), plan_->warnings},
        skip_bad_events_(options.skip_bad_events),
        share_(tree.entries(), options.part, options.parts),
        step_(entries_per_batch(*plan_)),
        declared_(declaration_of(tree, mapping, !plan_->weights.empty())) {
    // Stated again, a value would pass for that of another run when the shards are merged.
    if (options.part > 0 && is_defined(declared_->pb)) declared_.reset();
    for (const auto& column : plan_->columns) slicers_.emplace_back(column);
    if (plan_->spared_masses) mass_slicer_.emplace(plan_->spared_masses);
    // Only a branch can bear out the count of entries.
    if (slicers_.empty()) slicers_.emplace_back(column_named(tree, any_branch(tree, mapping)));
    if (file.surplus_bytes() == 0) return;
    const std::string doubt = fmt::format(
        "{}: {} bytes follow the last state that was saved, so the file was not closed and events may be missing",
        plan_->file, file.surplus_bytes());
    if (!skip_bad_events_) throw UserError(doubt + "; --skip-bad-events reads those that were saved");
    description_.warnings.push_back(doubt);
  }

  FileDescription description() const override { return description_; }
  double progress() const override { return share_.progress(); }

  Decode next(std::vector<char>& /*buffer*/) override {
    if (share_.done()) return {};
    const auto [first, end] = share_.take(step_);
    std::vector<root::Slice> slices;
    slices.reserve(slicers_.size());
    for (root::Slicer& slicer : slicers_) slices.push_back(slicer.slice(first, end));
    auto masses = mass_slicer_ ? std::optional(mass_slicer_->slice(first, end)) : std::nullopt;
    return [plan = plan_, slices = std::move(slices), masses = std::move(masses), first = first, count = end - first,
            skip = skip_bad_events_, declared = std::exchange(declared_, std::nullopt)](EventBatch& batch) {
      Entries entries{first, count, {}, masses};
      entries.columns.reserve(slices.size());
      for (const root::Slice& slice : slices) slice.unpack_idle_baskets();
      for (const root::Slice& slice : slices) entries.columns.push_back(slice.read<double>());
      if (declared) batch.banners.push_back({0, *declared});
      assemble(plan, std::move(entries), skip, batch);
    };
  }

 private:
  static std::string any_branch(const root::Tree& tree, const Mapping& mapping) {
    for (const std::optional<Collection>& collection : mapping.collections) {
      if (collection) return collection->leading_branch();
    }
    const auto scalar = std::ranges::find_if(tree.leaves(), &root::Leaf::is_scalar);
    return scalar == tree.leaves().end() ? "" : scalar->path;
  }

  std::shared_ptr<const Plan> plan_;
  FileDescription description_;
  bool skip_bad_events_;
  Share share_;
  std::uint64_t step_;
  std::optional<Declaration> declared_;  ///< Until the first batch takes it.
  std::vector<root::Slicer> slicers_;
  std::optional<root::Slicer> mass_slicer_;
};

}  // namespace
}  // namespace trees

std::unique_ptr<Reader> open_tree(std::shared_ptr<const root::Storage> storage, const ReadOptions& options) {
  const TreeOptions& given = options.tree;
  std::optional<trees::Mapping> from_file;
  if (!given.mapping.empty()) {
    from_file = trees::parse_mapping(given.mapping, given.mapping_text);
  }
  const root::File file(std::move(storage));
  const auto tree = trees::choose_tree(file, given.tree.empty() && from_file ? from_file->tree : given.tree, from_file);
  const trees::Mapping mapping = root::located([&] { return file.storage()->name(); },
                                               [&] { return trees::mapping_for(*tree, from_file, given); });
  return std::make_unique<trees::TreeReader>(file, *tree, mapping, options);
}

}  // namespace cutflow
