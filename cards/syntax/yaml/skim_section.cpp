// The section `skim`.

#include <fmt/format.h>

#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"

namespace cutflow::yaml {
namespace {

void append_patterns(const Node& node, std::vector<cards::Expr>& patterns) {
  for (const Node& item : node.items())
    patterns.push_back(cards::Expr::of_name(std::string(text::trim(item.text())), item.where));
}

/// Such as "zstd" or "zlib 6".
void read_compression(const Node& node, cards::SkimDefinition& skim) {
  const std::vector<std::string_view> words = text::words(node.text());
  const double level = words.size() == 2 ? text::number(words[1]).value_or(0) : 1;
  if (words.empty() || words.size() > 2 || !is_one_of("zstd zlib lz4 lzma none", words[0]) ||
      !(level >= 1 && level <= 9) || level != std::floor(level))
    throw PlacedError(node.where, "this must be zstd, zlib, lz4, lzma or none, and perhaps a level from 1 to 9.");
  skim.compression = text::lower(words[0]);
  skim.level = static_cast<int>(level);
}

void append_regions(const Node& pattern, cards::Card& card) {
  const std::vector<std::string> known = card.flow_names();
  const std::vector<std::size_t> places = regions_matching(pattern.text(), known, RegionUse::show);
  for (const std::size_t place : places) card.skim.regions.push_back(known[place]);
  if (!places.empty()) return;
  throw PlacedError(pattern.where, fmt::format("there is no region {}.{}", text::quoted(pattern.text()),
                                               text::suggestion(pattern.text(), known)));
}

}  // namespace

void CardReader::read_skim(const Node& node) {
  cards::SkimDefinition& skim = card_.skim;
  skim.is_given = true;
  check_keys(node, skim_form().key_names(), diagnostics_);
  with(node, "keep", [&](const Node& part) { append_patterns(part, skim.keep ? *skim.keep : skim.keep.emplace()); });
  with(node, "also", [&](const Node& part) { append_patterns(part, skim.also); });
  with(node, "drop", [&](const Node& part) { append_patterns(part, skim.drop); });
  with(node, "compression", [&](const Node& part) { read_compression(part, skim); });
  with(node, "region", [&](const Node& part) {
    for (const Node& item : part.items()) append_regions(item, card_);
  });
  with(node, "add", [&](const Node& part) {
    for (const Node& member : part.members()) {
      if (member.is_null()) throw PlacedError(member.key_where, "this needs a formula or a list, as in 'ht: ht'.");
      cards::Expr formula = expr_of(member);
      formula.keyword = name_of(member);
      skim.added.push_back(std::move(formula));
    }
  });
}

}  // namespace cutflow::yaml
