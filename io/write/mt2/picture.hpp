#pragma once

#include <string>
#include <string_view>

#include "cutflow/cuts/mt2/solver/mt2.hpp"

namespace cutflow::mt2 {

/// An SVG picture of both legs' regions at several trial masses, with the point of first contact.
std::string picture(const Problem& problem, const Details& details, std::string_view title);

}  // namespace cutflow::mt2
