#include "cutflow/cards/models/corrections/tformula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "cutflow/core/text.hpp"

namespace cutflow::cards::corrections {
namespace {

struct Operation {
  std::string_view name;
  int rank;  ///< How many arguments a function takes, or how tightly an operator binds.
  TFormula::Loop loop;
};

template <class Scalar>
constexpr TFormula::Loop loop_of(Scalar /*function*/) {
  return [](const double* a, const double* b, double* out, std::size_t count) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) out[i] = Scalar()(a[i], b[i]);
  };
}

constexpr Operation tformula_minus{"negate", 1, loop_of([](double a, double) { return -a; })};

constexpr auto tformula_functions = std::to_array<Operation>({
    {"log", 1, loop_of([](double a, double) { return std::log(a); })},
    {"log10", 1, loop_of([](double a, double) { return std::log10(a); })},
    {"exp", 1, loop_of([](double a, double) { return std::exp(a); })},
    {"erf", 1, loop_of([](double a, double) { return std::erf(a); })},
    {"sqrt", 1, loop_of([](double a, double) { return std::sqrt(a); })},
    {"abs", 1, loop_of([](double a, double) { return std::abs(a); })},
    {"cos", 1, loop_of([](double a, double) { return std::cos(a); })},
    {"sin", 1, loop_of([](double a, double) { return std::sin(a); })},
    {"tan", 1, loop_of([](double a, double) { return std::tan(a); })},
    {"acos", 1, loop_of([](double a, double) { return std::acos(a); })},
    {"asin", 1, loop_of([](double a, double) { return std::asin(a); })},
    {"atan", 1, loop_of([](double a, double) { return std::atan(a); })},
    {"cosh", 1, loop_of([](double a, double) { return std::cosh(a); })},
    {"sinh", 1, loop_of([](double a, double) { return std::sinh(a); })},
    {"tanh", 1, loop_of([](double a, double) { return std::tanh(a); })},
    {"acosh", 1, loop_of([](double a, double) { return std::acosh(a); })},
    {"asinh", 1, loop_of([](double a, double) { return std::asinh(a); })},
    {"atanh", 1, loop_of([](double a, double) { return std::atanh(a); })},
    {"atan2", 2, loop_of([](double a, double b) { return std::atan2(a, b); })},
    {"pow", 2, loop_of([](double a, double b) { return std::pow(a, b); })},
    {"max", 2, loop_of([](double a, double b) { return std::max(a, b); })},
    {"min", 2, loop_of([](double a, double b) { return std::min(a, b); })},
});

constexpr auto tformula_operators = std::to_array<Operation>({
    {"||", 1, loop_of([](double a, double b) -> double { return a != 0 || b != 0; })},
    {"&&", 2, loop_of([](double a, double b) -> double { return a != 0 && b != 0; })},
    {"==", 3, loop_of([](double a, double b) -> double { return a == b; })},
    {"!=", 3, loop_of([](double a, double b) -> double { return a != b; })},
    {">=", 4, loop_of([](double a, double b) -> double { return a >= b; })},
    {"<=", 4, loop_of([](double a, double b) -> double { return a <= b; })},
    {">", 4, loop_of([](double a, double b) -> double { return a > b; })},
    {"<", 4, loop_of([](double a, double b) -> double { return a < b; })},
    {"+", 5, loop_of([](double a, double b) -> double { return a + b; })},
    {"-", 5, loop_of([](double a, double b) -> double { return a - b; })},
    {"*", 6, loop_of([](double a, double b) -> double { return a * b; })},
    {"/", 6, loop_of([](double a, double b) -> double { return a / b; })},
    {"^", 7, loop_of([](double a, double b) -> double { return std::pow(a, b); })},
});

}  // namespace

class TFormula::Parser {
 public:
  Parser(TFormula& formula, std::string_view expression, std::span<const std::size_t> variables)
      : formula_(formula), whole_(expression), rest_(expression), variables_(variables) {}

  void read() {
    expression(0, 1);
    if (!text::trim(rest_).empty()) fail("expected an operator");
  }

 private:
  using Kind = Instruction::Kind;

  [[noreturn]] void fail(const std::string& error) const {
    throw UserError(
        fmt::format("at character {} of {}: {}.", whole_.size() - rest_.size() + 1, text::quoted(whole_), error));
  }

  bool at(std::string_view token) {
    while (!rest_.empty() && text::is_space(rest_.front())) rest_.remove_prefix(1);
    return rest_.starts_with(token);
  }

