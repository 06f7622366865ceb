#pragma once

#include "cutflow/core/counting/skimmed.hpp"
#include "cutflow/io/write/skim/skim_file.hpp"

/// A file without columns, such as LHCO or HepMC, gives a skim its built-in objects, under the names of NanoAOD.
namespace cutflow {

/// What the patterns of the section `skim` choose of those columns.
columnar::SkimSource object_source(const cards::SkimDefinition& skim, bool is_weighted);

/// Returns the place in the layout of each column that there could be, or SIZE_MAX if it is not chosen.
std::vector<std::size_t> add_object_columns(const cards::SkimDefinition& skim, SkimLayout& layout);

void fill_object_columns(const EventBatch& input, const Skimmed& skimmed, std::span<const std::size_t> places,
                         SkimBatch& batch);

}  // namespace cutflow
