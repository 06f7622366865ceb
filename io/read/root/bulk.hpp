#pragma once

#include <cstdint>
#include <span>

/// The loops that nearly every number of a file goes through, in the processor's widest vectors.
namespace cutflow::root::bulk {

/// From numbers of four bytes, as the file stores them.
void read_floats(const char* stored, std::span<double> values);
void read_integers(const char* stored, std::span<double> values);
void read_offsets(const char* stored, std::uint32_t origin, std::span<std::uint32_t> offsets);
/// From floats whose four bytes lie `stride` apart, the least significant first, as in an RNTuple's split pages.
void read_split_floats(const char* stored, std::size_t stride, std::span<double> values);

bool never_fall(std::span<const std::uint32_t> offsets);
/// No undefined value is within any bounds.
bool all_within(std::span<const double> values, double least, double most);

}  // namespace cutflow::root::bulk