  bool take(std::string_view token) {
    if (!at(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(std::string_view token) {
    if (!take(token)) fail(fmt::format("expected '{}'", token));
  }

  /// Returns the instruction's index. Published formulas repeat long parts, and each of those is computed once.
  std::size_t emit(const Instruction& instruction, std::string_view name = {}) {
    const auto [known, is_new] =
        emitted_.try_emplace({instruction.kind, instruction.first, instruction.second, instruction.number, name},
                             formula_.instructions_.size());
    if (is_new) formula_.instructions_.push_back(instruction);
    return known->second;
  }

  std::size_t emit_call(const Operation& operation, std::size_t first, std::size_t second) {
    return emit({.kind = Kind::call, .first = first, .second = second, .loop = operation.loop}, operation.name);
  }

  std::size_t expression(int least_rank, std::size_t depth) {
    std::size_t left = operand(depth);
    while (true) {
      const auto found = std::ranges::find_if(tformula_operators, [&](const Operation& each) { return at(each.name); });
      if (found == tformula_operators.end() || found->rank < least_rank) return left;
      take(found->name);
      left = emit_call(*found, left, expression(found->name == "^" ? found->rank : found->rank + 1, depth + 1));
    }
  }

  std::size_t operand(std::size_t depth) {
    if (depth > most_levels) fail(fmt::format("this is nested past the limit of {} levels", most_levels));
    if (take("-")) {
      const std::size_t negated = operand(depth + 1);
      return emit_call(tformula_minus, negated, negated);
    }
    if (take("(")) {
      const std::size_t inner = expression(0, depth + 1);
      expect(")");
      return inner;
    }
    if (take("[")) {
      const std::size_t index = closed_index();
      formula_.parameter_count_ = std::max(formula_.parameter_count_, index + 1);
      return emit({.kind = Kind::parameter, .first = index});
    }
    return !rest_.empty() && text::is_letter(rest_.front()) ? named(depth) : literal();
  }

  std::size_t closed_index() {
    std::uint16_t index = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), index);
    if (error != std::errc()) fail("expected an index");
    rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
    expect("]");
    return index;
  }

  std::size_t literal() {
    std::size_t end = std::min(rest_.find_first_not_of("0123456789."), rest_.size());
    if (end < rest_.size() && (rest_[end] == 'e' || rest_[end] == 'E')) {
      end = std::min(rest_.find_first_not_of("0123456789", end + 2), rest_.size());
    }
    const std::optional<double> number = text::number(rest_.substr(0, end));
    if (!number) fail("expected a number, a name or '('");
    rest_.remove_prefix(end);
    return emit({.kind = Kind::number, .number = *number});
  }

  std::size_t named(std::size_t depth) {
    std::size_t end = 0;
    while (end < rest_.size() && (text::is_letter(rest_[end]) || text::is_digit(rest_[end]))) ++end;
    const std::string_view name = rest_.substr(0, end);
    for (const Operation& function : tformula_functions) {
      if (function.name != name) continue;
      take(name);
      expect("(");
      const std::size_t first = expression(0, depth + 1);
      if (function.rank == 2) expect(",");
      const std::size_t second = function.rank == 2 ? expression(0, depth + 1) : first;
      expect(")");
      return emit_call(function, first, second);
    }
    std::size_t variable = name.size() == 1 ? std::string_view("xyzt").find(name) : std::string_view::npos;
    if (variable == std::string_view::npos) fail("correctionlib's formulas have no " + text::quoted(name));
    take(name);
    if (variable == 0 && take("[")) variable = closed_index();
    if (variable >= variables_.size()) {
      fail(fmt::format("this needs {} variables, but the node lists {}", variable + 1, variables_.size()));
    }
    return emit({.kind = Kind::input, .first = variables_[variable]});
  }

  TFormula& formula_;
  std::string_view whole_, rest_;
  std::span<const std::size_t> variables_;
  std::map<std::tuple<Kind, std::size_t, std::size_t, double, std::string_view>, std::size_t> emitted_;
};

TFormula::TFormula(std::string_view expression, std::span<const std::size_t> variables) {
  Parser(*this, expression, variables).read();
}

Content TFormula::add_instance(std::span<const double> parameters) {
  if (parameters.size() < parameter_count_) {
    throw UserError(fmt::format("the formula uses the parameter [{}], but the list of parameters has only {}.",
                                parameter_count_ - 1, parameters.size()));
  }
  parameters_.insert(parameters_.end(), parameters.data(), parameters.data() + parameter_count_);
  return {.node = this, .instance = instance_count_++};
}

void TFormula::step(const Lookup& lookup, Rows rows) const {
  // A long formula takes fewer rows at a time, so that its columns stay in the cache.
  constexpr std::size_t most_values = 4096;
  const std::size_t stride = std::max<std::size_t>(most_values / instructions_.size(), 1);
  thread_local std::vector<double> columns(most_values);
  if (columns.size() < instructions_.size()) columns.resize(instructions_.size());
  for (std::size_t first = 0; first < rows.size(); first += stride) {
    evaluate(lookup, rows.subspan(first, std::min(stride, rows.size() - first)), columns.data());
  }
}

void TFormula::evaluate(const Lookup& lookup, Rows rows, double* columns) const {
  const std::size_t count = rows.size();
  PerRow<const double*> parameters;
  for (std::size_t i = 0; i < count; ++i) {
    parameters[i] = parameters_.data() + lookup.contents[rows[i]].instance * parameter_count_;
  }
  double* out = columns;
  for (const auto& [kind, first, second, number, loop] : instructions_) {
    if (kind == Instruction::Kind::call) {
      loop(columns + first * count, columns + second * count, out, count);
    } else if (kind == Instruction::Kind::parameter) {
      for (std::size_t i = 0; i < count; ++i) out[i] = parameters[i][first];
    } else if (kind == Instruction::Kind::input) {
      const double* input = lookup.inputs[first].numbers;
      for (std::size_t i = 0; i < count; ++i) out[i] = input[rows[i]];
    } else {
      std::fill_n(out, count, number);
    }
    out += count;
  }
  const double* results = out - count;
  for (std::size_t i = 0; i < count; ++i) lookup.contents[rows[i]] = {results[i]};
}

}  // namespace cutflow::cards::corrections
