#include "cutflow/io/read/columnar/weight_account.hpp"

#include <fmt/format.h>

#include <set>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/derived_columns.hpp"
#include "cutflow/io/read/columnar/stored_sums.hpp"
#include "cutflow/io/read/columnar/weight_words.hpp"
#include "cutflow/io/read/producers/tree_layouts.hpp"

namespace cutflow::columnar {
namespace {

AccountEntry::Kind account_kind_of(Suggests suggested) {
  using Kind = AccountEntry::Kind;
  if (suggested >= Suggests::cross_section) return Kind::cross_section;
  if (suggested == Suggests::counter) return Kind::counter;
  return suggested >= Suggests::sum_of_weights ? Kind::sum_of_weights : Kind::weight;
}

/// Whether a branch has a value for each object of a collection, or is the length of an array.
bool is_of_objects(const root::Tree& tree, const root::Leaf& leaf) {
  // A skim's counter for a list has underscores where the list's name has dots.
  const bool is_made_up = tree.skim && leaf.shape && leaf.shape->encoding.type == root::NumberType::int32;
  if (leaf.is_scalar()) return leaf.name.starts_with('n') && (is_made_up || has_branch(tree, leaf.name.substr(1)));
  if (leaf.name.starts_with('_')) return true;  // EDM4hep keeps the objects' own arrays under such names.
  if (const std::size_t dot = leaf.whole_name().rfind('.'); dot != std::string::npos) {
    const std::string owner = text::lower(leaf.whole_name().substr(0, dot));
    return owner.find("eventinfo") == std::string::npos && owner != "event" && owner != "eventheader";
  }
  for (std::size_t end = 0; (end = leaf.name.find('_', end)) != std::string::npos;) {
    const std::string prefix = leaf.name.substr(0, ++end);
    for (const char* member : {"pt", "Pt", "PT", "px", "Px", "eta"}) {
      if (has_branch(tree, prefix + member)) return true;
    }
  }
  return false;
}

/// Whether a name ends in a number, and is one of a long series such as the members of a PDF set.
bool is_of_a_series(const root::Tree& tree, const std::string& name) {
  const std::size_t number = name.find_last_not_of("0123456789") + 1;
  return number < name.size() && has_branch(tree, name.substr(0, number) + "10");
}

class WeightAccount {
 public:
  using Kind = AccountEntry::Kind;

  WeightAccount(const root::File& file, const root::Tree& tree, const Mapping& mapping, const ReadOptions& options,
                FileDescription& description)
      : file_(file), tree_(tree), mapping_(mapping), options_(options), description_(description) {
    for (const AccountEntry& entry : description.account) entered_.insert(entry.names.begin(), entry.names.end());
    if (!mapping.producer.empty()) open_data_ = producers::atlas_open_data(tree);
  }

  void run() {
    // Delphes' own weights and cross section are accounted for with its runs.
    const bool is_delphes = mapping_.style == Style::delphes;
    if (!is_delphes) add_event_weight();
    // Scalars come first: they are likelier than arrays to be the weight, and a warning suggests the first name.
    for (const bool scalars : {true, false}) {
      for (const root::Leaf& leaf : tree_.leaves()) {
        if (leaf.is_scalar() == scalars && !(is_delphes && is_delphes_own(leaf.name))) add_branch(leaf);
      }
    }
    std::set<std::string> seen{tree_.name()};
    for (const root::Key& key : file_.keys()) {
      // ATLAS's bookkeeper writes a histogram for each variation of the generator's weight.
      if (key.name.starts_with("CutBookkeeper_") && key.name.find("_GEN_") != std::string::npos) continue;
      if (suggests_bookkeeping(key.name) && seen.size() <= most_opened && seen.insert(key.name).second) {
        add_object(*file_.find(key.name));
      }
    }
    for (AccountEntry& entry : entries_) {
      const bool is_a_sum = entry.kind == Kind::sum_of_weights || entry.kind == Kind::counter;
      if (is_a_sum && !warning_of(entry, options_.tree).empty())
        description_.doubts_about_sum.push_back(text::quoted(entry.names.front()) + " was not used");
      description_.enter(std::move(entry), file_.storage()->name(), options_.tree);
    }
  }

