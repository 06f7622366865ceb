#include "cutflow/core/results/typeset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "cutflow/core/registry.hpp"
#include "cutflow/core/results/label_tokens.hpp"
#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/results/notation.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

using Tokens = std::vector<LabelToken>;
using TokenKind = LabelToken::Kind;

bool is_joined(const Tokens& tokens, std::size_t place, std::string_view text) {
  return place < tokens.size() && !tokens[place].follows_space && tokens[place].text == text;
}

/// Gives the words that have a symbol that symbol.
void find_symbols_among(Tokens& tokens) {
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    LabelToken& token = tokens[i];
    if (token.kind != TokenKind::word) continue;
    const bool is_called = is_joined(tokens, i + 1, "(");
    std::string math(is_called ? notation::function_for(token.text) : "");
    if (math.empty()) math = notation::symbol_for(token.text);
    if (token.text.size() == 1 && (is_called || tokens.size() == 1)) math = token.text;
    // After another word, as in "invariant mass", it is prose.
    if (token.text == "mass" && i > 0 && (tokens[i - 1].kind == TokenKind::sign || !token.follows_space)) math = "m";
    if (math.empty()) continue;
    token.kind = TokenKind::symbol;
    token.math = math;
  }
}

/// Finds the depth of each token, and turns the brackets of roots, magnitudes and exponents into their signs.
void match_brackets(Tokens& tokens) {
  std::vector<std::string> closers;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    LabelToken& token = tokens[i];
    const bool is_argument = i > 0 && !token.follows_space && tokens[i - 1].kind != TokenKind::bracket &&
                             (tokens[i - 1].kind != TokenKind::sign || tokens[i - 1].text == "^");
    if ((token.text == "(" || token.text == "[") && (is_argument || !closers.empty())) {
      const std::string_view before = is_argument && token.text == "(" ? tokens[i - 1].text : "";
      if (before == "abs") tokens[i - 1] = {TokenKind::symbol, before, "", tokens[i - 1].follows_space};
      if (before == "abs" || before == "sqrt" || before == "^") token.math = before == "abs" ? "|" : "{";
      closers.emplace_back(token.math == "{" ? "}" : token.math == "|" ? "|" : token.text == "(" ? ")" : "]");
    }
    token.is_nested = !closers.empty();
    if ((token.text == ")" || token.text == "]") && !closers.empty()) {
      token.math = closers.back();
      closers.pop_back();
    }
  }
}

/// Puts braces around each exponent that has no brackets. False if one is too intricate for that.
bool raise_exponents(Tokens& tokens) {
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    if (tokens[i].text != "^") continue;
    LabelToken& base = tokens[i - 1];
    if (base.math.find('^') != std::string::npos) base.math = '(' + base.math + ')';
    if (is_joined(tokens, i + 1, "(")) continue;
    std::size_t last = is_joined(tokens, i + 1, "-") ? i + 2 : i + 1;
    if (is_joined(tokens, last + 1, "/")) last += 2;  // A unit, such as GeV^1/2. Formulas have spaces around a slash.
    const auto goes_on = [&](std::string_view sign) { return is_joined(tokens, last + 1, sign); };
    if (last >= tokens.size() || std::ranges::any_of(std::array{"(", "[", ".", "^"}, goes_on)) return false;
    tokens[i].math = "^{";
    tokens[last].math += '}';
    for (std::size_t inner = i; inner <= last; ++inner) tokens[inner].is_nested = true;
  }
  return true;
}

/// Whether a token belongs to the same formula as the one before it.
bool continues(const LabelToken& before, const LabelToken& token) {
  if (before.is_nested && token.is_nested) return true;
  if (before.kind == TokenKind::punctuation || token.kind == TokenKind::punctuation) return false;
  return !token.follows_space || before.kind == TokenKind::sign || token.kind == TokenKind::sign;
}

