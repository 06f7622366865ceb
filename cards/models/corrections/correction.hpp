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
struct Tree;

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

/// The values of one input, row by row.
struct CorrectionColumn {
  const double* numbers = nullptr;          ///< For a text input, these only tell which rows are undefined.
  const std::string_view* texts = nullptr;  ///< Only for a text input.
};

/// A row for which a correction has no value.
struct CorrectionFailure {
  std::size_t row = 0;
  std::string message;  ///< Names the correction, the input and its value.
};

/// A scale factor, or any other function that is looked up: one of a correctionlib file, or a table from a card.
class Correction {
 public:
  static constexpr std::size_t most_rows = 256;

  Correction(std::string name, std::vector<CorrectionInput> inputs, std::shared_ptr<const corrections::Tree> tree)
      : name_(std::move(name)), inputs_(std::move(inputs)), tree_(std::move(tree)) {}

  const std::string& name() const { return name_; }
  const std::vector<CorrectionInput>& inputs() const { return inputs_; }
  const corrections::Tree& tree() const { return *tree_; }

  /// Takes a column for each input, and gives up to `most_rows` results. A result is undefined if any of its inputs is,
  /// or if its row is among the failures, which are returned in order. It is thread-safe.
  std::vector<CorrectionFailure> evaluate(std::span<const CorrectionColumn> columns, std::span<double> results) const;

 private:
  std::string name_;
  std::vector<CorrectionInput> inputs_;
  std::shared_ptr<const corrections::Tree> tree_;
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
