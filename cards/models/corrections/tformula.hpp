#pragma once

#include "cutflow/cards/models/corrections/lookup.hpp"

namespace cutflow::cards::corrections {

/// The part of ROOT's TFormula that correctionlib reads, with correctionlib's meaning. That is not the meaning of a
/// card's formulas: a minus sign binds tighter than ^, and a comparison with an undefined value is 0.
class TFormula final : public Node {
 public:
  /// `variables` are the inputs that x, y, z and t stand for, as do x[0], x[1], and so on. Throws UserError.
  TFormula(std::string_view expression, std::span<const std::size_t> variables);

  /// Adds a set of parameters, or throws a UserError if they are too few.
  Content add_instance(std::span<const double> parameters);

  void step(const Lookup& lookup, Rows rows) const override;

  using Loop = void (*)(const double* a, const double* b, double* out, std::size_t count);

 private:
  class Parser;
  /// Computes one column. The last instruction gives the formula's value.
  struct Instruction {
    enum class Kind : std::uint8_t { number, input, parameter, call } kind;
    std::size_t first = 0, second = 0;  ///< The index of the input or parameter, or a call's earlier instructions.
    double number = 0;
    Loop loop = nullptr;
  };

  void evaluate(const Lookup& lookup, Rows rows, double* columns) const;

  std::vector<Instruction> instructions_;
  std::size_t parameter_count_ = 0, instance_count_ = 0;
  std::vector<double> parameters_;  ///< Instance after instance.
};

}  // namespace cutflow::cards::corrections
