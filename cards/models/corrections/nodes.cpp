#include "cutflow/cards/models/corrections/nodes.hpp"

#include <fmt/format.h>

#include <array>

#include "cutflow/core/text.hpp"

namespace cutflow::cards::corrections {
namespace {

using InputCopy = std::array<CorrectionArgument, most_inputs>;

std::string spelled_key(std::string_view key) { return text::quoted(key); }
std::string spelled_key(double key) { return fmt::format("{}", key); }

/// Orders keys by length first, which settles most comparisons without reading the characters.
bool key_before(std::string_view a, std::string_view b) { return a.size() != b.size() ? a.size() < b.size() : a < b; }
bool key_before(double a, double b) { return a < b; }

template <class Key>
class Category final : public Node {
 public:
  Category(std::size_t input, Categories<Key> entries, std::optional<Content> others)
      : input_(input), entries_(std::move(entries)), others_(std::move(others)) {
    std::ranges::sort(entries_, [](const auto& a, const auto& b) { return key_before(a.first, b.first); });
    const auto twin = std::ranges::adjacent_find(entries_, {}, &Categories<Key>::value_type::first);
    if (twin != entries_.end()) throw UserError("the key " + spelled_key(twin->first) + " comes twice.");
  }

  Outcome step(Inputs inputs) const override {
    if constexpr (std::is_same_v<Key, double>) {
      return is_defined(inputs[input_].number) ? look_up(inputs[input_].number) : Outcome{undefined};
    } else {
      return look_up(inputs[input_].text);
    }
  }

 private:
  Outcome look_up(auto key) const {
    const auto found =
        std::ranges::partition_point(entries_, [&](const auto& entry) { return key_before(entry.first, key); });
    if (found != entries_.end() && found->first == key) return found->second.outcome();
    if (others_) return others_->outcome();
    constexpr std::size_t most_shown = 12;
    std::vector<std::string> keys;
    for (std::size_t i = 0; i < std::min(entries_.size(), most_shown); ++i)
      keys.push_back(spelled_key(entries_[i].first));
    if (entries_.size() > most_shown) keys.push_back(fmt::format("and {} more", entries_.size() - most_shown));
    throw NoValue(input_, fmt::format("{}: there it lists {}.", spelled_key(key),
                                      keys.empty() ? "none" : text::join(keys, ", ")));
  }

  std::size_t input_;
  Categories<Key> entries_;
  std::optional<Content> others_;
};

class BoundFormula final : public Node {
 public:
  BoundFormula(std::shared_ptr<const TFormula> formula, std::vector<double> parameters)
      : formula_(std::move(formula)), parameters_(std::move(parameters)) {}

  Outcome step(Inputs inputs) const override { return {(*formula_)(inputs, parameters_)}; }

 private:
  std::shared_ptr<const TFormula> formula_;
  std::vector<double> parameters_;
};

class Transform final : public Node {
 public:
  Transform(std::size_t input, bool rounds, Content rule, Content content)
      : input_(input), rounds_(rounds), rule_(std::move(rule)), content_(std::move(content)) {}

  Outcome step(Inputs inputs) const override {
    double number = rule_.value(inputs);
    if (!is_defined(number)) return {undefined};
    if (rounds_) check_whole(input_, number = std::round(number));
    InputCopy changed;
    std::ranges::copy(inputs, changed.begin());
    changed[input_].number = number;
    return {content_.value({changed.data(), inputs.size()})};
  }

 private:
  std::size_t input_;
  bool rounds_;
  Content rule_, content_;
};

class Stack final : public Node {
 public:
  explicit Stack(Compound compound) : compound_(std::move(compound)) {}

  Outcome step(Inputs inputs) const override {
    InputCopy current, chosen;
    std::ranges::copy(inputs, current.begin());
    double total = 0;
    for (const Compound::Member& member : compound_.stack) {
      for (std::size_t i = 0; i < member.inputs.size(); ++i) chosen[i] = current[member.inputs[i]];
      const double result = member.correction->evaluate({chosen.data(), member.inputs.size()});
      for (const std::size_t input : compound_.updated) {
        current[input].number = apply(compound_.input_operation, current[input].number, result);
      }
      total = &member == compound_.stack.data() ? result : apply(compound_.output_operation, total, result);
    }
    return {total};
  }

 private:
  static double apply(char operation, double a, double b) {
    return operation == '*' ? a * b : operation == '+' ? a + b : operation == '/' ? a / b : b;
  }

  Compound compound_;
};

}  // namespace

void check_whole(std::size_t input, double number) {
  if (!(std::abs(number) < 0x1p53)) throw NoValue(input, fmt::format("{}: an integer must be below 2^53.", number));
  if (number != static_cast<double>(static_cast<std::int64_t>(number))) {
    throw NoValue(input, fmt::format("{}: it must be a whole number.", number));
  }
}

NodePointer category_node(std::size_t input, Categories<std::string> entries, std::optional<Content> others) {
  return std::make_unique<Category<std::string>>(input, std::move(entries), std::move(others));
}

NodePointer category_node(std::size_t input, Categories<double> entries, std::optional<Content> others) {
  return std::make_unique<Category<double>>(input, std::move(entries), std::move(others));
}

NodePointer formula_node(std::shared_ptr<const TFormula> formula, std::vector<double> parameters) {
  if (parameters.size() < formula->parameters()) {
    throw UserError(fmt::format("the formula uses the parameter [{}], but the list of parameters has only {}.",
                                formula->parameters() - 1, parameters.size()));
  }
  return std::make_unique<BoundFormula>(std::move(formula), std::move(parameters));
}

NodePointer transform_node(std::size_t input, bool rounds, Content rule, Content content) {
  return std::make_unique<Transform>(input, rounds, std::move(rule), std::move(content));
}

NodePointer compound_node(Compound compound) {
  if (compound.stack.empty()) throw UserError("the stack is empty.");
  return std::make_unique<Stack>(std::move(compound));
}

}  // namespace cutflow::cards::corrections
