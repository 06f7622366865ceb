#pragma once

#include "cutflow/io/read/particles/record.hpp"

/// The Les Houches event file, in versions 1 to 3: hep-ph/0609017 and arXiv:1405.1067.
namespace cutflow::particles {

bool starts_lhe_event(std::string_view line);
std::uint64_t count_lhe_events(std::string_view text);
void parse_lhe(const Parsing& parsing);

}  // namespace cutflow::particles
