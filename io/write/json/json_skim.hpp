#pragma once

#include "cutflow/core/results/result.hpp"
#include "cutflow/io/read/root/skim_record.hpp"

/// The metadata of a ROOT or Parquet skim.
namespace cutflow {

/// `source` has the origins and the sums of the skim.
std::string skim_metadata(const root::SkimRecord& record, const FileResult& source, double sum_of_weights,
                          const std::string& card_text);

/// Gives the result of reading a skim its origins and sums. `name` is for messages.
void add_skim_origins(const root::SkimRecord& record, const std::string& name, FileResult& file);

}  // namespace cutflow
