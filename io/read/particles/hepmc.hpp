#pragma once

#include "cutflow/io/read/particles/record.hpp"

/// HepMC's text formats: IO_GenEvent of version 2, and Asciiv3 of version 3.
namespace cutflow::particles {

bool starts_hepmc_event(std::string_view line);
void parse_hepmc(const Parsing& parsing);

}  // namespace cutflow::particles
