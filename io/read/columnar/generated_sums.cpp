#include "cutflow/io/read/columnar/generated_sums.hpp"

#include <fmt/format.h>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/stored_sums.hpp"
#include "cutflow/io/read/columnar/weight_words.hpp"
#include "cutflow/io/read/producers/nanoaod_runs.hpp"

namespace cutflow::columnar {
namespace {

bool is_sound(const GeneratedRecord& record) {
  return std::abs(record.weight) < size_limits::magnitude && record.events >= 0 &&
         record.events < size_limits::magnitude;
}

class SampleFigures {
 public:
  using Kind = AccountEntry::Kind;

  SampleFigures(const root::File& file, const root::Tree& tree, const Mapping& mapping, const ReadOptions& options,
                FileDescription& description)
      : file_(file), tree_(tree), mapping_(mapping), options_(options), description_(description) {}

  void find() {
    if (tree_.entries() > 0 && !options_.branches.cross_section.empty()) {
      take_listed_cross_section();
    } else if (tree_.entries() > 0 && !mapping_.cross_section_pb.empty()) {
      take_cross_section();
    }
    const std::optional<producers::NanoaodRuns> runs = producers::NanoaodRuns::beside(file_, tree_);
    if (runs) take_sums_of_models(*runs);
    if (options_.splits_scan) return;
    if (!options_.branches.sum_of_weights.empty()) {
      take_named_sum(options_.branches.sum_of_weights);
    } else if (mapping_.sum_of_weights.empty()) {
      if (runs) take_runs(*runs);
      if (lacks_sum_of_a_skim())
        warn_of_no_sum(mapping_.producer + " are skims, and this tree has no sum of the generated weights");
    } else if (options_.needs.weights || !mapping_.weights) {
      take_named_sum(mapping_.sum_of_weights);
    }
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { throw UserError(file_.storage()->name() + ": " + cause); }
  void enter(AccountEntry entry) { description_.enter(std::move(entry), file_.storage()->name(), options_.tree); }

  bool lacks_sum_of_a_skim() const {
    const bool is_simulated = options_.needs.weights && mapping_.weights && !mapping_.weights->empty();
    const auto is_a_sum = [](const root::Leaf& leaf) { return suggested_by(leaf.name) == Suggests::sum_of_weights; };
    return !mapping_.producer.empty() && is_simulated && std::ranges::none_of(tree_.leaves(), is_a_sum);
  }

  void warn_of_no_sum(const std::string& cause) {
    if (options_.knows_sum_of_weights) return;
    description_.doubts_about_sum.push_back(cause);
    description_.warnings.push_back(
        fmt::format("{}: {}, so its own events are taken for the whole sample; a sample list can give 'sum_of_weights'",
                    file_.storage()->name(), cause));
  }

  /// Stores the records of generated events. Returns false if they hold no valid numbers.
  bool keep(const std::string& source, std::vector<GeneratedRecord> records) {
    if (!std::ranges::all_of(records, is_sound)) return false;
    double total = 0;
    for (GeneratedRecord& record : records) {
      record.weight *= tree_.weight();
      total += record.weight;
    }
    description_.generated_weight = total;
    description_.generated = {source, tree_.entries(), std::move(records), std::move(description_.generated.models)};
    const bool used = !options_.knows_sum_of_weights;
    enter({Kind::sum_of_weights,
           {source},
           used,
           used ? fmt::format("it is {:.6g}, and yields are divided by it", total) : "the sample list gives the sum"});
    return true;
  }

  struct StatedCrossSection {
    double pb = 1;
    std::vector<std::string> branches;
  };

  /// Multiplies factors that are numbers or branches. `value_of` gives the value of a branch.
  template <class ValueOf>
  static StatedCrossSection product_of(std::span<const std::string> factors, const ValueOf& value_of) {
    StatedCrossSection product;
    for (const std::string& factor : factors) {
      const std::optional<double> number = text::number(factor);
      if (!number) product.branches.push_back(factor);
      product.pb *= number ? *number : value_of(factor);
    }
    return product;
  }

  void take_cross_section() {
    const auto [pb, branches] = product_of(mapping_.cross_section_pb, [&](const std::string& branch) {
      return constant_in(tree_, branch).value_or(undefined);
    });
    if (pb > 0 && pb < size_limits::magnitude) {
      description_.stated_pb = pb;
      return enter({Kind::cross_section, branches, true, fmt::format("it is {:.6g} pb, unless you give another", pb)});
    }
    enter({Kind::cross_section, branches, false, "the entries do not all have one value above zero",
           "split the file by process, or give --xsec"});
  }

  /// A branch that a sample list names must be right, where that of a mapping is only passed over.
  void take_listed_cross_section() {
    const auto [pb, branches] = product_of(options_.branches.cross_section,
                                           [&](const std::string& branch) { return checked_constant(tree_, branch); });
    if (!(pb > 0 && pb < size_limits::magnitude))
      refuse(fmt::format("the cross section in {} is {} pb, but must be above zero", listed(branches), pb));
    description_.stated_pb = pb;
    enter({Kind::cross_section, branches, true, fmt::format("it is {:.6g} pb", pb)});
  }

  /// The name is that of a bin, as in "cutflow[1]", of another tree's branch, as in "sumWeights/total", or of a branch.
  void take_named_sum(const std::string& name) {
    const std::size_t bracket = name.ends_with(']') ? name.rfind('[') : name.npos;
    const std::size_t slash = name.rfind('/');
    const root::Key* histogram = bracket == name.npos ? nullptr : file_.find(name.substr(0, bracket));
    const root::Key* other = slash == name.npos ? nullptr : file_.find(name.substr(0, slash));
    GeneratedRecord record;
    if (histogram != nullptr) {
      record.weight = bin_of(*histogram, name.substr(bracket + 1, name.size() - bracket - 2));
    } else if (other != nullptr && root::is_tree_class(other->class_name)) {
      const root::Tree sums(file_, *other);
      column_named(sums, name.substr(slash + 1));  // It must be there even if that tree is empty.
      record.weight = total_of(sums, name.substr(slash + 1));
    } else {
      return take_sum_in_each_entry(name);
    }
    if (!keep(name, {record})) refuse(fmt::format("the sum of weights {} is not a sound number", text::quoted(name)));
  }

  double bin_of(const root::Key& histogram, const std::string& place) const {
    const std::vector<double> bins = bins_of(file_, histogram);
    if (bins.size() < 2) {
      refuse(fmt::format("{} is a {}, and a sum of weights can be a bin of a TH1D, TH1F or TH1I",
                         text::quoted(histogram.name), histogram.class_name));
    }
    const double bin = text::number(place).value_or(undefined);
    if (!(bin >= 0 && bin < static_cast<double>(bins.size())) || bin != std::floor(bin)) {
      refuse(fmt::format("the histogram {} has the bins 1 to {}, and no bin {}", text::quoted(histogram.name),
                         bins.size() - 2, place));
    }
    return bins[static_cast<std::size_t>(bin)];
  }

  void take_sum_in_each_entry(const std::string& branch) {
    if (tree_.entries() == 0) return;
    const bool is_listed = !options_.branches.sum_of_weights.empty();
    const std::optional<double> sum = is_listed ? checked_constant(tree_, branch) : constant_in(tree_, branch);
    if (sum && *sum != 0) {
      const std::optional<double> process =
          has_branch(tree_, "channelNumber") ? constant_in(tree_, "channelNumber") : std::nullopt;
      const std::string fingerprint = fmt::format("{} of {}", *sum, process.value_or(0));
      if (keep(branch, {{*sum, 0, GeneratedRecord::Repeat::sample, fingerprint}})) return;
    }
    if (is_listed)
      refuse(fmt::format("the sum of weights {} is {}, which no yield can be divided by", text::quoted(branch), *sum));
    enter({Kind::sum_of_weights, {branch}, false, "the entries do not all have one value other than zero"});
    warn_of_no_sum(
        fmt::format("the sum of weights {} is zero, or is not the same in all entries", text::quoted(branch)));
  }

  /// Empty if the tree Runs has none.
  std::string sum_of_weights_in_use(const producers::NanoaodRuns& runs) const {
    if (!options_.needs.weights || !mapping_.weights || mapping_.weights->empty())
      return runs.spelling_of("genEventCount");
    return std::ranges::count(*mapping_.weights, "genWeight") == 1 ? runs.spelling_of("genEventSumw") : "";
  }

  std::vector<GeneratedRecord> records_of(const producers::NanoaodRuns& runs, const std::string& branch) const {
    std::vector<GeneratedRecord> records = runs.records(branch, options_.needs);
    if (options_.tree.ignores("Runs")) {
      for (GeneratedRecord& record : records) record.repeat = GeneratedRecord::Repeat::adds;
    }
    return records;
  }

  /// They are kept even if the sample is not split, so that a skim of it can be.
  void take_sums_of_models(const producers::NanoaodRuns& runs) {
    for (const std::string& label : runs.model_labels()) {
      const producers::NanoaodRuns own = runs.of_model(label);
      const std::string branch = sum_of_weights_in_use(own);
      if (branch.empty()) continue;
      GeneratedSums sums{.source = "Runs." + branch, .records = records_of(own, branch), .label = label};
      if (!std::ranges::all_of(sums.records, is_sound)) continue;
      for (GeneratedRecord& record : sums.records) record.weight *= tree_.weight();
      const std::string flag = std::string(SplitPart::model_prefix) + label;
      if (has_branch(tree_, flag)) sums.entries = static_cast<std::uint64_t>(std::abs(total_of(tree_, flag)));
      description_.generated.models.push_back(std::move(sums));
    }
  }

  void take_runs(const producers::NanoaodRuns& runs) {
    const std::string counter = runs.spelling_of("genEventCount");
    const double count = counter.empty() ? undefined : total_of(runs.tree(), counter);
    const auto entries = static_cast<double>(tree_.entries());
    if (count < entries)
      return warn_of_no_sum(fmt::format("the tree Runs counts only {} of {} events", count, entries));

    const std::string branch = sum_of_weights_in_use(runs);
    if (!branch.empty() && keep("Runs." + branch, records_of(runs, branch))) return;
    if (count > entries) {
      warn_of_no_sum(
          fmt::format("the file is a skim of {} events, but the tree Runs has no sum of the weights in use", count));
    } else if (runs.has_several_models()) {
      warn_of_no_sum("the tree Runs has a sum of weights for each of several models (see 'split: GenModel_*')");
    } else if (count != entries) {
      warn_of_no_sum("the tree Runs has no sum of the weights in use");
    }
  }

  const root::File& file_;
  const root::Tree& tree_;
  const Mapping& mapping_;
  const ReadOptions& options_;
  FileDescription& description_;
};

}  // namespace

void find_generated_weight(const root::File& file, const root::Tree& tree, const Mapping& mapping,
                           const ReadOptions& options, FileDescription& description) {
  if (!options.is_data) SampleFigures(file, tree, mapping, options, description).find();
}

}  // namespace cutflow::columnar
