#pragma once

#include "cutflow/cards/load.hpp"
#include "cutflow/core/results/rebin.hpp"

/// Parses parameters from the command line. A malformed one is a UsageError.
namespace cutflow {

/// The parts of a list between its marks, without the blanks around them. Empty ones count.
std::vector<std::string> fields_between(std::string_view list, char mark);

/// Parses texts such as "met_cut=150".
Settings parse_settings(std::span<const std::string> texts);

/// Parses texts such as "met_cut=100:400:25" and "mt_cut=100,140,200".
std::vector<cards::ScanAxis> parse_scan(std::span<const std::string> texts);

/// Parses texts such as "met=2", "met=100,140,200" and "met=100:400:50".
std::vector<Rebinning> parse_rebinnings(std::span<const std::string> texts);

}  // namespace cutflow
