#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cutflow {

/// A run of text in a `latex:` label, in one style.
struct MathPiece {
  std::string text;  ///< In Unicode.
  int level = 0;     ///< 1 in a superscript, -1 in a subscript.
  bool italic = false;
};

/// The `latex:` form of a label: words, with mathematics between dollar signs. Without any, all of it is mathematics.
/// Only a fixed list of commands is taken, none of which can read a file, define anything or leave the formula.
struct MathLabel {
  explicit MathLabel(std::string_view form);

  struct Part {
    std::string source;  ///< Plain words, or LaTeX for mathematics that needs no package.
    bool is_math = false;
  };
  std::vector<Part> parts;
  std::vector<MathPiece> pieces;  ///< The label in Unicode, for HTML and plots.
  std::string error;              ///< A sentence that says why the label cannot be used. Empty if it can.
};

inline std::string math_error(std::string_view form) { return MathLabel(form).error; }

}  // namespace cutflow
