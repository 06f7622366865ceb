#pragma once

#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/read/root/storage.hpp"

namespace cutflow {

/// The events of a ROOT file: Delphes, NanoAOD, or a flat tree with a mapping.
std::unique_ptr<Reader> open_tree(std::shared_ptr<const root::Storage> storage, const ReadOptions& options);

/// The events of a table that no ROOT file holds: arrays in memory, or a Parquet or CSV file.
std::unique_ptr<Reader> open_columns(const root::Tree& tree, ReadOptions options);

}  // namespace cutflow
