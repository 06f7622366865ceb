#pragma once

#include "cutflow/core/results/systematics.hpp"

namespace cutflow::tables {

/// The variations of one source, summed over the samples that have the same ones and so can be matched one by one.
class Family {
 public:
  Family(std::string source, std::span<const Variation> variations)
      : source_(std::move(source)), variations_(variations), changes_(variations.size()) {}

  /// The index in this family of each of a sample's variations. Empty if they are not the same weights.
  std::vector<std::size_t> places_of(const std::string& source, std::span<const Variation> others) const;

  void add_nominal(double amount) { nominal_ += amount; }
  void add_change(std::size_t place, double change) { changes_[place] += change; }

  /// Without its direction.
  Shift shift() const;
  std::vector<double> direction() const;

 private:
  /// The change about which the members of a PDF set scatter.
  double centre_of(std::span<const double> members) const;
  std::vector<double> changes_of(Variation::Role role) const;
  Shift pdf_shift() const;

  std::string source_;
  std::span<const Variation> variations_;
  std::vector<double> changes_;
  double nominal_ = 0;
};

}  // namespace cutflow::tables
