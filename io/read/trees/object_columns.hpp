#pragma once

#include "cutflow/core/arena.hpp"
#include "cutflow/io/read/trees/entries.hpp"

namespace cutflow::trees {

/// Where each field's values are. Null for what is not read.
using Fields = ByField<const double*>;

/// The objects of one source in sound entries, as the file has them. Both entries and objects count from `first`.
class ObjectColumns {
 public:
  ObjectColumns(const Source& source, const Entries& entries, std::size_t first);

  /// The first object of an entry, which may be one past the last entry.
  std::uint32_t start(std::size_t entry) const { return starts_[entry] - starts_[0]; }
  /// Short of the next start, where arrays are padded.
  std::uint32_t end(std::size_t entry) const {
    return used_ == nullptr ? start(entry + 1) : start(entry) + static_cast<std::uint32_t>(used_[entry]);
  }
  bool padded() const { return used_ != nullptr; }

  /// Whether the mapping selects it, and the card may have a use for it.
  bool wanted(std::size_t index) const {
    const double* selector = fields_[Field::selector];
    if (selector != nullptr && !source_.rules.selection.keeps(selector[index])) return false;
    if (!bounded_) return true;
    // Without a branch, since about half of all objects fail.
    const double abs_eta = std::min(std::abs(fields_[Field::eta][index]), eta_limit);
    return (static_cast<int>(fields_[Field::pt][index] >= acceptance_.least_pt) &
            static_cast<int>(abs_eta <= acceptance_.most_abs_eta)) != 0;
  }

  void make(std::size_t index, Object& object, Arena<double>& auxiliary);

 private:
  const Source& source_;
  const std::uint32_t* starts_;
  const double* used_;
  Fields fields_{};
  std::vector<const double*> extras_;
  std::vector<double> scratch_;
  Acceptance acceptance_;
  bool converts_, bounded_;
};

}  // namespace cutflow::trees
