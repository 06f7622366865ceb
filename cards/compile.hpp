#pragma once

#include "cutflow/cards/analyse/labels.hpp"
#include "cutflow/cards/bind/context.hpp"
#include "cutflow/core/pipeline.hpp"
#include "cutflow/core/trace/probes.hpp"

namespace cutflow::cards {

using analyse::Meaning;

struct Compilation {
  Pipeline pipeline;
  std::vector<Meaning> lists, values;
  bool needs_file = false;        ///< It rests on names that only a file can have, so it holds for files of one Schema.
  bool adapts_to_file = false;    ///< It can do without a Schema, but a file's columns may change it.
  std::set<std::string> lacking;  ///< The names that the file lacks, and for which a default stands in.
  trace::Probes probes;           ///< With CompileOptions::traces.
  bool asks_if_data = false;      ///< It uses the built-in `is_data`.
};

/// Runs the passes over a card: it binds its names, lints and labels the bound tree, and lowers that to a graph. Errors
/// go to the diagnostics, which then throw them. With an `earlier` card for the same file, the graph and the requests
/// to the reader go on from that one's, so that the two can share a pass: see Pipelines.
Compilation compile(const Card& card, const Registry& registry, Diagnostics& diagnostics, const CompileOptions& options,
                    const Compilation* earlier = nullptr);

}  // namespace cutflow::cards
