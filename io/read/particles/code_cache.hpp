#pragma once

#include <array>
#include <utility>

namespace cutflow::particles {

/// Remembers what a function gives for PDG codes, since a batch has thousands of particles of a few dozen kinds.
template <class Function>
class CodeCache {
 public:
  explicit CodeCache(Function function) : function_(std::move(function)) { entries_.fill({0, function_(0)}); }

  auto operator()(int pdg) {
    auto& [code, value] = entries_[static_cast<unsigned>(pdg) * 2'654'435'761U >> (32 - bits)];
    if (code != pdg) value = function_(code = pdg);
    return value;
  }

 private:
  static constexpr unsigned bits = 9;

  Function function_;
  std::array<std::pair<int, std::invoke_result_t<Function, int>>, 1U << bits> entries_;
};

}  // namespace cutflow::particles
