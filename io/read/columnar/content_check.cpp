#include "cutflow/io/read/columnar/content_check.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/styles.hpp"

namespace cutflow::columnar {
namespace {

constexpr std::uint64_t sampled_entries = 1000;

/// The directions and momenta of a collection in the first entries.
struct Directions {
  root::Values<double> pt, eta, phi;

  Directions(const root::Tree& tree, const Collection& collection)
      : pt(read(tree, collection, Field::pt)),
        eta(read(tree, collection, Field::eta)),
        phi(read(tree, collection, Field::phi)) {}

  bool agree() const { return pt.offsets == eta.offsets && pt.offsets == phi.offsets; }

  static root::Values<double> read(const root::Tree& tree, const Collection& collection, Field field) {
    return values_of(tree, collection.branches[field], 0, std::min(tree.entries(), sampled_entries));
  }
};

/// Whether the objects that are hard enough to be jets commonly have a jet that is little more than they are.
bool are_also_jets(const Directions& objects, const Directions& jets) {
  if (jets.pt.numbers.empty() || !objects.agree() || !jets.agree()) return false;
  const double softest = std::ranges::min(jets.pt.numbers);
  std::size_t tried = 0, twins = 0;
  for (std::size_t entry = 0; entry + 1 < objects.pt.offsets.size(); ++entry) {
    for (std::size_t i = 0; i < objects.pt.size(entry); ++i) {
      const double pt = objects.pt[entry][i];
      bool twin = false;
      for (std::size_t j = 0; j < jets.pt.size(entry); ++j) {
        const double distance = std::hypot(objects.eta[entry][i] - jets.eta[entry][j],
                                           delta_phi(objects.phi[entry][i], jets.phi[entry][j]));
        twin = twin || (distance < 0.1 && jets.pt[entry][j] > 0.8 * pt && jets.pt[entry][j] < 2 * pt);
      }
      twins += twin ? 1 : 0;
      tried += twin || pt >= softest ? 1 : 0;
    }
  }
  return twins > 0 && 4 * twins >= tried;
}

class ContentCheck {
 public:
  ContentCheck(const root::Tree& tree, const Mapping& mapping, const TreeSchema& schema, const Needs& needs,
               FileDescription& description)
      : tree_(tree), mapping_(mapping), schema_(schema), needs_(needs), description_(description) {
    if (mapping.naming != Style::flat) present_ = collections_in(tree, mapping.naming);
  }

  void run() {
    for (const Kind& kind : kinds) {
      if (!asks_for(needs_, kind.type) || !mapping_.by_default[place_of(kind.type)]) continue;
      if (const Collection* collection = read(kind.type)) {
        report_default(kind, collection->name);
      } else {
        report_absence(kind);
      }
    }
    const Collection *jets = read(ObjectType::jet), *taus = read(ObjectType::tau);
    if (jets != nullptr && jets->has(Field::btag) && needs_.insists_on(Need::btag)) check_btag(*jets);
    if (taus != nullptr && delphes() && needs_.insists_on(Need::taus)) check_tau_tag(*taus);
    if (jets != nullptr && !jets->name.empty() && !needs_.copies) check_overlap(*jets);
    for (const std::string& name : needs_.collections) {
      const std::optional<TreeSchema::Stored> stored = schema_.stored(name);
      if (!stored) continue;
      if (stored->rules.has(Field::btag) && schema_.tagged().contains(name)) check_btag(stored->rules);
    }
    if (is_unmapped()) report_no_mapping();
    if (!mapping_.producer.empty()) report_producer();
  }

 private:
  bool delphes() const { return mapping_.style == Style::delphes; }
  bool is_unmapped() const { return mapping_.style == Style::flat && !mapping_.from_file; }
  const Collection* read(ObjectType type) const {
    const std::optional<Collection>& collection = mapping_[type];
    return collection && asks_for(needs_, type) ? &*collection : nullptr;
  }
  void warn(const std::string& cause) {
    const std::string warning = tree_.storage()->name() + ": " + cause;
    if (std::ranges::count(description_.warnings, warning) == 0) description_.warnings.push_back(warning);
  }
  void note(std::string sentence) { description_.notes.push_back(std::move(sentence)); }

  template <class Test>
  std::vector<std::string> collections_that(const Test& test) const {
    std::vector<std::string> names;
    std::ranges::copy_if(present_, std::back_inserter(names), test);
    return names;
  }

  /// Records a collection that was chosen by default, but only where another file might have led to another choice.
  void report_default(const Kind& kind, const std::string& name) {
    const std::optional<Collection>& jets = mapping_[ObjectType::jet];
    if (kind.type == ObjectType::tau && delphes() && jets && jets->name != "Jet") {
      description_.choices["the tau tag"] = name;
    }
    if (kind.type != ObjectType::missing) return;
    const auto rivals = collections_that([&](const std::string& other) {
      return other != name && (other == "PFMET" || other == "PuppiMET" || other == "PuppiMissingET");
    });
    if (!delphes() || !rivals.empty()) description_.choices["met"] = name;
    if (!rivals.empty()) note(fmt::format("For met, the file also has {}.", text::join(rivals, " and ")));
  }

