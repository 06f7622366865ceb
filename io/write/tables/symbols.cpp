#include "cutflow/io/write/tables/symbols.hpp"

#include <algorithm>
#include <array>

#include "cutflow/core/text.hpp"

namespace cutflow::tables {
namespace {

struct KnownSymbol {
  std::string_view word, letters, subscript;
};

constexpr auto known_symbols = std::to_array<KnownSymbol>({{"pT", "p", "T"},
                                                           {"ET", "E", "T"},
                                                           {"HT", "H", "T"},
                                                           {"MT", "M", "T"},
                                                           {"MT2", "M", "T2"},
                                                           {"MT2_W", "M", "T2,W"},
                                                           {"MT2_b", "M", "T2,b"},
                                                           {"MT2_bl", "M", "T2,bl"},
                                                           {"MT2_tau", "M", "T2,tau"},
                                                           {"met", "E", "T,miss"},
                                                           {"MET", "E", "T,miss"},
                                                           {"MR", "M", "R"},
                                                           {"Meff", "M", "eff"},
                                                           {"alphaT", "\u03B1", "T"},
                                                           {"eta", "\u03B7", ""},
                                                           {"phi", "\u03C6", ""},
                                                           {"dEta", "\u0394\u03B7", ""},
                                                           {"dPhi", "\u0394\u03C6", ""},
                                                           {"dR", "\u0394R", ""}});

bool within_word(char c) {
  return text::is_letter(c) || text::is_digit(c) || c == '_' || static_cast<unsigned char>(c) >= 0x80;
}

}  // namespace

std::vector<LabelPiece> find_symbols(std::string_view label) {
  std::vector<LabelPiece> pieces;
  std::size_t done = 0;
  for (std::size_t start = 0, end = 0; start < label.size(); start = ++end) {
    while (end < label.size() && within_word(label[end])) ++end;
    const auto* known = std::ranges::find(known_symbols, label.substr(start, end - start), &KnownSymbol::word);
    if (known == known_symbols.end()) continue;
    pieces.push_back({label.substr(done, start - done)});
    pieces.push_back({known->letters, known->subscript, true});
    done = end;
  }
  pieces.push_back({label.substr(done)});
  return pieces;
}

}  // namespace cutflow::tables