 private:
  static constexpr std::size_t most_opened = 20;

  bool is_delphes_own(const std::string& branch) const {
    const bool is_the_weight = mapping_.weights && std::ranges::count(*mapping_.weights, branch) > 0;
    return is_the_weight || branch.ends_with("_size") ||
           has_branch(tree_, branch.substr(0, branch.find('.')) + "_size");
  }
  bool is_weighted() const { return options_.needs.weights && mapping_.weights && !mapping_.weights->empty(); }
  /// The reason why further sums and counters cannot affect the result. Empty if they can.
  std::string why_sums_are_idle() const {
    if (options_.is_data) return "data are not scaled";
    if (options_.knows_sum_of_weights) return "the sample list gives the sum";
    if (tree_.skim) return "the skim has the sums of its source";
    return description_.generated_weight ? "the sum of weights is " + description_.generated.source : "";
  }

  /// Names of one kind and with one remark share an entry, and its remedy is that of the first.
  void add(Kind kind, const std::string& name, bool used, const std::string& remark, const std::string& remedy = "") {
    if (!entered_.insert(name).second) return;
    const bool is_silenced = !remedy.empty() && options_.tree.ignores(name);
    const std::string why = is_silenced ? "it is ignored on request" : remark;
    const auto known = std::ranges::find_if(entries_, [&](const AccountEntry& entry) {
      return entry.kind == kind && entry.used == used && entry.remark == why;
    });
    if (known != entries_.end()) return known->names.push_back(name);
    entries_.push_back({kind, {name}, used, why, is_silenced ? "" : remedy});
  }

  void add_event_weight() {
    for (const std::string& factor : mapping_.weights.value_or(std::vector<std::string>())) {
      const std::string branch = first_branch_of(factor);
      if (is_weighted()) {
        add(Kind::weight, branch, true, "it is the event's weight, or a factor of it");
      } else if (options_.is_data && !options_.tree.mapping.empty() && has_branch(tree_, branch) &&
                 search(tree_, factor, 1000, [](double weight) { return weight != 0 && weight != 1; }).found) {
        add(Kind::weight, branch, false, "data take no weight that is meant for the simulation",
            fmt::format("read: {{weight: \"{}\"}} in this sample's entry of the sample list", factor));
      }
    }
  }

  bool card_reads(const std::string& branch) const {
    return std::ranges::any_of(options_.needs.columns, [&](const ColumnRequest& column) {
      if (column.collection.empty()) return column.name == branch;
      return column.collection + '.' + column.name == branch || column.collection + '_' + column.name == branch;
    });
  }

  /// Whether one line would bring in this branch, together with the others that normalise a release of open data.
  bool is_of_open_data(const std::string& branch) const {
    if (!open_data_ || !open_data_->weights || is_weighted() || card_reads("mcWeight") || !options_.needs.weights)
      return false;
    return branch == "mcWeight" || (branch == open_data_->sum_of_weights && why_sums_are_idle().empty()) ||
           std::ranges::count(open_data_->cross_section_pb, branch) > 0;
  }

  void add_branch(const root::Leaf& leaf) {
    if (!leaf.shape || leaf.shape->encoding.type == root::NumberType::boolean) return;
    const std::string& name = leaf.whole_name();
    const Suggests suggested = suggested_by(name);
    if (suggested == Suggests::nothing || entered_.contains(leaf.name) || entered_.contains(name) ||
        is_of_objects(tree_, leaf))
      return;
    const Kind kind = account_kind_of(suggested);
    if (card_reads(name) || card_reads(leaf.name)) return add(kind, name, true, "the card reads it");
    if (options_.is_data) return add(kind, name, false, "data are neither weighted nor scaled");
    if (tree_.entries() == 0) return add(kind, name, false, "there are no events");
    const std::string unique = tree_.find(name).size() == 1 ? name : leaf.path;
    if (is_of_open_data(name)) {
      return add(kind, name, false, "the tree is " + mapping_.producer,
                 "a mapping with 'extends: ATLAS open data', or --weight mcWeight");
    }
    if (kind == Kind::weight) return add_weight(leaf, unique, suggested);
    const std::optional<double> value = constant_in(tree_, unique);
    if (kind == Kind::cross_section) return add_cross_section(name, suggested, value);
    if (suggested == Suggests::other_sum || !value || *value <= 0) {
      return add(kind, name, false, "it is no total of the whole sample's own weights");
    }
    add_sum(kind, name, *value, name);
  }

