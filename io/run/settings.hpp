#pragma once

#include "cutflow/cards/load.hpp"

/// Parameters as users write them. A fault is a UsageError.
namespace cutflow {

/// From texts such as "met_cut=150".
Settings parse_settings(std::span<const std::string> texts);

/// From texts such as "met_cut=100:400:25" and "mt_cut=100,140,200".
std::vector<cards::ScanAxis> parse_scan(std::span<const std::string> texts);

}  // namespace cutflow
