// The sections `cuts` and `regions`.

#include <fmt/format.h>

#include "cutflow/cards/syntax/formula/parser.hpp"
#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::CutDefinition, cards::RegionDefinition, cards::Expr;

/// Whether a region is a mapping of its settings. It may also be just its cuts, or one cut in its long form.
bool is_long_form(const Node& region) {
  return region.is_mapping() && region.find("cut") == nullptr && region.find("veto") == nullptr &&
         region.find("weight") == nullptr;
}

double count_in(const Node& node) {
  const double count = node.number();
  if (count < 0) throw PlacedError(node.where, "a count of events cannot be negative.");
  return count;
}

PublishedBackground background_in(const Node& node) {
  const std::optional<PublishedBackground> given = parse_background(node.text());
  if (!given) {
    throw PlacedError(node.where,
                      "write the background as 13 +- 3 or as 3.1 +1.2 -0.8, and give one error: add the parts in "
                      "quadrature.");
  }
  if (given->value < 0 || given->error < 0) throw PlacedError(node.where, "a count of events cannot be negative.");
  return *given;
}

}  // namespace

std::string latex_in(const Node& node) {
  if (const std::string error = math_error(node.text()); !error.empty()) throw PlacedError(node.where, error);
  return node.text();
}

CutDefinition CardReader::read_cut(const Node& node) {
  CutDefinition cut;
  const Node* formula = &node;
  if (node.is_mapping()) {
    cut.inverted = node.find("veto") != nullptr;
    cut.is_weight = node.find("weight") != nullptr;
    formula = node.find(cut.inverted ? "veto" : cut.is_weight ? "weight" : "cut");
    const auto is_formula = [](const Node& member) { return is_one_of("cut veto weight", member.key); };
    if (std::ranges::count_if(node.members(), is_formula) != 1) {
      throw PlacedError(node.where,
                        "a cut is a condition such as met > 100, or a mapping with one 'cut', 'veto' or 'weight', and "
                        "a 'label' if you like. A formula with ': ' in it needs quotes.");
    }
    check_keys(node, cut_form().key_names(), diagnostics_);
    with(node, "data", [&](const Node& part) {
      if (!cut.is_weight)
        throw PlacedError(part.key_where,
                          "'data' goes with 'weight'. To cut on data alone, use the condition is_data.");
      cut.weighs_data = part.flag();
    });
    with(node, "label", [&](const Node& part) { cut.label = part.text(); });
    with(node, "name", [&](const Node& part) { cut.name = part.text(); });
    with(node, "latex", [&](const Node& part) { cut.latex = latex_in(part); });
  }
  cut.condition = {expr_of(*formula), Range::nonzero()};
  return cut;
}

void CardReader::read_cuts(const Node& node, const std::string& region, std::vector<CutDefinition>& cuts) {
  const std::span<const CutDefinition> before = region.empty() ? std::span<const CutDefinition>() : card_.cuts;
  std::set<std::string> names{"all"};
  for (const CutDefinition& cut : before) names.insert(cut.name);
  for (const CutDefinition& cut : cuts) names.insert(cut.name);
  for (const Node& item : node.items()) {
    diagnostics_.attempt([&] {
      CutDefinition cut = read_cut(item);
      cut.region = region;
      if (cut.name.empty()) cut.name = fmt::format("cut_{}", before.size() + cuts.size() + 1);
      if (!names.insert(cut.name).second)
        throw PlacedError(item.where, "the name " + text::quoted(cut.name) + " is taken by an earlier step.");
      cuts.push_back(std::move(cut));
    });
  }
}

const std::vector<CutDefinition>& CardReader::cuts_of_region(const Node& node, std::size_t depth) {
  if (region_cuts_.contains(&node)) return region_cuts_.at(&node);
  std::vector<CutDefinition> cuts;
  const Node* base = is_long_form(node) ? node.find("extends") : nullptr;
  if (base != nullptr && !text::same_but_for_case(base->text(), "main")) {
    const auto found = std::ranges::find_if(regions_, [&](const Node* other) { return other->has_key(base->text()); });
    if (found == regions_.end()) {
      std::vector<std::string> known(regions_.size());
      std::ranges::transform(regions_, known.begin(), &Node::key);
      throw PlacedError(base->where, fmt::format("there is no region {}.{}", text::quoted(base->text()),
                                                 text::suggestion(base->text(), known)));
    }
    if (depth == size_limits::waiting_definitions)
      throw PlacedError(
          base->where,
          fmt::format("these regions extend each other in a circle, or in a chain of over {} later ones.", depth));
    cuts = cuts_of_region(**found, depth + 1);
  }
  if (const Node* own = is_long_form(node) ? node.find("cuts") : &node) read_cuts(*own, node.key, cuts);
  if (cuts.size() > size_limits::cuts)
    throw PlacedError(node.key_where, fmt::format("the card passes the limit of {} cuts.", size_limits::cuts));
  if (is_long_form(node) && node.find("bins") == nullptr) make_blind(node, cuts);
  return region_cuts_[&node] = std::move(cuts);
}

