#include "cutflow/io/read/columnar/tree_reader.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/assembly.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/certified.hpp"
#include "cutflow/io/read/columnar/choice.hpp"
#include "cutflow/io/read/columnar/content_check.hpp"
#include "cutflow/io/read/columnar/generated_sums.hpp"
#include "cutflow/io/read/columnar/mapping_file.hpp"
#include "cutflow/io/read/columnar/normalisation.hpp"
#include "cutflow/io/read/columnar/object_account.hpp"
#include "cutflow/io/read/columnar/schema.hpp"
#include "cutflow/io/read/columnar/skim_metadata.hpp"
#include "cutflow/io/read/columnar/styles.hpp"
#include "cutflow/io/read/columnar/weight_account.hpp"
#include "cutflow/io/read/share.hpp"

namespace cutflow {
namespace columnar {
namespace {

bool is_of_root(const root::Tree& tree) { return tree.format() == "TTree" || tree.format() == "RNTuple"; }

std::vector<std::string> details_of(const root::File& file, const root::Tree& tree, const Mapping& mapping) {
  std::vector<std::string> sources;
  for (const Kind& kind : kinds) {
    const std::optional<Collection>& collection = mapping[kind.type];
    if (collection) sources.push_back(fmt::format("{} from {}", kind.name, collection->leading_branch()));
  }
  if (mapping.weights && !mapping.weights->empty())
    sources.push_back("weights from " + text::join(*mapping.weights, " * "));
  std::vector<std::string> details{fmt::format("Tree: {}, with {} branches, in the format of ROOT {}{}",
                                               text::quoted(tree.name()), tree.leaves().size(), file.release(),
                                               tree.format() == "TTree" ? "" : ", as an RNTuple")};
  if (!is_of_root(tree)) details = {fmt::format("Columns: {}", tree.leaves().size())};
  if (const std::vector<std::string> all = trees_in(file); all.size() > 1)
    details.push_back("All trees: " + listed(all));
  if (mapping.style != Style::flat) details.push_back("Collections: " + listed(collections_in(tree, mapping.style)));
  for (const std::string& note : tree.notes()) details.push_back("Note: " + note);
  if (!sources.empty()) details.push_back("Taken: " + text::join(sources, ", "));
  return details;
}

/// The size of a batch: large enough to amortise the cost of each batch, and small enough to stay in the cache.
std::uint64_t entries_per_batch(const Plan& plan) {
  constexpr double batch_bytes = 256 << 10, most = 2048;
  double entry_bytes = 1;
  for (const auto& column : plan.columns) entry_bytes += std::max(0.0, column->entry_bytes());
  return static_cast<std::uint64_t>(std::clamp(batch_bytes / entry_bytes, 1.0, most));
}

class TreeReader : public Reader {
 public:
  TreeReader(const root::File& file, const root::Tree& tree, const Mapping& mapping, const TreeSchema& schema,
             const ReadOptions& options, producers::DelphesRuns* delphes)
      : plan_(std::make_shared<Plan>(make_plan(tree, mapping, options.needs, options.tree))),
        description_{fmt::format("{}, {}", is_of_root(tree) ? "ROOT" : tree.format(), name_of(mapping.style)),
                     details_of(file, tree, mapping), plan_->warnings},
        skip_bad_events_(options.skip_bad_events),
        share_(tree.entries(), options.part, options.parts),
        step_(entries_per_batch(*plan_)),
        normalisation_(file, tree, mapping, plan_->weighted(), options.tree, delphes, description_),
        certified_(tree, mapping, options.certified) {
    if (!options.certified.empty())
      description_.notes.emplace_back("Only events in certified luminosity blocks are counted.");
    if (options.look_at_tree) options.look_at_tree(tree, mapping, *plan_);
    if (tree.skim) {
      describe_skim(tree, mapping, options, description_);
    } else {
      find_generated_weight(file, tree, mapping, options, description_);
    }
    account_for_weights(file, tree, mapping, options, description_);
    check_content(tree, mapping, schema, options, description_);
    account_for_objects(tree, mapping, schema, options, description_);
    slicers_ = root::Slicer::in_step(plan_->columns, share_.next(), share_.end());
    if (file.surplus_bytes() == 0) return;
    const std::string doubt = fmt::format(
        "{}: {} bytes follow the last state that was saved, so the file was not closed and events may be missing",
        plan_->file, file.surplus_bytes());
    if (!skip_bad_events_)
      throw BadFile(doubt +
                    "; --skip-bad-events reads those that were saved, and `hadd repaired.root FILE` repairs it");
    description_.warnings.push_back(doubt);
  }

  FileDescription description() const override { return description_; }
  double progress() const override { return share_.progress(); }

