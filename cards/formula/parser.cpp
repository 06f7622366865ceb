#include "cutflow/cards/formula/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cutflow/core/graph/integers.hpp"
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
    const std::size_t start = scanner_.mark();
    Term first = disjunction();
    if (spoken() && scanner_.sees("?")) throw PlacedError({scanner_.mark(), 1}, "write c ? x : y as 'x if c else y'.");
    if (spoken() && (scanner_.sees("$") || scanner_.sees("::"))) {
      throw PlacedError({scanner_.mark(), 1},
                        "ROOT's own functions are not known here. Write abs(x) for TMath::Abs(x), and sum(jets.pt) for "
                        "Sum$(Jet_pt).");
    }
    if (!spoken() || !scanner_.take_word("if")) return first;
    Term condition = disjunction();
    if (!scanner_.take_word("else")) scanner_.fail_expecting("'else' and the value for the other case");
    Term second = formula();
    return operation(std::string(conditional), start, std::move(condition), std::move(first), std::move(second));
  }

  /// A formula, or a comprehension that starts with one.
  Term formula_or_loop() {
    const std::size_t start = scanner_.mark();
    Term body = formula();
    if (!spoken() || !Scanner(scanner_).take_word("for")) return body;
    Term term = Term::of(Term::Kind::comprehension, {std::move(body)});
    for (bool loops = scanner_.take_word("for"); loops || scanner_.take_word("if"); loops = scanner_.take_word("for")) {
      const std::size_t name_start = scanner_.mark();
      const std::string name(loops ? scanner_.take_name() : "");
      const Span name_where = scanner_.since(name_start);
      if (loops && name.empty()) scanner_.fail_expecting("a name for each item, as in 'for j in jets'");
      if (loops && scanner_.sees(",")) {
        throw PlacedError(name_where,
                          "a loop has one name. For pairs, write two loops, or use 'combine' under 'objects'.");
      }
      if (loops && !scanner_.take_word("in")) scanner_.fail_expecting("'in' and a list");
      term.parts.push_back(disjunction());
      term.parts.back().keyword = name, term.parts.back().keyword_where = name_where;
    }
    term.where = scanner_.since(start);
    return term;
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

  Term disjunction() {
    return series(&FormulaParser::conjunction, [&] { return logical("||", "or"); });
  }

  Term conjunction() {
    return series(&FormulaParser::negation, [&] { return logical("&&", "and"); });
  }

  Term negation() {
    const std::size_t start = scanner_.mark();
    if (spoken() && scanner_.sees("~")) throw PlacedError({start, 1}, "to negate a condition, write 'not'.");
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
    Term left = bits_in_either();
    if (Scanner ahead = scanner_; spoken()) {
      const bool negated = ahead.take_word("not");
      if (ahead.take_word("in")) {
        scanner_ = ahead;
        Term among = bits_in_either();
        Term test = operation("in", start, std::move(left), std::move(among));
        return negated ? operation("not", start, std::move(test)) : std::move(test);
      }
    }
    std::optional<Term> chain;
    for (std::string name = comparison_operator(); !name.empty(); name = comparison_operator()) {
      if (chain && !spoken()) throw PlacedError(scanner_.since(start), "join two comparisons with &&.");
      if (chain) {
        const Term& middle = (chain->is_call("and") ? chain->parts[1] : *chain).parts[1];
        if (middle.is_call("&") || middle.is_call("|")) {
          throw PlacedError(middle.where, "'&' and '|' bind more tightly than a comparison. Write 'and' or 'or'.");
        }
        count_terms(size_of(middle));
        left = middle;
      }
      Term right = bits_in_either();
      Term link = operation(name, start, std::exchange(left, {}), std::move(right));
      chain = chain ? operation("and", start, std::move(*chain), std::move(link)) : std::move(link);
    }
    return chain ? std::move(*chain) : std::move(left);
  }

  /// One of Python's operators on bits, unless it is half of && or ||.
  std::string on_bits(const std::string& symbol) {
    return spoken() && !scanner_.sees(symbol + symbol) ? one_of(symbol) : "";
  }

  Term bits_in_either() {
    return series(&FormulaParser::bits_in_both, [&] { return on_bits("|"); });
  }

  Term bits_in_both() {
    return series(&FormulaParser::shift, [&] { return on_bits("&"); });
  }

  Term shift() {
    return series(&FormulaParser::sum, [&] { return spoken() ? one_of("<< >>") : ""; });
  }

  Term sum() {
    return series(&FormulaParser::product, [&] { return one_of("+ -"); });
  }

  Term product() {
    return series(&FormulaParser::signed_power, [&] { return one_of(spoken() ? "* // / %" : "* /"); });
  }

  Term signed_power() {
    const std::size_t start = scanner_.mark();
    const std::string sign = one_of("+ -");
    if (sign.empty()) return power();
    const Nesting nesting(*this);
    Term operand = signed_power();
    if (sign == "+") return operand;
    if (operand.is(Term::Kind::number) && operand.rest == 0)
      return Term::of_number(-operand.number, scanner_.since(start));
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
    for (std::size_t links = 0; !term.is(Term::Kind::number) && (scanner_.sees("[") || scanner_.sees(".")); ++links) {
      if (links == limits::expression_depth)
        throw PlacedError(scanner_.since(start),
                          fmt::format("the formula is nested past the limit of {} levels.", links));
      term = scanner_.take("[") ? subscript(std::move(term), start) : member(std::move(term));
    }
    return term;
  }

  Term subscript(Term list, std::size_t start) {
    const auto end_or_formula = [&](std::string_view end) {
      return scanner_.sees(end) ? Term::of_number(undefined) : formula();
    };
    Term term = Term::of(Term::Kind::index, {std::move(list), end_or_formula(":")});
    if (scanner_.take(":")) term.kind = Term::Kind::slice, term.parts.push_back(end_or_formula("]"));
    if (scanner_.sees(":"))
      throw PlacedError({scanner_.mark(), 1}, "a slice takes no step. To reverse a list, use 'sort: -1'.");
    if (scanner_.sees(","))
      throw PlacedError({scanner_.mark(), 1}, "a formula is about one event, so a list has one index, as in jets[0].");
    scanner_.expect("]", "after the place in the list");
    term.where = scanner_.since(start);
    return term;
  }

  Term member(Term owner) {
    scanner_.take(".");
    const std::size_t start = scanner_.mark();
    const std::string name(scanner_.take_name());
    if (name.empty()) scanner_.fail_expecting("a name such as pt");
    const Span where = scanner_.since(start);
    if (!scanner_.take("(")) return Term::of_member(std::move(owner), name, where);
    if (spells("np numpy math ak", print(owner))) return Term::of_call(text::lower(name), arguments(")"), where);
    if (!scanner_.take(")")) {
      throw PlacedError(
          where,
          "an object has quantities, not methods. Write a function of two, as in delta_r(a, b) or delta_phi(a, b).");
    }
    if (spells("phi", name))
      throw PlacedError(where, "write .signed_phi for -pi to pi, as in ROOT, or .phi for 0 to 2 pi.");
    if (spells("size", name)) return Term::of_call("count", {std::move(owner)}, where);
    return Term::of_member(std::move(owner), name, where);
  }

  Term primary() {
    const std::size_t start = scanner_.mark();
    count_terms(1);
    if (const std::optional<std::uint64_t> integer = spoken() ? scanner_.take_integer() : std::nullopt) {
      Term term = Term::of_number(static_cast<double>(*integer), scanner_.since(start));
      term.rest = static_cast<double>(*integer - static_cast<graph::WideInteger>(term.number));
      return term;
    }
    if (const std::optional<double> number = scanner_.take_number()) {
      const double value = spoken() ? in_gev(*number) : *number;
      return Term::of_number(value, scanner_.since(start));
    }
    if (scanner_.take("(")) {
      Term inner = formula_or_loop();
      if (spoken() && scanner_.take(",")) {
        std::vector<Term> items = arguments(")");
        items.insert(items.begin(), std::move(inner));
        return Term::of_sequence(std::move(items), scanner_.since(start));
      }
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
      if (items.size() == 1 && items[0].is(Term::Kind::comprehension)) return std::move(items[0]);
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
      terms.push_back(formula_or_loop());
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
  if (Scanner(scanner).take_word("for")) {
    throw PlacedError({scanner.mark(), 3}, "a loop goes in brackets, as in sum(j.pt for j in jets) or any(...).");
  }
  if (!scanner.at_end()) scanner.fail_expecting("an operator, or the end");
  return term;
}

Term parse_aeacus_formula(Scanner& scanner, const Registry& registry) {
  return FormulaParser(scanner, &registry).formula();
}

}  // namespace cutflow::cards
