#include "cutflow/cards/formula/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

std::size_t size_of(const Term& term) {
  std::size_t size = 1;
  for (const Term& part : term.parts) size += size_of(part);
  return size;
}

bool is_made_of_numbers(const Term& term) {
  return term.is(Term::Kind::number) || (!term.parts.empty() && std::ranges::all_of(term.parts, is_made_of_numbers));
}

/// By recursive descent, with a function for each Binding.
class FormulaParser {
 public:
  /// With a registry, it reads AEACuS's dialect.
  FormulaParser(Scanner& scanner, const Registry* keys) : scanner_(scanner), keys_(keys) {}

  Term formula() {
    const Nesting nesting(*this);
    return series(&FormulaParser::conjunction, [&] { return logical("||", "or"); });
  }

 private:
  /// Bounds the stack that the parser needs. The limit on terms does so for whatever walks the tree.
  class Nesting {
   public:
    explicit Nesting(FormulaParser& parser) : depth_(parser.depth_) {
      if (++depth_ <= limits::expression_depth) return;
      throw PlacedError({parser.scanner_.mark(), 1},
                        fmt::format("the formula is nested past the limit of {} levels.", limits::expression_depth));
    }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --depth_; }

   private:
    std::size_t& depth_;
  };

  bool spoken() const { return keys_ == nullptr; }

  void count_terms(std::size_t count) {
    terms_ += count;
    if (terms_ <= limits::expression_terms) return;
    throw PlacedError({scanner_.mark(), 1},
                      fmt::format("the formula passes the limit of {} terms.", limits::expression_terms));
  }

  template <class... Operands>
  Term operation(std::string name, std::size_t start, Operands... operands) {
    count_terms(1);
    Term term = Term::of_call(std::move(name), {}, scanner_.since(start));
    (term.parts.push_back(std::move(operands)), ...);
    return term;
  }

  std::string logical(std::string_view symbol, const std::string& word) {
    if (!spoken()) return scanner_.take(symbol) ? std::string(keys_->function_with_key(symbol)->name) : "";
    return scanner_.take(symbol) || scanner_.take_word(word) ? word : "";
  }

  std::string one_of(std::string_view symbols) {
    for (const std::string_view symbol : text::words(symbols)) {
      if (scanner_.take(symbol)) return std::string(symbol);
    }
    return "";
  }

  /// Operands joined by operators that associate to the left.
  template <class TakeOperator>
  Term series(Term (FormulaParser::*operand)(), TakeOperator take_operator) {
    const std::size_t start = scanner_.mark();
    Term left = (this->*operand)();
    for (std::string name = take_operator(); !name.empty(); name = take_operator()) {
      Term right = (this->*operand)();
      if (name == "/" && is_made_of_numbers(left)) refuse_final_unit(start);
      left = operation(name, start, std::move(left), std::move(right));
    }
    return left;
  }

  /// A reader takes the unit of "1/2 TeV" or "10^5 MeV" to be that of the whole.
  void refuse_final_unit(std::size_t start) const {
    const Span whole = scanner_.since(start);
    if (whole.offset + whole.length != end_of_scale_) return;
    throw PlacedError(whole,
                      "a unit belongs to the one number before it. Write a single number, such as 0.5 TeV or 1e5 MeV.");
  }

  Term conjunction() {
    return series(&FormulaParser::negation, [&] { return logical("&&", "and"); });
  }

  Term negation() {
    const std::size_t start = scanner_.mark();
    if (!spoken() || !(scanner_.take_word("not") || scanner_.take("!"))) return comparison();
    const Nesting nesting(*this);
    Term operand = negation();
    return operation("not", start, std::move(operand));
  }

  std::string comparison_operator() {
    if (!spoken() && scanner_.take("<=>")) return std::string(keys_->function_with_key("<=>")->name);
    if (scanner_.sees("=>") || scanner_.sees("=<")) throw PlacedError({scanner_.mark(), 2}, "write >= or <=.");
    const std::string name = one_of("<= >= == != < >");
    return name.empty() && spoken() && scanner_.take("=") ? "==" : name;
  }

  /// a < b < c means a < b and b < c.
  Term comparison() {
    const std::size_t start = scanner_.mark();
    Term left = sum();
    std::optional<Term> chain;
    for (std::string name = comparison_operator(); !name.empty(); name = comparison_operator()) {
      if (chain && !spoken()) throw PlacedError(scanner_.since(start), "join two comparisons with &&.");
      if (chain) {
        const Term& middle = (chain->is_call("and") ? chain->parts[1] : *chain).parts[1];
        count_terms(size_of(middle));
        left = middle;
      }
      Term right = sum();
      Term link = operation(name, start, std::exchange(left, {}), std::move(right));
      chain = chain ? operation("and", start, std::move(*chain), std::move(link)) : std::move(link);
    }
    return chain ? std::move(*chain) : std::move(left);
  }

  Term sum() {
    return series(&FormulaParser::product, [&] { return one_of("+ -"); });
  }

  Term product() {
    return series(&FormulaParser::signed_power, [&] { return one_of("* /"); });
  }

  Term signed_power() {
    const std::size_t start = scanner_.mark();
    const std::string sign = one_of("+ -");
    if (sign.empty()) return power();
    const Nesting nesting(*this);
    Term operand = signed_power();
    if (sign == "+") return operand;
    if (operand.is(Term::Kind::number)) return Term::of_number(-operand.number, scanner_.since(start));
    return operation("-", start, std::move(operand));
  }

  Term power() {
    const std::size_t start = scanner_.mark();
    Term base = spoken() ? selection() : primary();
    if (!scanner_.take("^") && !(spoken() && scanner_.take("**"))) return base;
    const Nesting nesting(*this);
    Term exponent = signed_power();
    refuse_final_unit(start);
    return operation("^", start, std::move(base), std::move(exponent));
  }

  /// jets[0].pt
  Term selection() {
    const std::size_t start = scanner_.mark();
    Term term = primary();
    if (term.is(Term::Kind::name) && scanner_.take("[")) {
      const double sign = scanner_.take("-") ? -1 : 1;
      const std::optional<double> place = scanner_.take_number();
      if (!place || *place != std::trunc(*place) || *place > limits::objects_per_event) {
        throw PlacedError(scanner_.since(start), "the place in a list is a whole number: 0 is the first, -1 the last.");
      }
      scanner_.expect("]", "after the place in the list");
      term = Term::of_index(std::move(term), *place == 0 ? 0 : sign * *place, scanner_.since(start));
    }
    if (term.is(Term::Kind::number) || !scanner_.take(".")) return term;
    const std::size_t member_start = scanner_.mark();
    const std::string member(scanner_.take_name());
    if (member.empty()) scanner_.fail_expecting("a name such as pt");
    return Term::of_member(std::move(term), member, scanner_.since(member_start));
  }

  Term primary() {
    const std::size_t start = scanner_.mark();
    count_terms(1);
    if (const std::optional<double> number = scanner_.take_number()) {
      const double value = spoken() ? in_gev(*number) : *number;
      return Term::of_number(value, scanner_.since(start));
    }
    if (scanner_.take("(")) {
      Term inner = formula();
      scanner_.expect(")", "to close the bracket");
      return inner;
    }
    return spoken() ? spoken_primary(start) : aeacus_primary(start);
  }

  double in_gev(double number) {
    const std::size_t start = scanner_.mark();
    const bool large = scanner_.take_word("TeV"), small = !large && scanner_.take_word("MeV");
    if (!large && !small && !scanner_.take_word("GeV")) return number;
    const Span unit = scanner_.since(start);
    if (scanner_.sees("^") || scanner_.sees("**")) {
      throw PlacedError(unit, "a unit takes no power. Leave it out: a bare number is in the fitting power of GeV.");
    }
    if (large || small) end_of_scale_ = unit.offset + unit.length;
    return large ? number * 1000 : small ? number / 1000 : number;
  }

  Term spoken_primary(std::size_t start) {
    if (std::optional<std::string> words = scanner_.take_text()) return Term::of_text(*words, scanner_.since(start));
    if (scanner_.take("[")) {
      std::vector<Term> items = arguments("]");
      return Term::of_sequence(std::move(items), scanner_.since(start));
    }
    if (scanner_.take("|")) {
      const Nesting nesting(*this);
      Term inner = sum();
      scanner_.expect("|", "to close the magnitude");
      return operation("abs", start, std::move(inner));
    }
    const std::string name(scanner_.take_name());
    if (name.empty()) scanner_.fail_expecting("a number or a name");
    const Span where = scanner_.since(start);
    if (!scanner_.take("(")) return Term::of_name(name, where);
    return Term::of_call(text::lower(name), arguments(")"), where);
  }

  Term aeacus_primary(std::size_t start) {
    if (scanner_.take("$")) {
      const std::optional<double> place = scanner_.take_number();
      if (!place) scanner_.fail_expecting("the number of an input after '$'");
      return Term::of_name(fmt::format("${}", *place), scanner_.since(start));
    }
    const std::string key(scanner_.take_name());
    if (key.empty()) scanner_.fail_expecting("a number, an input such as $1, or a function");
    const Span where = scanner_.since(start);
    const Function* function = keys_->function_with_key(key);
    if (function == nullptr && !scanner_.sees("(")) {
      throw PlacedError(where,
                        fmt::format("a formula takes its values as $1, $2..., named after it: {{ $1, {} }}.", key));
    }
    if (function == nullptr) {
      std::vector<std::string> known;
      for (const Function& other : keys_->functions()) {
        for (const std::string_view spelling : text::words(other.key)) known.emplace_back(spelling);
      }
      throw PlacedError(where, fmt::format("unknown function {}.{}", text::quoted(key), text::suggestion(key, known)));
    }
    scanner_.expect("(", "after the name of a function");
    return Term::of_call(std::string(function->name), arguments(")"), where);
  }

  std::vector<Term> arguments(std::string_view closing) {
    std::vector<Term> terms;
    while (!scanner_.take(closing)) {
      if (!terms.empty() && !scanner_.take(",")) scanner_.fail_expecting(fmt::format("',' or '{}'", closing));
      Scanner ahead = scanner_;
      const std::size_t start = ahead.mark();
      const std::string keyword(ahead.take_name());
      const Span keyword_where = ahead.since(start);
      const bool named = spoken() && closing == ")" && !keyword.empty() && !ahead.sees("==") && ahead.take("=");
      if (named) scanner_ = ahead;
      terms.push_back(formula());
      if (named) terms.back().keyword = keyword, terms.back().keyword_where = keyword_where;
    }
    return terms;
  }

  Scanner& scanner_;
  const Registry* keys_;
  std::size_t depth_ = 0, terms_ = 0;
  std::size_t end_of_scale_ = 0;  ///< Of the last TeV or MeV, in the file.
};

}  // namespace

Term parse_formula(std::string_view text, std::size_t offset) {
  const std::string plain = text::plain_symbols(text);
  Scanner scanner(plain, offset);
  Term term = FormulaParser(scanner, nullptr).formula();
  if (!scanner.at_end()) scanner.fail_expecting("an operator, or the end");
  return term;
}

Term parse_aeacus_formula(Scanner& scanner, const Registry& registry) {
  return FormulaParser(scanner, &registry).formula();
}

}  // namespace cutflow::cards
