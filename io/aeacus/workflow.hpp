#pragma once

#include "cutflow/io/aeacus/normalisation.hpp"
#include "cutflow/io/run/job.hpp"

namespace cutflow::aeacus {

/// What aeacus.pl takes from its command line, after the card. Empty means not given.
struct Request {
  std::string file, prefix, output_folder;
  GivenCrossSection cross_section;
  std::size_t threads = 1;
  bool allow_external = false, force = false;
};

/// Finds and merges the event files, writes a .cut file for each, and filters the channels.
void run_workflow(const LoadedCard& card, const Request& request, const Registry& registry);

}  // namespace cutflow::aeacus
