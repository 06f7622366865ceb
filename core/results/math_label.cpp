#include "cutflow/core/results/math_label.hpp"

#include <algorithm>
#include <optional>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

// Each table alternates a LaTeX command and the text that it prints.
constexpr std::string_view math_letters =
    "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ lambda λ "
    "mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω ell ℓ hbar ℏ";
constexpr std::string_view math_signs =
    "Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω pm ± mp ∓ times × cdot · "
    "to → rightarrow → leftarrow ← leftrightarrow ↔ Rightarrow ⇒ geq ≥ ge ≥ leq ≤ le ≤ neq ≠ ne ≠ approx ≈ sim ∼ "
    "simeq ≃ equiv ≡ propto ∝ ll ≪ gg ≫ in ∈ notin ∉ infty ∞ sum ∑ prod ∏ int ∫ partial ∂ perp ⊥ parallel ∥ "
    "prime ′ circ ∘ ast ∗ star ⋆ dagger † langle ⟨ rangle ⟩ vert | mid | cup ∪ cap ∩ wedge ∧ vee ∨ neg ¬ oplus ⊕ "
    "otimes ⊗ ldots … dots … cdots ⋯ min min max max log log ln ln exp exp sin sin cos cos tan tan sinh sinh "
    "cosh cosh tanh tanh { { } } % % # # & & _ _ | ‖ , \u2009 ; \u2005 ! \u200B quad \u2003";
constexpr std::string_view math_accents =
    "bar \u0304 overline \u0305 tilde \u0303 widetilde \u0303 hat \u0302 widehat \u0302 vec \u20D7 dot \u0307";
constexpr std::string_view math_fonts =
    "mathrm mathrm mathbf mathbf mathsf mathsf mathit mathit mathcal mathcal text mathrm textrm mathrm mbox mathrm";

std::optional<std::string_view> printed_by(std::string_view list, std::string_view command) {
  const std::vector<std::string_view> words = text::words(list);
  for (std::size_t i = 0; i < words.size(); i += 2) {
    if (words[i] == command) return words[i + 1];
  }
  return std::nullopt;
}

/// LaTeX's tie, as in 100~GeV, is a space at which no line may break.
std::string with_ties(std::string_view words) {
  std::string tied;
  for (const char c : words) tied += c == '~' ? std::string("\u00A0") : std::string(1, c);
  return tied;
}

/// Parses one formula and writes it anew, so that only commands that it knows can reach LaTeX.
class MathReader {
 public:
  MathReader(std::string_view formula, std::vector<MathPiece>& pieces) : rest_(formula), pieces_(pieces) {}

  std::string read() {
    std::string out = row({});
    if (!rest_.empty()) throw UserError("a '}' closes nothing");
    return out;
  }

 private:
  struct Style {
    int level = 0, depth = 0;
    bool italic = true, keeps_spaces = false;
  };

  void show(std::string_view words, const Style& style, bool is_letter = false) {
    const bool italic = is_letter && style.italic;
    if (pieces_.empty() || pieces_.back().level != style.level || pieces_.back().italic != italic) {
      pieces_.push_back({"", style.level, italic});
    }
    pieces_.back().text += words;
  }

  std::string row(Style style) {
    std::string out, scripts;
    while (!rest_.empty() && rest_.front() != '}') {
      const char next = rest_.front();
      if (rest_.starts_with("\\rm") && !(rest_.size() > 3 && text::is_letter(rest_[3]))) {
        rest_ = text::trim(rest_.substr(3));
        style.italic = false;
        return out + "\\mathrm{" + row(style) + '}';
      }
      if (text::is_space(next)) {
        rest_.remove_prefix(1);
        if (style.level == 0 || style.keeps_spaces) show(" ", style);
        if (style.keeps_spaces) out += "\\ ";
      } else if (next == '^' || next == '_') {
        if (scripts.find(next) != std::string::npos)
          throw UserError(std::string("a second '") + next + "' needs braces");
        rest_.remove_prefix(1);
        scripts += next;
        out += next + argument({style.level != 0 ? style.level : next == '^' ? 1 : -1, style.depth, style.italic});
      } else {
        out += atom(style);
        scripts.clear();
      }
    }
    return out;
  }

