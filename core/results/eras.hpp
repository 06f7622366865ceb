#pragma once

#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// In 1/pb.
double total_luminosity(std::span<const Era> eras);

/// Adds the eras that are new, and keeps all in the order of their names. Throws a UserError if one name has two
/// luminosities.
void add_eras(std::vector<Era>& eras, std::span<const Era> more);

/// The eras that some sample stands for.
std::vector<Era> eras_of(std::span<const Sample> samples);
std::vector<Era> eras_of(const Result& result);

/// Gives "ttbar" for ttbar_2018, and nothing for a name that does not end in its era.
std::string implied_group_of(const Sample& sample);

std::vector<std::string> names_of(std::span<const Era> eras);

/// The luminosity of the data, if the result knows it: that of its eras, or else the card's.
std::optional<double> recorded_luminosity(const Result& result);
/// The luminosity at which the counts of the regions hold: the card's if it gives counts, and else that of the data.
std::optional<double> counted_luminosity(const Result& result);

/// Whether two luminosities agree but for rounding.
inline bool is_same_luminosity(double a, double b) { return std::abs(a / b - 1) <= 1e-9; }

}  // namespace cutflow