  Decode next(std::vector<char>& /*buffer*/) override {
    const auto [dropped, kept] = certified_.from(share_.next());
    share_.take(dropped);
    if (share_.done()) return {};
    const auto [first, end] = share_.take(std::min({step_, kept, normalisation_.left_in_run(share_.next())}));
    std::vector<root::Slice> slices;
    slices.reserve(slicers_.size());
    for (root::Slicer& slicer : slicers_) slices.push_back(slicer.slice(first, end));
    return [plan = plan_, slices = std::move(slices), first = first, count = end - first, skip = skip_bad_events_,
            declared = normalisation_.banner_at(first)](EventBatch& batch) {
      if (declared) batch.banners.push_back({0, *declared});
      assemble(plan, Entries(*plan, first, count, slices), skip, batch);
    };
  }

 private:
  std::shared_ptr<const Plan> plan_;
  FileDescription description_;
  bool skip_bad_events_;
  Share share_;
  std::uint64_t step_;
  Normalisation normalisation_;
  CertifiedEntries certified_;
  std::vector<root::Slicer> slicers_;
};

/// A skim has the columns of its friends, and brings its own mapping unless the user gives one.
std::optional<Mapping> mapping_in(const TreeOptions& given, const root::SkimRecord* skim) {
  std::optional<Mapping> mapping;
  if (!given.mapping.empty()) {
    mapping = parse_mapping(given.mapping, given.mapping_text);
  } else if (skim != nullptr && !skim->reading.mapping.empty()) {
    mapping = parse_mapping("the skim's mapping", skim->reading.mapping);
  }
  if (mapping && skim != nullptr) mapping->friends.clear();
  return mapping;
}

/// A reader for a tree without branches, which RDataFrame's Snapshot writes if no event passes.
std::unique_ptr<Reader> reader_of_nothing(const root::File& file, const root::Tree& tree, ReadOptions options) {
  if (std::ranges::any_of(file.keys(), [&](const root::Key& key) { return key.name != tree.name(); })) {
    throw UserError(fmt::format(
        "{}: the tree {} has no entries and no branches, so there is no telling which of the file's other objects is "
        "its sum of weights; leave the file out, and give the sample's 'sum_of_weights' if it is a skim",
        file.storage()->name(), text::quoted(tree.name())));
  }
  const Mapping mapping;
  options.bind = nullptr;
  options.needs = {.weights = false};
  return std::make_unique<TreeReader>(file, tree, mapping, TreeSchema(tree, mapping), options, nullptr);
}

std::unique_ptr<Reader> reader_of(const root::File& file, const root::Tree& tree,
                                  const std::optional<Mapping>& from_file, const ReadOptions& options) {
  if (tree.entries() == 0 && tree.leaves().empty()) return reader_of_nothing(file, tree, options);
  const auto located = [&](const auto& work) { return root::located([&] { return file.storage()->name(); }, work); };
  std::optional<producers::DelphesRuns> delphes;
  ReadOptions named = options;
  if (!tree.skim && style_of(tree) == Style::delphes && options.tree.jet_class == JetClass::reconstructed) {
    delphes.emplace(tree, options);
    for (std::string& weight : named.tree.weight) weight = delphes->branch_for(weight);
  }
  Mapping mapping = located([&] { return mapping_for(tree, from_file, named); });
  // A mapping that names its own weights also defines how they give the cross section.
  const bool has_own_rule =
      from_file && (from_file->cross_section || (from_file->weights && options.tree.weight.empty()));
  if (mapping.style != Style::delphes || has_own_rule) delphes.reset();
  if (delphes) delphes->choose_weight(mapping);
  if (tree.skim) take_weights_of_skim(*tree.skim, options, mapping);
  const TreeSchema schema(tree, mapping);
  return std::make_unique<TreeReader>(file, tree, mapping, schema, options.bound_to(schema),
                                      delphes ? &*delphes : nullptr);
}

}  // namespace
}  // namespace columnar

std::unique_ptr<Reader> open_tree(std::shared_ptr<const root::Storage> storage, const ReadOptions& options) {
  const TreeOptions& given = options.tree;
  const root::File file(std::move(storage));
  const std::shared_ptr<const root::SkimRecord> skim = columnar::skim_record_in(file);
  const std::optional<columnar::Mapping> from_file = columnar::mapping_in(given, skim.get());
  const std::string& named = given.tree.empty() && from_file ? from_file->tree : given.tree;
  const auto tree =
      columnar::choose_tree(file, named.empty() && skim ? skim->reading.tree : named, from_file, options.bind || skim);
  if (skim && tree->name() == skim->reading.tree) tree->skim = skim;
  return columnar::reader_of(file, *tree, from_file, options);
}

std::unique_ptr<Reader> open_columns(const root::Tree& tree, ReadOptions options) {
  options.tree.auxiliary = options.needs.auxiliary_names;
  const std::optional<columnar::Mapping> mapping = columnar::mapping_in(options.tree, tree.skim.get());
  if (mapping && !mapping->friends.empty())
    throw UserError(fmt::format("{}: {} can have no friend trees", options.tree.mapping, tree.format()));
  return columnar::reader_of(root::File(tree.storage(), root::File::None()), tree, mapping, options);
}

}  // namespace cutflow