  void add_weight(const root::Leaf& leaf, const std::string& unique, Suggests suggested) {
    const std::string& name = leaf.whole_name();
    const auto leave = [&](const std::string& why) { add(Kind::weight, name, false, why); };
    if (!options_.needs.weights) return leave("the card ignores weights");
    const bool is_standard = mapping_.naming == Style::nanoaod && producers::is_optional_in_nanoaod(name);
    if (suggested == Suggests::varied_weight || is_of_a_series(tree_, name) ||
        (is_weighted() && (is_standard || !leaf.is_scalar()))) {
      return leave("a card can take it for a variation or a weight step");
    }
    if (!search(tree_, unique, searched_entries, [](double weight) { return weight != 0; }).found) {
      return leave("it is 0, as in data");
    }
    const bool is_all_seen = tree_.entries() <= searched_entries;
    if (is_all_seen && !search(tree_, unique, searched_entries, [](double weight) { return weight != 1; }).found) {
      return leave("it is 1 in every event");
    }
    const std::string factor = leaf.is_scalar() ? name : '"' + name + "[0]\"";
    if (suggested == Suggests::weight && !is_weighted()) {
      return add(Kind::weight, name, false, "the events count without weights", "--weight " + factor);
    }
    add(Kind::weight, name, false, "the yields are without this factor",
        fmt::format("a step {{weight: {}}} among the card's cuts", factor));
  }

  void add_cross_section(const std::string& name, Suggests suggested, std::optional<double> value) {
    const auto leave = [&](const std::string& why) { add(Kind::cross_section, name, false, why); };
    if (!value || *value <= 0) return leave("the entries do not all have one value above zero");
    if (suggested == Suggests::cross_section_factor) {
      if (*value == 1 || !description_.stated_pb) return leave("it is a factor for 'cross_section_pb' in a mapping");
      return add(Kind::cross_section, name, false, fmt::format("it is {:.6g}", *value),
                 fmt::format("add {} to the list 'cross_section_pb' of the mapping", name));
    }
    if (description_.stated_pb) return leave("another branch gives the cross section");
    add(Kind::cross_section, name, false, fmt::format("it is {:.6g}, in an unknown unit", *value),
        fmt::format("a mapping with 'cross_section_pb: {}', if that is pb", name));
  }

  /// Adds a stored sum to the account. `place` is the name by which a mapping would refer to it.
  void add_sum(Kind kind, const std::string& name, double value, const std::string& place) {
    if (const std::string why = why_sums_are_idle(); !why.empty()) return add(kind, name, false, why);
    if (value == static_cast<double>(tree_.entries()))
      return add(kind, name, false, "it shows that no event is missing");
    const bool fits = kind == Kind::sum_of_weights || !is_weighted();
    add(kind, name, false,
        fmt::format("it is {:.6g}, but yields are divided by the sum over the events that are read", value),
        fits ? fmt::format("a mapping with 'sum_of_weights: \"{}\"'", place)
             : "give the sum of the weights of that many events as 'sum_of_weights' in a sample list");
  }