std::vector<RegionDefinition> CardReader::search_bins(const RegionDefinition& region, const Node& axes) {
  if (axes.members().empty())
    throw PlacedError(axes.where, "give the edges of each value, as in {met: [100, 150, .inf]}.");
  std::vector<std::optional<Expr>> cells(1);
  for (const Node& axis : axes.members()) {
    const Expr value = cards::parse_formula(axis.key, axis.key_where.offset);
    const std::span<const Node> edges = axis.items();
    const auto out_of_order = [&](const Node& low, const Node& high) { return !(number(low) < number(high)); };
    if (edges.size() < 2 || std::ranges::adjacent_find(edges, out_of_order) != edges.end())
      throw PlacedError(axis.key_where, "the bins need two or more edges that rise.");
    if (cells.size() * (edges.size() - 1) > size_limits::regions)
      throw PlacedError(axes.key_where, fmt::format("the card passes the limit of {} regions.", size_limits::regions));
    const auto both = [&](const std::optional<Expr>& first, Expr second) {
      return first ? Expr::of_call("and", {*first, std::move(second)}, axis.key_where) : std::move(second);
    };
    std::vector<std::optional<Expr>> finer;
    for (const std::optional<Expr>& cell : cells) {
      for (std::size_t bin = 0; bin + 1 < edges.size(); ++bin) {
        std::optional<Expr> within;
        if (number(edges[bin]) > -HUGE_VAL) within = Expr::of_call(">=", {value, expr_of(edges[bin])}, axis.key_where);
        if (number(edges[bin + 1]) < HUGE_VAL || !within)
          within = both(within, Expr::of_call("<", {value, expr_of(edges[bin + 1])}, axis.key_where));
        finer.emplace_back(both(cell, *within));
      }
    }
    cells = std::move(finer);
  }
  std::vector<RegionDefinition> bins;
  for (const std::optional<Expr>& cell : cells) {
    RegionDefinition& bin =
        bins.emplace_back(RegionDefinition{fmt::format("{}_{}", region.name, bins.size() + 1), region.cuts});
    bin.cuts.push_back({.name = fmt::format("cut_{}", card_.cuts.size() + bin.cuts.size() + 1),
                        .condition = {cell.value_or(Expr()), Range::nonzero()},
                        .is_bin = true,
                        .region = region.name});
  }
  return bins;
}

void CardReader::read_region(const Node& node) {
  // A region's name becomes that of a folder of .cut files.
  if (node.has_key("main") || node.key.empty() || node.key.starts_with('.') ||
      node.key.find('/') != std::string::npos) {
    throw PlacedError(node.key_where, "a region cannot be called 'main', start with '.' or hold a '/'.");
  }
  if (node.items().empty() || (node.is_mapping() && node.members().empty()))
    throw PlacedError(node.key_where, "a region needs at least one cut.");
  std::vector<RegionDefinition> regions{{node.key, cuts_of_region(node, 0)}};
  if (is_long_form(node)) {
    check_keys(node, region_form().key_names(), diagnostics_);
    if (const Node* axes = node.find("bins")) {
      regions = search_bins(regions.front(), *axes);
      for (RegionDefinition& bin : regions) make_blind(node, bin.cuts);
    }
    for (const std::string_view key : {"observed", "background", "label", "latex"}) {
      with(node, key, [&](const Node& part) {
        if (part.items().size() != regions.size())
          throw PlacedError(
              part.key_where,
              fmt::format("this needs {}.",
                          regions.size() == 1
                              ? "one value"
                              : fmt::format("a list with one value for each of the {} bins", regions.size())));
        for (std::size_t i = 0; i < regions.size(); ++i) {
          if (key == "observed") regions[i].observed = count_in(part.items()[i]);
          if (key == "observed") hide_count(part.items()[i], regions[i]);
          if (key == "background") regions[i].background = background_in(part.items()[i]);
          if (key == "label") regions[i].label = part.items()[i].text();
          if (key == "latex") regions[i].latex = latex_in(part.items()[i]);
        }
      });
    }
  }
  for (RegionDefinition& region : regions) {
    if (!region_names_.insert(text::lower(region.name)).second)
      throw PlacedError(node.key_where, "there are two regions called " + text::quoted(region.name) + ".");
    if (region_names_.size() > size_limits::regions ||
        (region_steps_ += region.cuts.size() + card_.cuts.size()) > size_limits::region_steps) {
      throw UserError(fmt::format("{}: the card passes the limit of {} regions, or of {} steps in all of them.",
                                  diagnostics_.path(), size_limits::regions, size_limits::region_steps));
    }
    card_.regions.push_back(std::move(region));
  }
}

}  // namespace cutflow::yaml