  std::string argument(const Style& style) {
    while (!rest_.empty() && text::is_space(rest_.front())) rest_.remove_prefix(1);
    if (rest_.empty() || rest_.find_first_of("}^_") == 0) throw UserError("an argument is missing");
    return rest_.front() == '{' ? atom(style) : '{' + atom(style) + '}';
  }

  std::string atom(Style style) {
    if (++style.depth > 20) throw UserError("it is nested too deeply");
    const std::string_view first = rest_.substr(0, 1);
    rest_.remove_prefix(1);
    if (first == "\\") return command(style);
    if (first == "{") {
      const std::string inner = row(style);
      if (rest_.empty()) throw UserError("a '{' is not closed");
      rest_.remove_prefix(1);
      return '{' + inner + '}';
    }
    const bool letter = text::is_letter(first[0]);
    if (!letter && first.find_first_not_of("0123456789+-=<>()[]|/*,.:;!?'~") == 0) {
      throw UserError("only letters, digits, signs and commands such as \\mu or \\% can stand in its mathematics");
    }
    show(first == "-" && !style.keeps_spaces ? "−" : first == "~" ? " " : first == "'" ? "′" : first, style, letter);
    return first == "'" ? "{}^{\\prime}{}" : std::string(first);
  }

  std::string command(Style style) {
    const auto letters = static_cast<std::size_t>(std::ranges::find_if_not(rest_, text::is_letter) - rest_.begin());
    const std::string name(rest_.substr(0, std::max<std::size_t>(letters, 1)));
    rest_.remove_prefix(name.size());
    const std::optional<std::string_view> letter = printed_by(math_letters, name);
    if (const auto sign = name == " " ? " " : letter ? letter : printed_by(math_signs, name)) {
      show(*sign, style, letter.has_value());
      return '\\' + name + (letters > 0 ? " " : "");
    }
    if (const auto accent = printed_by(math_accents, name)) {
      const std::string base = argument(style);
      if (!pieces_.empty()) pieces_.back().text += *accent;
      return "{\\" + name + base + '}';
    }
    if (const auto font = printed_by(math_fonts, name)) {
      style.italic = name == "mathit" || name == "mathcal";
      style.keeps_spaces = name != *font;
      return '\\' + std::string(*font) + argument(style);
    }
    if (name == "left" || name == "right") return {};  // The bracket that follows keeps its size.
    if (name != "sqrt" && name != "frac")
      throw UserError(text::quoted('\\' + name) + " is no command that a label can use");
    show(name == "sqrt" ? "√" : "(", style);
    std::string out = "{\\" + name + argument(style);
    if (name == "frac") {
      show(")/(", style);
      out += argument(style);
      show(")", style);
    }
    return out + '}';
  }

  std::string_view rest_;
  std::vector<MathPiece>& pieces_;
};

}  // namespace

MathLabel::MathLabel(std::string_view form) {
  try {
    if (form.size() > 500) throw UserError("it is longer than 500 characters");
    const auto dollars = std::ranges::count(form, '$');
    if (dollars % 2 == 1) throw UserError("a '$' is not closed");
    for (bool is_math = dollars == 0; !form.empty(); is_math = !is_math) {
      const std::string_view stretch = form.substr(0, form.find('$'));
      form.remove_prefix(std::min(form.size(), stretch.size() + 1));
      if (!is_math && stretch.find('\\') != stretch.npos) throw UserError("a command stands outside the dollar signs");
      if (!is_math) pieces.push_back({with_ties(stretch)});
      parts.push_back({is_math ? MathReader(stretch, pieces).read() : with_ties(stretch), is_math});
    }
  } catch (const UserError& cause) {
    error = std::string("this 'latex' cannot be typeset: ") + cause.what() + '.';
  }
}

}  // namespace cutflow
