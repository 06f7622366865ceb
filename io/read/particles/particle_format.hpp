#pragma once

#include "cutflow/io/read/text/text_reader.hpp"

namespace cutflow::particles {

/// Null unless the text is LHE or HepMC. It consumes nothing.
std::shared_ptr<const TextFormat> format_of(ByteSource& text, const ReadOptions& options);

/// The names of the weights at the start of an LHE or HepMC file.
std::vector<std::string> weight_names_of(const std::string& path);

}  // namespace cutflow::particles
