#include "cutflow/cards/models/corrections/nodes.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"

namespace cutflow::cards::corrections {
namespace {

std::string spelled_key(std::string_view key) { return text::quoted(key); }
std::string spelled_key(double key) { return fmt::format("{}", key); }

/// Orders keys by length first, which settles most comparisons without reading the characters.
bool key_before(std::string_view a, std::string_view b) { return a.size() != b.size() ? a.size() < b.size() : a < b; }
bool key_before(double a, double b) { return a < b; }

template <class Key>
class Category final : public Node {
 public:
  Category(std::size_t input, Categories<Key> entries, std::optional<Content> others)
      : input_(input), entries_(std::move(entries)), others_(others) {
    std::ranges::sort(entries_, [](const auto& a, const auto& b) { return key_before(a.first, b.first); });
    const auto twin = std::ranges::adjacent_find(entries_, {}, &Categories<Key>::value_type::first);
    if (twin != entries_.end()) throw UserError("the key " + spelled_key(twin->first) + " comes twice.");
  }

  void step(const Lookup& lookup, Rows rows) const override {
    const CorrectionColumn column = lookup.inputs[input_];
    for (const Row row : rows) {
      if constexpr (std::is_same_v<Key, double>) {
        choose(lookup, row, column.numbers[row]);
      } else {
        choose(lookup, row, column.texts[row]);
      }
    }
  }

 private:
  void choose(const Lookup& lookup, Row row, auto key) const {
    const auto found =
        std::ranges::partition_point(entries_, [&](const auto& entry) { return key_before(entry.first, key); });
    if (found != entries_.end() && found->first == key) {
      lookup.contents[row] = found->second;
    } else if (others_) {
      lookup.contents[row] = *others_;
    } else {
      lookup.fail(row, input_, fmt::format("{}: there it lists {}.", spelled_key(key), listed_keys()));
    }
  }

  std::string listed_keys() const {
    constexpr std::size_t most_shown = 12;
    std::vector<std::string> keys;
    for (std::size_t i = 0; i < std::min(entries_.size(), most_shown); ++i)
      keys.push_back(spelled_key(entries_[i].first));
    if (entries_.size() > most_shown) keys.push_back(fmt::format("and {} more", entries_.size() - most_shown));
    return keys.empty() ? "none" : text::join(keys, ", ");
  }

  std::size_t input_;
  Categories<Key> entries_;
  std::optional<Content> others_;
};

class Transform final : public Node {
 public:
  Transform(std::size_t input, bool rounds, Content rule, Content content)
      : input_(input), rounds_(rounds), rule_(rule), content_(content) {}

  void step(const Lookup& lookup, Rows rows) const override {
    for (const Row row : rows) lookup.contents[row] = rule_;
    lookup.descend(rows);
    PerRow<double> numbers;
    RowList valid(rows);
    valid.keep_if([&](Row row) {
      const double number = lookup.contents[row].constant;
      numbers[row] = rounds_ ? std::round(number) : number;
      return is_defined(number) && (!rounds_ || lookup.require_whole(row, input_, numbers[row]));
    });
    std::vector changed(lookup.inputs.begin(), lookup.inputs.end());
    changed[input_].numbers = numbers.data();
    for (const Row row : valid.rows()) lookup.contents[row] = content_;
    Lookup{lookup.correction, changed, lookup.contents, lookup.failures}.descend(valid.rows());
  }

 private:
  std::size_t input_;
  bool rounds_;
  Content rule_, content_;
};

class Stack final : public Node {
 public:
  explicit Stack(Compound compound) : compound_(std::move(compound)) {}

  void step(const Lookup& lookup, Rows rows) const override {
    std::vector current(lookup.inputs.begin(), lookup.inputs.end());
    std::vector<PerRow<double>> updated(current.size());
    PerRow<double> totals;
    RowList valid(rows);
    for (const Compound::Member& member : compound_.stack) {
      run_member(lookup, member, current, valid);
      for (const std::size_t input : compound_.updated) {
        for (const Row row : valid.rows()) {
          updated[input][row] =
              apply(compound_.input_operation, current[input].numbers[row], lookup.contents[row].constant);
        }
        current[input].numbers = updated[input].data();
      }
      const bool is_first = &member == compound_.stack.data();
      for (const Row row : valid.rows()) {
        const double result = lookup.contents[row].constant;
        totals[row] = is_first ? result : apply(compound_.output_operation, totals[row], result);
      }
    }
    for (const Row row : valid.rows()) lookup.contents[row] = {totals[row]};
  }

 private:
  /// Leaves the member's results in the contents, and drops the rows in which it fails.
  static void run_member(const Lookup& lookup, const Compound::Member& member,
                         std::span<const CorrectionColumn> current, RowList& valid) {
    std::vector<CorrectionColumn> chosen(member.inputs.size());
    std::ranges::transform(member.inputs, chosen.begin(), [&](std::size_t input) { return current[input]; });
    const std::size_t earlier = lookup.failures.size();
    Lookup{*member.correction, chosen, lookup.contents, lookup.failures}.run(valid.rows());
    for (const CorrectionFailure& failure : std::span(lookup.failures).subspan(earlier)) {
      valid.keep_if([&](Row row) { return row != failure.row; });
    }
  }

  static double apply(char operation, double a, double b) {
    return operation == '*' ? a * b : operation == '+' ? a + b : operation == '/' ? a / b : b;
  }

  Compound compound_;
};

}  // namespace

NodePointer category_node(std::size_t input, Categories<std::string> entries, std::optional<Content> others) {
  return std::make_unique<Category<std::string>>(input, std::move(entries), others);
}

NodePointer category_node(std::size_t input, Categories<double> entries, std::optional<Content> others) {
  return std::make_unique<Category<double>>(input, std::move(entries), others);
}

NodePointer transform_node(std::size_t input, bool rounds, Content rule, Content content) {
  return std::make_unique<Transform>(input, rounds, rule, content);
}

NodePointer compound_node(Compound compound) {
  if (compound.stack.empty()) throw UserError("the stack is empty.");
  return std::make_unique<Stack>(std::move(compound));
}

}  // namespace cutflow::cards::corrections
