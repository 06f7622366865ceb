#include "cutflow/io/read/particles/species.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::particles {
namespace {

constexpr Species unknown_species{.inert = true, .known = false};

int quark_thirds(int quark) { return quark == 0 || quark > 8 ? 0 : quark % 2 == 0 ? 2 : -1; }

Species elementary(int code) {
  if (code >= 1 && code <= 5) return {ObjectType::jet, quark_thirds(code), code == 5, code == 4};
  if (code >= 6 && code <= 8) return {ObjectType::other, quark_thirds(code)};
  switch (code) {
    case 9:
    case 21:
      return {ObjectType::jet};
    case 22:
      return {ObjectType::photon};
    case 11:
      return {ObjectType::electron, -3};
    case 13:
      return {ObjectType::muon, -3};
    case 15:
      return {ObjectType::tau, -3};
    case 17:
      return {ObjectType::other, -3};
    case 12:
    case 14:
    case 16:
    case 18:
    case 39:  // The graviton.
    case 51:  // Dark matter of spin 0, 1/2 and 1.
    case 52:
    case 53:
      return {ObjectType::missing};
    case 23:
    case 25:
    case 32:
    case 33:
    case 35:
    case 36:
      return {};
    case 24:
    case 34:
    case 37:
      return {ObjectType::other, 3};
    default:
      return unknown_species;
  }
}

/// A superpartner, or an excited or Kaluza-Klein state, which has the charge and colour of its ordinary particle.
Species partner_of(int code) {
  const Species ordinary = code == 45 ? Species{} : elementary(code);  // 1000045 is the NMSSM's fifth neutralino.
  return {.thirds = ordinary.thirds,
          .inert = ordinary.thirds == 0 && ordinary.type != ObjectType::jet,
          .known = ordinary.known};
}

Species hadron(int code) {
  const int first = code / 1000 % 10, second = code / 100 % 10, third = code / 10 % 10;
  int thirds = quark_thirds(first) + quark_thirds(second) + quark_thirds(third);
  // In a meson of positive code, the heavier quark is the antiquark if it is of the down type.
  if (first == 0) thirds = (quark_thirds(second) - quark_thirds(third)) * (second % 2 == 0 ? 1 : -1);
  const auto holds = [&](int quark) { return first == quark || second == quark || third == quark; };
  const bool is_diquark = third == 0;
  return {.type = ObjectType::jet, .thirds = thirds, .bottom = holds(5), .charm = holds(4), .is_hadron = !is_diquark};
}

/// A gluino (9) or a squark that is bound with quarks.
Species r_hadron(int code) {
  int quarks = code / 10 % 10'000;
  while (quarks > 99 && quarks / (quarks > 999 ? 1000 : 100) == 9) quarks %= quarks > 999 ? 1000 : 100;
  return {.thirds = hadron(quarks * 10).thirds};
}

/// Whether the last four digits are the quarks and the spin of a meson, a baryon or a diquark.
bool has_hadron_digits(int code) {
  constexpr int top = 6;
  const int first = code / 1000 % 10, second = code / 100 % 10, third = code / 10 % 10, states = code % 10;
  if (code == 130 || code == 310) return true;  // The long-lived and the short-lived kaon.
  if (std::max({first, second, third}) > top || second == 0 || states == 0) return false;
  if (first == 0) return third != 0 && second >= third && states % 2 == 1;
  if (third == 0) return code < 10'000 && first >= second && (states == 1 || states == 3);
  // Some excited nucleons have their quarks in another order.
  return states % 2 == 0;
}

/// Whether the code is that of a meson, a baryon or a diquark.
bool is_made_of_quarks(int code) {
  const int family = code / 1'000'000, rest = code % 1'000'000;
  return (family == 0 || (family == 9 && rest < 900'000)) && has_hadron_digits(code);
}

/// 10LZZZAAAI, with the charge Z and the mass number A.
bool is_nucleus(int code) { return code / 100'000'000 == 10 && code / 10 % 1000 >= std::max(1, code / 10'000 % 1000); }

Species by_numbering_scheme(int code) {
  const int family = code / 1'000'000, rest = code % 1'000'000;
  if (code <= 100) return elementary(code);
  if (is_nucleus(code)) return {ObjectType::jet, 3 * (code / 10'000 % 1000)};
  if (code == 4'900'021) return {.inert = true};  // The gluon of a hidden valley has none of our colour.
  if (family >= 1 && family <= 6 && rest % 100'000 <= 100) return partner_of(rest % 100'000);
  if (family == 1 && rest < 100'000) return r_hadron(rest);
  return is_made_of_quarks(code) ? hadron(code) : unknown_species;
}

}  // namespace

SpeciesTable::SpeciesTable() {
  static const std::shared_ptr<const Species[]> standard = [] {
    std::shared_ptr<Species[]> table(new Species[usual_codes]);
    for (int code = 0; code < usual_codes; ++code) table[code] = by_numbering_scheme(code);
    return table;
  }();
  usual_ = standard;
}

void SpeciesTable::declare(int code, const Species& species) {
  if (code >= usual_codes) {
    rare_[code] = species;
    return;
  }
  const std::shared_ptr<Species[]> own(new Species[usual_codes]);
  std::copy_n(usual_.get(), usual_codes, own.get());
  own[code] = species;
  usual_ = own;
}

Species SpeciesTable::of_rare(int code) const {
  const auto declared = rare_.find(code);
  return declared != rare_.end() ? declared->second : by_numbering_scheme(code);
}

Visibility::Visibility(const TreeChoices& choices) {
  for (const bool visible : {true, false}) {
    for (const std::string& word : visible ? choices.visible : choices.invisible) {
      const double code = std::abs(text::number(word).value_or(0));
      if (!(code >= 1 && code < 0x1p31) || code != std::floor(code)) {
        throw UserError(fmt::format("'{}' takes PDG codes, which are whole numbers other than 0, and not {}",
                                    visible ? "visible" : "invisible", text::quoted(word)));
      }
      if (is_visible_.emplace(static_cast<int>(code), visible).first->second != visible)
        throw UserError(fmt::format("the code {} is declared both visible and invisible", static_cast<int>(code)));
    }
  }
}

void Visibility::apply_to(SpeciesTable& model) const {
  for (const auto& [code, visible] : is_visible_) {
    Species species = model.of(code);
    species.inert = false;
    if (!visible || species.type == ObjectType::missing)
      species.type = visible ? ObjectType::other : ObjectType::missing;
    model.declare(code, species);
  }
}

}  // namespace cutflow::particles
