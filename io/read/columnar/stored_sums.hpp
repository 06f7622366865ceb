#pragma once

#include "cutflow/io/read/root/tree.hpp"

/// Reads figures of the whole sample, such as sums of weights, from branches and histograms.
namespace cutflow::columnar {

/// The value of a branch that has one and the same number in its first, middle and last entry. Otherwise absent.
std::optional<double> constant_in(const root::Tree& tree, const std::string& branch);

/// The sum of all values of a branch, over all entries.
double total_of(const root::Tree& tree, const std::string& branch);

/// The contents of a TH1D, TH1F or TH1I, as ROOT counts them: the underflow is bin 0. Empty for any other class.
std::vector<double> bins_of(const root::File& file, const root::Key& key);

/// The one number that a branch has in every entry, all of which it reads. Throws a UserError that names the first
/// entry with another. The tree must have an entry.
double checked_constant(const root::Tree& tree, const std::string& branch);

}  // namespace cutflow::columnar
