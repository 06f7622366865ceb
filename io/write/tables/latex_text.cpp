#include "cutflow/io/write/tables/latex_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

using Spelling = std::pair<std::string_view, std::string_view>;

// A bracket or a star that starts a row would be read as part of the line break before it.
// clang-format off
constexpr auto text_spellings = std::to_array<Spelling>({
    {"\\", R"(\textbackslash{})"}, {"{", R"(\{)"}, {"}", R"(\})"}, {"&", R"(\&)"}, {"%", R"(\%)"}, {"#", R"(\#)"},
    {"_", R"(\_)"}, {"~", R"(\textasciitilde{})"}, {"^", R"(\textasciicircum{})"}, {"\"", R"(\texttt{\char34})"},
    {"`", R"(\texttt{\char18})"}, {"[", "{[}"}, {"]", "{]}"}, {"*", "{*}"}, {"\u00A0", "~"}, {"–", "--"}, {"—", "---"},
    {"‘", "`"}, {"’", "'"}, {"“", "``"}, {"”", "''"}, {"…", R"(\ldots{})"},
});

// Longer spellings come first, since the first match wins.
constexpr auto math_spellings = std::to_array<Spelling>({
    {">=", R"(\geq)"}, {"<=", R"(\leq)"}, {"!=", R"(\neq)"}, {"==", "="}, {"<", "<"}, {">", ">"}, {"|", "|"},
    {"$", R"(\$)"}, {"≥", R"(\geq)"}, {"≤", R"(\leq)"}, {"≠", R"(\neq)"}, {"≈", R"(\approx)"}, {"±", R"(\pm)"},
    {"∓", R"(\mp)"}, {"−", "-"}, {"×", R"(\times)"}, {"·", R"(\cdot)"}, {"→", R"(\to)"}, {"√", R"(\surd)"},
    {"∞", R"(\infty)"}, {"∈", R"(\in)"}, {"∑", R"(\Sigma)"}, {"ℓ", R"(\ell)"}, {"°", R"(^\circ)"}, {"′", "'"},
    {"⁻¹", "^{-1}"},
    {"⁰", "^0"}, {"¹", "^1"}, {"²", "^2"}, {"³", "^3"}, {"⁺", "^+"}, {"⁻", "^-"}, {"₀", "_0"}, {"₁", "_1"}, {"₂", "_2"},
    {"₃", "_3"}, {"α", R"(\alpha)"}, {"β", R"(\beta)"}, {"γ", R"(\gamma)"}, {"δ", R"(\delta)"}, {"ε", R"(\epsilon)"},
    {"ζ", R"(\zeta)"}, {"η", R"(\eta)"}, {"θ", R"(\theta)"}, {"ι", R"(\iota)"}, {"κ", R"(\kappa)"}, {"λ", R"(\lambda)"},
    {"\u03BC", R"(\mu)"}, {"\u00B5", R"(\mu)"}, {"ν", R"(\nu)"}, {"ξ", R"(\xi)"}, {"π", R"(\pi)"}, {"ρ", R"(\rho)"},
    {"σ", R"(\sigma)"}, {"τ", R"(\tau)"}, {"υ", R"(\upsilon)"}, {"φ", R"(\phi)"}, {"ϕ", R"(\phi)"}, {"χ", R"(\chi)"},
    {"ψ", R"(\psi)"}, {"ω", R"(\omega)"}, {"Γ", R"(\Gamma)"}, {"\u0394", R"(\Delta)"}, {"\u2206", R"(\Delta)"},
    {"Θ", R"(\Theta)"}, {"Λ", R"(\Lambda)"}, {"Ξ", R"(\Xi)"}, {"Π", R"(\Pi)"}, {"Σ", R"(\Sigma)"}, {"Υ", R"(\Upsilon)"},
    {"Φ", R"(\Phi)"}, {"Ψ", R"(\Psi)"}, {"Ω", R"(\Omega)"},
});
// clang-format on

// Antiparticles and superpartners: the accent follows its letter.
constexpr auto accent_spellings =
    std::to_array<Spelling>({{"\u0304", R"(\bar)"}, {"\u0305", R"(\bar)"}, {"\u0303", R"(\tilde)"}});

/// Removes the first matching entry from the front of `rest`, and returns its LaTeX. Empty if none matches.
std::string_view take_spelled(std::string_view& rest, std::span<const Spelling> spellings) {
  const auto found = std::ranges::find_if(spellings, [&](const Spelling& one) { return rest.starts_with(one.first); });
  if (found == spellings.end()) return {};
  rest.remove_prefix(found->first.size());
  return found->second;
}

/// Takes one character from valid UTF-8.
std::string take_plain(std::string_view& rest) {
  const auto first = static_cast<unsigned char>(rest.front());
  const std::string_view character = rest.substr(0, static_cast<std::size_t>(std::max(1, std::countl_one(first))));
  rest.remove_prefix(character.size());
  if (character.size() == 1) return std::string(character);
  unsigned code = first & (0x7FU >> character.size());
  for (const char c : character.substr(1)) code = code << 6U | (static_cast<unsigned char>(c) & 0x3FU);
  const bool latin = code >= 0xC0 && code < 0x17F;
  const bool lacking = std::string_view("ÐÞðþ÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų").find(character) != std::string_view::npos;
  return latin && !lacking ? std::string(character) : fmt::format("{{[}}U+{:04X}{{]}}", code);
}

}  // namespace

std::string with_typeset_units(std::string words) {
  for (const std::string_view unit : {"/pb", "/fb", "/ab"}) {
    for (std::size_t at = words.find(unit, 1); at != std::string::npos; at = words.find(unit, at + 1)) {
      const std::size_t end = at + unit.size();
      if (text::is_digit(words[at - 1]) && (end == words.size() || !text::is_letter(words[end])))
        words.replace(at, unit.size(), fmt::format("\u00A0{}⁻¹", unit.substr(1)));
    }
  }
  return words;
}

std::string latex_text(std::string_view words) {
  const std::string line = with_typeset_units(one_line(words));
  std::string out;
  for (std::string_view rest = line; !rest.empty();) {
    const bool letter = text::is_letter(rest.front());
    const std::string_view math = take_spelled(rest, math_spellings);
    std::string piece(math.empty() ? take_spelled(rest, text_spellings) : math);
    if (piece.empty()) piece = take_plain(rest);
    if (piece == "-" && math.empty() && rest.starts_with('-')) piece += "{}";  // Two hyphens would become a dash.
    const std::string_view accent = letter || !math.empty() ? take_spelled(rest, accent_spellings) : "";
    if (!accent.empty()) piece = fmt::format("{}{{{}}}", accent, piece);
    out += math.empty() && accent.empty() ? piece : '$' + piece + '$';
  }
  return out;
}

std::optional<std::string> latex_own(std::string_view form) {
  const MathLabel label(form);
  if (form.empty() || !label.error.empty()) return std::nullopt;
  std::string out;
  for (const MathLabel::Part& part : label.parts)
    out += part.is_math ? "${" + part.source + "}$" : latex_text(part.source);
  return out;
}

}  // namespace cutflow::tables
