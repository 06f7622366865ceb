#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cutflow/core/error.hpp"

namespace cutflow::cards {

namespace corrections {
class Node;

inline constexpr std::size_t most_file_bytes = 256 << 20;  ///< After decompression.
inline constexpr std::size_t most_inputs = 32;
inline constexpr std::size_t most_levels = 128;    ///< Of nesting in a formula.
inline constexpr std::size_t most_neurons = 1024;  ///< In one layer of a network.
}  // namespace corrections

struct CorrectionInput {
  std::string name;
  enum class Type : std::uint8_t { real, integer, text } type = Type::real;
  std::vector<std::string> texts;  ///< Those that the correction lists for a text input, sorted.
  bool has_default = false;        ///< The correction also has a value for texts that it does not list.
};

/// The value of one input: a number or a text, as the input's type says.
struct CorrectionArgument {
  double number = 0;
  std::string_view text;
};

/// Thrown when a correction has no value for its arguments. The message names the correction, the input and its value.
struct CorrectionError : UserError {
  using UserError::UserError;
};

/// A scale factor, or any other function that is looked up: one of a correctionlib file, or a table from a card.
class Correction {
 public:
  Correction(std::string name, std::vector<CorrectionInput> inputs, std::shared_ptr<const corrections::Node> root)
      : name_(std::move(name)), inputs_(std::move(inputs)), root_(std::move(root)) {}

  const std::string& name() const { return name_; }
  const std::vector<CorrectionInput>& inputs() const { return inputs_; }

  /// Takes one argument for each input. Undefined if any number among them is, even that of a text. It is thread-safe,
  /// and allocates nothing unless it throws CorrectionError.
  double evaluate(std::span<const CorrectionArgument> arguments) const;

  /// The same for up to `most_rows` rows, whose arguments follow one another. The rows go down the tree together, as
  /// each search for a bin would otherwise keep the processor waiting. An error does not tell the row.
  static constexpr std::size_t most_rows = 32;
  void evaluate(std::span<const CorrectionArgument> arguments, std::span<double> results) const;

 private:
  bool are_defined(std::span<const CorrectionArgument> arguments) const;

  std::string name_;
  std::vector<CorrectionInput> inputs_;
  std::shared_ptr<const corrections::Node> root_;
};

/// The corrections of a correctionlib file of schema 2, and then its compound corrections. The schema lets one of
/// each kind share a name. Throws a UserError that names `path` and the place in the JSON.
std::vector<std::shared_ptr<const Correction>> parse_corrections(const std::string& path, std::string_view json);

struct TableAxis {
  std::string name;
  std::vector<double> edges;  ///< Rising; the ends may be infinite. A bin holds its lower edge.
};

/// What a table gives outside its edges.
struct TableFlow {
  enum class Kind : std::uint8_t { error, clamp, wrap, value } kind = Kind::error;
  double value = 0;
};

/// The values run through the last axis fastest. Throws a UserError, to which the caller adds the place.
std::shared_ptr<const Correction> make_table(std::string name, std::vector<TableAxis> axes,
                                             const std::vector<double>& values, TableFlow flow = {});

}  // namespace cutflow::cards
