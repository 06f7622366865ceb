#pragma once

#include <span>
#include <string>
#include <vector>

namespace cutflow {

/// A channel of an experiment's likelihood, and the regions that give its bins their signal.
struct WorkspaceChannel {
  std::string name;
  std::vector<std::string> regions;

  bool operator==(const WorkspaceChannel&) const = default;
};

/// A fit over several regions, as a card asks for it. It holds the contents of its files, so a result needs none.
struct Fit {
  std::string name;
  std::vector<std::string> regions;  ///< In the order of the matrix.
  std::vector<double> matrix;        ///< The covariance, row by row. Empty if the regions' own errors are used.
  bool is_correlation = false;       ///< The matrix holds correlations, which the regions' own errors scale.

  /// The JSON text of a pyhf workspace. If there is one, pyhf does the fit, and we only supply the signal.
  std::string workspace;
  std::vector<WorkspaceChannel> channels;
  std::vector<std::string> removed;  ///< The workspace's channels that are not fitted, such as validation regions.

  bool operator==(const Fit&) const = default;
};

/// What regions are chosen for. A fit must not count an event twice, so its patterns match less.
enum class RegionUse : std::uint8_t { fit, show };

/// The indices of the names that a word selects: the name itself, or else the bins WORD_1, WORD_2, ... of a binned
/// region, or else all that match it as a pattern with *, ? and [...]. Only to show them does a pattern match "main",
/// or the name of a binned region.
std::vector<std::size_t> regions_matching(const std::string& word, std::span<const std::string> names,
                                          RegionUse use = RegionUse::fit);

}  // namespace cutflow