/// Whether a token of a formula is set as mathematics. Names stay text where they can, so that they look like text.
bool is_set_as_math(const Tokens& tokens, std::size_t place) {
  const LabelToken& token = tokens[place];
  if (token.kind != TokenKind::word) return token.kind != TokenKind::text;
  return token.is_nested || token.text.size() == 1 || is_joined(tokens, place + 1, "(") ||
         is_joined(tokens, place + 1, "^");
}

class FormWriter {
 public:
  explicit FormWriter(const Tokens& tokens) : tokens_(tokens) {}

  std::string write() && {
    for (std::size_t first = 0, end = 1; first < tokens_.size(); first = end++) {
      while (end < tokens_.size() && continues(tokens_[end - 1], tokens_[end])) ++end;
      const auto is_strong = [](const LabelToken& one) {
        return one.kind == TokenKind::symbol || one.kind == TokenKind::sign;
      };
      const bool is_formula = std::ranges::any_of(std::span(tokens_).subspan(first, end - first), is_strong);
      for (std::size_t i = first; i < end; ++i) add(i, is_formula && is_set_as_math(tokens_, i), i == first);
    }
    switch_to(false);
    return std::move(form_);
  }

 private:
  void switch_to(bool math) {
    if (std::exchange(in_math_, math) != math) form_ += '$';
  }

  void add_space(const LabelToken& before, const LabelToken& token, bool stays_in_math) {
    const bool is_unit = in_math_ && before.kind == TokenKind::number && token.kind == TokenKind::word &&
                         !is_one_of("and or if else from over with in", token.text);
    const bool is_spaced_by_tex = before.kind == TokenKind::sign || token.kind == TokenKind::sign || before.text == ",";
    if (!stays_in_math) switch_to(false);
    form_ += stays_in_math ? (is_spaced_by_tex ? " " : "\\ ") : is_unit ? "~" : " ";
  }

  void add(std::size_t place, bool as_math, bool starts_formula) {
    const LabelToken& token = tokens_[place];
    if (place > 0 && token.follows_space) add_space(tokens_[place - 1], token, in_math_ && as_math && !starts_formula);
    switch_to(as_math);
    // A letter must not run into the name of a command.
    if (as_math && text::is_letter(form_.back()) && !token.math.empty() && text::is_letter(token.math[0])) form_ += ' ';
    form_ += as_math ? token.math : token.text;
  }

  const Tokens& tokens_;
  std::string form_;
  bool in_math_ = false;
};

std::string form_of(std::string_view text) {
  Tokens tokens = tokens_of_label(text);
  const auto has_other_meaning = [](const LabelToken& token) { return token.text == "$" || token.text == "~"; };
  if (std::ranges::any_of(tokens, has_other_meaning)) return "";
  find_symbols_among(tokens);
  match_brackets(tokens);
  if (!raise_exponents(tokens)) return "";
  const std::string form = FormWriter(tokens).write();
  return form.find('$') != std::string::npos && math_error(form).empty() ? form : "";
}

}  // namespace

std::string annotated(std::string_view words, std::string_view latex) {
  return fmt::format("{}{}{}{}{}", annotation::start, plain_words(words), annotation::middle, plain_words(latex),
                     annotation::end);
}

std::string plain_words(std::string_view text) {
  std::string plain;
  bool in_latex = false;
  for (const char c : text) {
    const bool is_mark = c == annotation::start || c == annotation::middle || c == annotation::end;
    if (is_mark) in_latex = c == annotation::middle;
    if (!is_mark && !in_latex) plain += c;
  }
  return plain;
}

std::string typeset(std::string_view text) {
  // Each region and each sample has the same labels again.
  thread_local std::map<std::string, std::string, std::less<>> known;
  if (const auto found = known.find(text); found != known.end()) return found->second;
  if (known.size() > 4096) known.clear();
  return known[std::string(text)] = form_of(text);
}

}  // namespace cutflow