  void add_object(const root::Key& key) try {
    if (root::is_tree_class(key.class_name)) return add_other_tree(root::Tree(file_, key));
    if (!key.class_name.starts_with("TH1") && !key.class_name.starts_with("TParameter") &&
        !key.class_name.starts_with("TVector")) {
      return;
    }
    const Suggests suggested = suggested_by(key.name);
    if (suggested == Suggests::cross_section) {
      return add(Kind::cross_section, key.name, false, "it is a " + key.class_name, "give its value with --xsec");
    }
    if (description_.generated.source.starts_with(key.name + '[')) return;
    const Kind kind = suggested == Suggests::sum_of_weights ? Kind::sum_of_weights : Kind::counter;
    const std::vector<double> bins = why_sums_are_idle().empty() ? bins_of(file_, key) : std::vector<double>();
    if (bins.empty()) return add_unread(kind, key.name);
    const auto filled = std::ranges::find_if(bins, [](double content) { return content > 0; });
    if (filled == bins.end() || std::ranges::max(bins) == static_cast<double>(tree_.entries())) {
      return add(kind, key.name, false, "it counts no more events than the tree has");
    }
    // A cut flow starts with all events. ATLAS's bookkeeper has their number, their weight and its square.
    const auto bin = key.name.starts_with("CutBookkeeper_") && bins.size() > 2 ? bins.begin() + 2 : filled;
    add(kind, key.name, false,
        fmt::format("its bin {} holds {:.6g}, but yields are divided by the sum over the events that are read",
                    bin - bins.begin(), *bin),
        fmt::format("a mapping with 'sum_of_weights: \"{}[{}]\"', or with whichever bin sums the weights of all "
                    "generated events",
                    key.name, bin - bins.begin()));
  } catch (const UserError&) {
    add_unread(Kind::counter, key.name);  // The events do not depend on it, so the run goes on.
  }

  void add_unread(Kind kind, const std::string& name) {
    if (const std::string why = why_sums_are_idle(); !why.empty()) return add(kind, name, false, why);
    add(kind, name, false, "if the file is a skim, its yields are too high",
        "give the sum of the weights of all generated events as 'sum_of_weights' in a sample list");
  }

  void add_other_tree(const root::Tree& other) {
    for (const root::Leaf& leaf : other.leaves()) {
      const Suggests suggested = suggested_by(leaf.name);
      const std::string name = other.name() + '.' + leaf.name;
      const std::string place = other.name() + '/' + leaf.name;
      const Kind kind = account_kind_of(suggested);
      if (suggested < Suggests::sum_of_weights || entered_.contains(place) ||
          (leaf.name.starts_with('n') && has_branch(other, leaf.name.substr(1))))
        continue;
      // ATLAS's bookkeepers have a copy for each variation, and count events beside every sum of weights.
      const bool is_spare = leaf.name.find("Aux") != std::string::npos &&
                            (!leaf.name.starts_with("CutBookkeepersAux.") || kind == Kind::counter);
      if (suggested == Suggests::other_sum || suggested == Suggests::cross_section_factor || is_spare ||
          options_.is_data) {
        add(kind, name, false, "it is no total by which yields are scaled");
      } else if (kind == Kind::cross_section) {
        add(kind, name, false, "it is in another tree", description_.stated_pb ? "" : "give its value with --xsec");
      } else if (!why_sums_are_idle().empty() || !leaf.is_scalar()) {
        add_unread(kind, name);
      } else if (other.name().ends_with("Runs") && leaf.name.starts_with("genEvent")) {
        add(kind, name, false, "it is not the sum of the weights in use");  // Warned of already, if that matters.
      } else {
        add_sum(kind, name, total_of(other, leaf.path), place);
      }
    }
  }

  const root::File& file_;
  const root::Tree& tree_;
  const Mapping& mapping_;
  const ReadOptions& options_;
  FileDescription& description_;
  std::optional<Mapping> open_data_;
  std::set<std::string> entered_;
  Account entries_;
};

}  // namespace

void account_for_weights(const root::File& file, const root::Tree& tree, const Mapping& mapping,
                         const ReadOptions& options, FileDescription& description) {
  WeightAccount(file, tree, mapping, options, description).run();
}

}  // namespace cutflow::columnar