  /// Reports a missing collection for a card that does not name it. A card that names it is refused elsewhere.
  void report_absence(const Kind& kind) {
    const std::string usual(usual_names[place_of(kind.type)]);
    const auto variants =
        collections_that([&](const std::string& name) { return name != usual && name.starts_with(usual); });
    if (kind.type == ObjectType::missing || (variants.empty() && needs_.copies)) return;
    if (!variants.empty()) {
      const std::string cause =
          fmt::format("the file has no collection '{}', but it has {}; choose with --collection {}={}, or {}=none",
                      usual, listed(variants), kind.name, variants.back(), kind.name);
      if (needs_.copies && !needs_.insists_on(Need::leptons)) return warn(cause);
      throw UserError(tree_.storage()->name() + ": " + cause);
    }
    note(fmt::format("A file has no collection of {}, so the card finds none there.", kind.name));
    if (kind.type != ObjectType::electron && kind.type != ObjectType::muon) return;
    warn(fmt::format("the file has no {0}, so a veto passes them all; --collection {0}=none accepts that", kind.name));
  }

  std::string advice_on(const std::string& tag, std::string_view kind) const {
    if (!delphes()) return "";
    const auto tagged = collections_that([&](const std::string& name) { return ever_tagged(tree_, name, tag); });
    return tagged.empty()
               ? ""
               : fmt::format("; tags are set in {}, which --collection {}=NAME chooses", listed(tagged), kind);
  }

  void check_btag(const Collection& jets) {
    const std::string& branch = jets.branches[Field::btag];
    const Search tagged =
        search(tree_, branch, searched_entries, [&](double value) { return jets.tag.of(value) != 0; });
    if (!tagged.found) {
      const std::string advice = jets.tag.is_plain() ? advice_on("BTag", "jets") : "";
      if (tagged.tried < (advice.empty() ? 20 : 1)) return;
      return warn(
          fmt::format("none of the first {} jets has a b-tag in {}{}", tagged.tried, text::quoted(branch), advice));
    }
    if (!delphes() || jets.tag.named || !jets.tag.is_plain() || needs_.insists_on(Need::btag_as_bits)) return;
    if (!search(tree_, branch, sampled_entries, [](double mask) { return mask > 1; }).found) return;
    warn(
        fmt::format("{0} has several bits in use, and the card takes them all for the b-tag. Some detector cards keep "
                    "other working points in the higher bits, and some keep charm tags there. Choose a bit, as in "
                    "--btag 0, or keep the whole mask with --btag {0}",
                    branch));
  }

  void report_no_mapping() {
    const bool weighted = mapping_.weights && !mapping_.weights->empty();
    note(
        fmt::format("Without a mapping's unit, momenta are taken to be in GeV, and {} is taken for the event's weight.",
                    weighted ? text::join(*mapping_.weights, " * ") : "no branch"));
    std::vector<std::string> taken;
    for (const Kind& kind : kinds) {
      if (const Collection* collection = read(kind.type))
        taken.push_back(fmt::format("{} from {}", kind.name, collection->name));
    }
    if (taken.empty()) return;
    note(fmt::format("The tree has no mark of NanoAOD, but its names are alike, so the card takes {}.",
                     text::join(taken, ", ")));
  }

  void report_producer() {
    if (!mapping_.extends_open_data) {
      if (mapping_.from_file) return;
      return note(
          fmt::format("The tree is {}. A mapping with 'extends: ATLAS open data' reads it with that release's "
                      "objects, unit and weight.",
                      mapping_.producer));
    }
    const bool weighted = needs_.weights && mapping_.weights && !mapping_.weights->empty();
    note(fmt::format(
        "The tree is read as {}{}, and {}.", mapping_.producer,
        mapping_.units_per_gev > 1 ? ", with its momenta and isolation sums converted from MeV" : "",
        weighted ? "an event's weight is " + text::join(*mapping_.weights, " * ") : "each event counts as 1"));
  }

  void check_tau_tag(const Collection& taus) {
    if (taus.branches[Field::selector] != taus.name + ".TauTag") return;
    const Search tagged =
        search(tree_, taus.branches[Field::selector], searched_entries, [](double tag) { return tag != 0; });
    if (tagged.found) return;
    const std::string advice = advice_on("TauTag", "taus");
    if (tagged.tried < (advice.empty() ? 1000 : 1)) return;
    warn(fmt::format("none of the first {} jets of {} has a tau tag, so there are no taus{}", tagged.tried,
                     text::quoted(taus.name), advice));
  }

  void check_overlap(const Collection& jets) {
    if (delphes() && jets.has(Field::selector) && ever_tagged(tree_, jets.name, "TauTag")) {
      note("Jets with a tau tag are taus, and are not among the jets.");
    }
    for (const Kind& kind : std::span(kinds).first(place_of(ObjectType::tau))) {
      const Collection* other = read(kind.type);
      if (other == nullptr || other->name.empty()) continue;
      if (mapping_.style == Style::flat) return;
      if (!delphes()) return note("NanoAOD's jets include its leptons and photons, unless the card removes them.");
      if (!are_also_jets({tree_, *other}, {tree_, jets})) continue;
      warn(fmt::format("the {} are among the jets of {} too, so they count twice unless the card removes the overlap",
                       kind.name, text::quoted(jets.name)));
    }
  }

  const root::Tree& tree_;
  const Mapping& mapping_;
  const TreeSchema& schema_;
  const Needs& needs_;
  FileDescription& description_;
  std::vector<std::string> present_;
};

}  // namespace

bool asks_for(const Needs& needs, ObjectType type) {
  if (type == ObjectType::missing) return needs.reads(Need::missing);
  return needs.reads(static_cast<Need>(type)) || (is_lepton(type) && needs.reads(Need::leptons)) ||
         needs.reads(Need::visible);
}

void check_content(const root::Tree& tree, const Mapping& mapping, const TreeSchema& schema, const ReadOptions& options,
                   FileDescription& description) {
  ContentCheck(tree, mapping, schema, options.needs, description).run();
}

}  // namespace cutflow::columnar
