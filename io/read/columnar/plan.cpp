#include "cutflow/io/read/columnar/plan.hpp"

#include <fmt/format.h>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/content_check.hpp"
#include "cutflow/io/read/columnar/fields.hpp"
#include "cutflow/io/read/columnar/identity.hpp"
#include "cutflow/io/read/columnar/schema.hpp"
#include "cutflow/io/read/columnar/skim_metadata.hpp"
#include "cutflow/io/read/columnar/styles.hpp"

namespace cutflow::columnar {
namespace {

Need need_for(ObjectType type) { return type == ObjectType::missing ? Need::missing : static_cast<Need>(type); }
std::string_view plural_of(ObjectType type) { return kinds[place_of(type)].name; }

class Planner {
 public:
  Planner(const root::Tree& tree, const Mapping& mapping, const Needs& needs, const TreeChoices& choices)
      : tree_(tree), mapping_(mapping), needs_(needs), choices_(choices) {}

  Plan make() {
    plan_.file = tree_.storage()->name();
    check_collections();
    if (mapping_.style == Style::delphes) add_deposits();
    plan_.copies = needs_.copies;
    plan_.as_aeacus = needs_.as_aeacus;
    plan_.places.resize(first_named_collection + needs_.collections.size());
    for (const Kind& kind : kinds) {
      const std::optional<Collection>& collection = mapping_[kind.type];
      if (collection && reads(kind.type)) add_built_in(kind.type, *collection);
    }
    check_properties();
    if (needs_.weights && mapping_.weights) {
      for (const std::string& name : *mapping_.weights) plan_.weights.push_back(slot(name));
    }
    add_named();
    if (needs_.weights) plan_.tree_weight = tree_.weight();
    if (!(std::abs(plan_.tree_weight) <= std::sqrt(size_limits::magnitude)))
      refuse("the tree's own weight is not a sound number");
    if (needs_.copies) plan_.event_number = slot(mapping_.event_number);
    if (needs_.identities) add_identity();
    for (const std::string& name : needs_.copied) plan_.copied.push_back(slot(name));
    if (needs_.identifiers) {
      std::ranges::transform(identifier_branches(tree_, mapping_), plan_.identifiers.begin(),
                             [&](const std::string& name) { return slot(name); });
    }
    if (plan_.columns.empty()) plan_.witness = slot(any_branch());
    plan_.in_demand = std::vector<std::atomic<bool>>(plan_.columns.size());
    return std::move(plan_);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { throw UserError(plan_.file + ": " + cause); }
  void warn(const std::string& cause) { plan_.warnings.push_back(plan_.file + ": " + cause); }

  bool reads(ObjectType type) const { return mapping_[type] && asks_for(needs_, type); }

  bool reads_charges() const { return needs_.reads(Need::charges) || needs_.reads(Need::tracks); }

  Slot slot(const std::string& branch) {
    if (branch.empty()) return no_slot;
    const auto [known, is_new] = slots_.try_emplace(branch, plan_.columns.size());
    if (!is_new) return known->second;
    plan_.columns.push_back(column_named(tree_, branch));
    plan_.names.push_back(branch);
    return known->second;
  }

  void add_identity() {
    const std::vector<const root::Leaf*> keys = tree_.find(skim_key_column);
    plan_.has_stored_keys = keys.size() == 1 && keys.front()->is_scalar();
    if (plan_.has_stored_keys) return plan_.identity.push_back(slot(skim_key_column));
    for (const std::string& name : identifying_branches(tree_, mapping_)) plan_.identity.push_back(slot(name));
    if (plan_.identity.empty()) plan_.fingerprint = fingerprint_of(tree_);
  }

  /// A trimmed file may have kept only the size of the missing momentum.
  void refuse_met_without_direction() const {
    for (const std::string name : {"MET", "PuppiMET", "PFMET"}) {
      if (!has_branch(tree_, name + "_pt") || has_branch(tree_, name + "_phi")) continue;
      refuse(
          fmt::format("the card needs met, which is a vector, but the file has {0}_pt and no {0}_phi. For that "
                      "number alone, write {0}_pt",
                      name));
    }
  }

  void check_collections() {
    const auto insist = [&](Need need, std::string_view what, ObjectType first, ObjectType last) {
      const auto begin = mapping_.collections.begin();
      const auto is_there = [](const std::optional<Collection>& collection) { return collection.has_value(); };
      if (!needs_.insists_on(need) || std::any_of(begin + place_of(first), begin + place_of(last) + 1, is_there))
        return;
      if (need == Need::missing) refuse_met_without_direction();
      if (mapping_.style == Style::flat && !mapping_.from_file && !mapping_.producer.empty()) {
        refuse(fmt::format(
            "the card needs {}, and the tree is {}. Give --mapping FILE.yaml with the line 'extends: ATLAS open data'",
            what, mapping_.producer));
      }
      if (mapping_.style == Style::flat && !mapping_.from_file) {
        refuse(
            fmt::format("the card needs {}, but the tree {} is of neither Delphes nor NanoAOD, so it needs --mapping "
                        "FILE.yaml to say which branch is what; it has the branches {}",
                        what, text::quoted(tree_.name()), listed(branches_of(tree_))));
      }
      if (mapping_.style == Style::flat) {
        std::vector<std::string> named;
        for (const Kind& kind : kinds) {
          if (mapping_[kind.type]) named.emplace_back(kind.name);
        }
        if (named.empty()) {
          refuse(
              fmt::format("the card needs {}, but the mapping does not say which branches hold that; the tree has {}",
                          what, listed(branches_of(tree_))));
        }
        refuse(fmt::format("the card needs {}, but the mapping has only {}", what, listed(named)));
      }
      refuse(fmt::format("the card needs {}, which the file lacks; it has {}. Choose one with --collection {}=NAME",
                         what, listed(collections_in(tree_, mapping_.style)), plural_of(last)));
    };
    for (const Kind& kind : kinds) insist(need_for(kind.type), kind.name, kind.type, kind.type);
    insist(Need::leptons, "leptons", ObjectType::electron, ObjectType::tau);
    insist(Need::visible, "visible objects", ObjectType::photon, ObjectType::jet);
    if (mapping_.style == Style::nanoaod && needs_.insists_on(Need::visible)) {
      warn(
          "NanoAOD's jets overlap its leptons and photons, so a sum over all visible objects, such as MET_000, counts "
          "them twice; for the file's own missing momentum use MET:-1, or 'met' in a YAML card");
    }
  }

  void add_deposits() {
    const auto has = [&](const char* branch) { return !tree_.find(branch).empty(); };
    plan_.counts_tracks = needs_.reads(Need::tracks) && reads(ObjectType::jet) && has("Track.PT") &&
                          !mapping_[ObjectType::jet].value_or(Collection{}).has(Field::tracks);
    plan_.isolates_muons =
        needs_.reads(Need::muon_isolation) && reads(ObjectType::muon) && has("Track.PT") && has("Tower.ET");
    plan_.links_muons = needs_.copies;
    if (plan_.counts_tracks || plan_.isolates_muons)
      plan_.tracks = {slot("Track.PT"), slot("Track.Eta"), slot("Track.Phi")};
    if (plan_.isolates_muons) plan_.towers = {slot("Tower.ET"), slot("Tower.Eta"), slot("Tower.Phi")};
  }

  std::string any_branch() const {
    for (const std::optional<Collection>& collection : mapping_.collections) {
      if (collection) return collection->leading_branch();
    }
    const auto scalar = std::ranges::find_if(tree_.leaves(), &root::Leaf::is_scalar);
    return scalar == tree_.leaves().end() ? "" : scalar->path;
  }

  void add_named() {
    const TreeSchema schema(tree_, mapping_);
    std::map<std::string, CollectionId> ids;
    for (const Kind& kind : kinds) ids[std::string(kind.name)] = static_cast<CollectionId>(kind.type);
    for (std::size_t i = 0; i < needs_.collections.size(); ++i) {
      const std::string& name = needs_.collections[i];
      const std::optional<TreeSchema::Stored>& stored = schema.stored(name);
      if (!stored) refuse("there is no collection " + text::quoted(name));
      add_source(ids[name] = first_named_collection + static_cast<CollectionId>(i), stored->type, stored->rules,
                 stored->any_branch);
    }
    for (const auto& [collection, name] : needs_.columns) {
      Request& request = plan_.requests.emplace_back();
      request.divisor = divisor_of(schema, mapping_, collection, name);
      if (collection.empty()) request.slot = slot(name);
      // Skips the columns of a collection that is not read.
      if (collection.empty() || !(request.source = plan_.places[ids.at(collection)])) continue;
      request.trait = trait_of_column(name);
      if (request.trait) {
        add_record(schema, collection, *request.trait, plan_.sources[*request.source]);
        continue;
      }
      request.slot = slot(schema.branch_of(collection, name));
      request.width = std::max(1U, schema.find(collection, name).width);
      plan_.sources[*request.source].columns.emplace_back(request.slot, request.width);
    }
  }

  void add_record(const TreeSchema& schema, const std::string& collection, Trait trait, Source& source) {
    if (!plan_.species) plan_.species = std::make_shared<RecordSpecies>(plan_.file, choices_);
    for (const auto& [field, name] : columns_for_trait(schema, collection, trait)) {
      const Slot own = slot(schema.branch_of(collection, name));
      if (source.record.emplace(field, own).second) source.columns.emplace_back(own, 1);
    }
  }

  void add_source(CollectionId id, ObjectType type, const Collection& collection, const std::string& leading_branch) {
    const bool as_stored = id >= first_named_collection;
    Source source{.type = type, .rules = collection, .stored_as = id, .is_built_in = !as_stored};
    source.per_object.push_back(slot(leading_branch));
    for (const Source& other : plan_.sources) {
      if (other.per_object.front() == source.per_object.front()) source.stored_as = other.stored_as;
    }
    for (std::size_t i = 0; i < field_count; ++i) {
      const auto field = static_cast<Field>(i);
      const bool idle = (field == Field::charge && !as_stored && !reads_charges()) ||
                        (field == Field::btag && !as_stored && !needs_.reads(Need::btag)) ||
                        (field == Field::tracks && !needs_.reads(Need::tracks)) ||
                        (field == Field::had_em && !needs_.reads(Need::em_fraction));
      source.slots[field] = idle ? no_slot : slot(collection.branches[field]);
      if (source.slots[field] != no_slot) source.per_object.push_back(source.slots[field]);
    }
    const std::size_t extras =
        needs_.copies ? collection.extras.size() : std::min(collection.extras.size(), needs_.auxiliary);
    for (std::size_t i = 0; i < extras; ++i) source.extras.push_back(slot(collection.extras[i]));
    source.per_object.insert(source.per_object.end(), source.extras.begin(), source.extras.end());
    source.count = slot(collection.count);
    source.blank = blank_of(source);
    plan_.places[id] = plan_.sources.size();
    plan_.sources.push_back(std::move(source));
  }

  void add_built_in(ObjectType type, const Collection& collection) {
    add_source(static_cast<CollectionId>(type), type, collection, collection.leading_branch());
    const Source& source = plan_.sources.back();
    if (type == ObjectType::tau && source.slots[Field::tracks] != no_slot && !collection.has(Field::charge)) {
      refuse("the taus have 'tracks' but no 'charge', which gives that count its sign");
    }
    if (is_lepton(type) && reads_charges() && !collection.has(Field::charge)) {
      warn(fmt::format("no branch gives the charge of the {}, so it is undefined; a mapping can name it as 'charge'",
                       plural_of(type)));
    }
    if (type == ObjectType::jet && needs_.reads(Need::btag)) check_tag(source);
  }

  /// The initial values of a source's objects. What the file lacks, or no module has asked for, is undefined.
  Object blank_of(const Source& source) const {
    const ObjectType type = source.type;
    const Collection& rules = source.rules;
    Object blank{.phi = undefined, .pt = undefined, .type = type, .p = {undefined, undefined, undefined, undefined}};
    if (type == ObjectType::missing) return blank;
    blank.eta = undefined;
    // A mapping that gives a kind of object no mass says that it is massless.
    const bool is_massless = !rules.has(Field::energy) && (source.is_built_in || type == ObjectType::photon);
    blank.mass = rules.mass.value_or(is_massless ? 0 : undefined);
    blank.charged = type == ObjectType::other && rules.has(Field::charge);
    if (type == ObjectType::other) blank.tracks = undefined;
    if (!needs_.copies && !needs_.as_aeacus) blank.spare1 = blank.spare2 = undefined;
    const bool has_tag = source.is_built_in ? needs_.reads(Need::btag) : rules.has(Field::btag);
    if (type == ObjectType::jet && !has_tag) blank.btag = undefined;
    if (type == ObjectType::jet && !needs_.reads(Need::tracks)) blank.tracks = undefined;
    // LHCO writes 0 for a missing value, but a cut must not take that for a measured 0.
    const bool unasked = !needs_.reads(Need::em_fraction) && !needs_.reads(Need::muon_isolation);
    if (unasked || needs_.insists_on(Need::em_fraction)) blank.had_em = undefined;
    return blank;
  }

  void check_tag(const Source& jets) {
    const TagRule& rule = jets.rules.tag;
    if (jets.slots[Field::btag] == no_slot) {
      std::vector<std::string> taggers = branches_of(tree_);
      std::erase_if(taggers, [](const std::string& name) { return !name.starts_with("Jet_btag"); });
      const std::string advice =
          "name one with --btag BRANCH:MIN" + (taggers.empty() ? "" : ", from " + listed(taggers));
      if (rule.bit || rule.threshold) refuse("the jets have no b-tag to take a bit or a threshold of; " + advice);
      if (needs_.insists_on(Need::btag)) refuse("the card needs a b-tag; " + advice);
      return warn("no b-tag is chosen, so no jet has one; " + advice);
    }
    const root::Column& column = *plan_.columns[jets.slots[Field::btag]];
    if (column.shape().encoding.is_integer() || rule.threshold) return;
    if (rule.bit)
      refuse(fmt::format("the b-tag {} holds real numbers, which have no bits", text::quoted(column.name())));
    if (!needs_.insists_on(Need::btag_as_flag)) return;
    warn(
        fmt::format("the b-tag {} is a discriminant, and the card takes every jet where it is not 0 for a b jet; with "
                    "--btag BRANCH:MIN it becomes 0 or 1",
                    text::quoted(column.name())));
  }

  /// Checks that the objects have a property the card needs. A Need names no type, so jets decide if they are read.
  template <class Has>
  void check_property(Need need, std::string_view what, std::string_view advice, unsigned types, const Has& has) {
    if (!needs_.insists_on(need)) return;
    std::vector<std::string> lacking;
    bool served = false;
    for (const Source& source : plan_.sources) {
      if ((types & bit(source.type)) == 0) continue;
      served = has(source) || (served && source.type != ObjectType::jet);
      if (!has(source)) lacking.emplace_back(plural_of(source.type));
    }
    if (lacking.empty()) return;
    const std::string cause =
        fmt::format("the card uses {}, which the {} lack here; {}", what, text::join(lacking, " and "), advice);
    if (!served) refuse(cause);
    warn(cause);
  }

  void check_properties() {
    const bool delphes = mapping_.style == Style::delphes;
    const auto has_tracks = [&](const Source& source) {
      return source.rules.has(Field::tracks) || (source.type == ObjectType::tau ? delphes : plan_.counts_tracks);
    };
    for (Source& source : plan_.sources)
      source.lacks_tracks = source.type == ObjectType::tau && needs_.insists_on(Need::tracks) && !has_tracks(source);
    check_property(Need::tracks, "track counts",
                   delphes ? "they come from the collection 'Track'" : "a mapping can name them as 'tracks'",
                   bit(ObjectType::tau) | bit(ObjectType::jet), has_tracks);
    check_property(Need::em_fraction, "the electromagnetic fraction", "a mapping can name 'had_em'",
                   ~(bit(ObjectType::muon) | bit(ObjectType::missing)),
                   [](const Source& source) { return source.rules.has(Field::had_em); });
    check_property(Need::muon_isolation, "LHCO's isolation",
                   delphes ? "it comes from the collections 'Track' and 'Tower'"
                           : "a mapping can list an isolation branch under 'extras'",
                   bit(ObjectType::muon), [&](const Source&) { return plan_.isolates_muons; });
    if (needs_.insists_on(Need::spare_columns)) warn("the card uses LHCO's spare columns, which a ROOT file lacks");
    const auto is_enough = [&](const Source& source) { return source.extras.size() >= needs_.required_auxiliary; };
    if (needs_.required_auxiliary > 0 && std::ranges::none_of(plan_.sources, is_enough)) {
      refuse(fmt::format(
          "the card reads auxiliary column {} (X{:02}), but no collection has so many 'extras' in a mapping",
          needs_.required_auxiliary, needs_.required_auxiliary - 1));
    }
  }

  const root::Tree& tree_;
  const Mapping& mapping_;
  const Needs& needs_;
  const TreeChoices& choices_;
  Plan plan_;
  std::map<std::string, Slot> slots_;
};

}  // namespace

Plan make_plan(const root::Tree& tree, const Mapping& mapping, const Needs& needs, const TreeChoices& choices) {
  return Planner(tree, mapping, needs, choices).make();
}

}  // namespace cutflow::columnar
