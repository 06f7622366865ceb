#include "cutflow/io/run/weight_names.hpp"

#include <fmt/format.h>

#include <set>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/peek.hpp"

namespace cutflow {
namespace {

void collect_factor_names(const cards::Expr& term, const cards::Card& card, std::set<std::string>& names) {
  for (const cards::Expr& part : term.parts) collect_factor_names(part, card, names);
  if (term.text.empty() || term.is(cards::Expr::Kind::call) || !names.insert(term.text).second) return;
  for (const cards::ValueDefinition& value : card.values) {
    if (text::same_but_for_case(value.name, term.text)) collect_factor_names(value.formula, card, names);
  }
}

bool mentions_weight_lists(const LoadedCard& card) {
  const auto mentions = [](const std::string& words) {
    return words.find("Weights") != std::string::npos || words.find("WeightRatios") != std::string::npos;
  };
  return mentions(card.text) || std::ranges::any_of(card.source.included, mentions, &Settings::value_type::second);
}

/// The variations that take their weights from an array in one file.
struct FileVariations {
  std::string path;
  std::vector<Variation> variations;

  /// A sentence about a weight that this file has and the other lacks. Empty if there is none.
  std::string surplus_over(const FileVariations& other) const {
    for (const Variation& own : variations) {
      const auto is_the_same = [&](const Variation& one) {
        return one.source == own.source && one.weight == own.weight;
      };
      if (own.weight.empty() || std::ranges::any_of(other.variations, is_the_same)) continue;
      return fmt::format("the variation {} takes the weight {} from {}, but not from {}. ", text::quoted(own.source),
                         text::quoted(own.weight), path, other.path);
    }
    return "";
  }
};

[[noreturn]] void refuse_other_weights(const FileVariations& first, const FileVariations& other) {
  std::string cause = first.surplus_over(other);
  if (cause.empty()) cause = other.surplus_over(first);
  if (cause.empty()) {
    cause = fmt::format("{} gives {} variations, and {} gives {}: an array of weights has another length there. ",
                        first.path, first.variations.size(), other.path, other.variations.size());
  }
  throw UserError(cause + "Choose the same weights with 'only', or list the files as separate samples.");
}

}  // namespace

std::vector<std::string> names_in_weight_steps(const cards::Card& card) {
  std::set<std::string> names;
  const auto add = [&](const std::vector<cards::CutDefinition>& cuts) {
    for (const cards::CutDefinition& cut : cuts) {
      if (cut.is_weight) collect_factor_names(cut.condition.value, card, names);
    }
  };
  add(card.cuts);
  for (const cards::RegionDefinition& region : card.regions) add(region.cuts);
  return {names.begin(), names.end()};
}

void match_weights(const LoadedCard& card, SampleCard& for_sample, std::span<const std::string> files,
                   ReadOptions& reading) {
  const auto takes_an_array = [](const cards::VariationDefinition& variation) { return variation.weights.has_value(); };
  const bool has_sets = std::ranges::any_of(card.source.variations, takes_an_array);
  if (files.size() < 2 || !(has_sets || mentions_weight_lists(card))) return;
  std::optional<FileVariations> first;
  for (const std::string& path : files) {
    if (is_stream(path)) continue;
    FileVariations own{public_name(path)};
    bool is_unnamed = false;
    peek_at_names(path, reading, [&](const Schema& schema) {
      is_unnamed = !schema.find("WeightRatios") || schema.element_names("WeightRatios").empty();
      if (!is_unnamed && reading.weight_order.empty()) reading.weight_order = schema.names("WeightRatios");
      const auto compiled = for_sample.for_file(schema);
      for (const VariedCard& varied : compiled->pipeline.variations) {
        if (varied.variation.is_of_a_set() || !varied.variation.weight.empty())
          own.variations.push_back(varied.variation);
      }
    });
    if (is_unnamed && !has_sets) return;   // The card does not use the generator's weight lists after all.
    if (own.variations.empty()) continue;  // A file without events has no variations.
    if (!first) first = own;
    if (first->variations != own.variations) refuse_other_weights(*first, own);
  }
}

}  // namespace cutflow
