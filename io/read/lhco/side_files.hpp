#pragma once

#include "cutflow/core/results/cross_section.hpp"

namespace cutflow {

/// For a file that has MadGraph's name, such as TAG_delphes_events.lhco.gz: the cross section after matching and
/// showering, from TAG_merged_xsecs.txt, summary.txt or TAG_pythia.log in the same folder, in that order.
std::optional<Declaration> cross_section_beside(const std::string& path);

}  // namespace cutflow
