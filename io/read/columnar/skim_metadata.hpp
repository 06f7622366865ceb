#pragma once

#include "cutflow/io/read/columnar/mapping.hpp"
#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/read/root/tree.hpp"

/// Reading a skim that cutflow has written.
namespace cutflow::columnar {

// Where a skim has its metadata: in a ROOT file the bytes of a branch, and in a Parquet file a key of the footer.
inline constexpr const char* skim_tree = "SkimMetadata";
inline constexpr const char* skim_branch = "json";
inline constexpr const char* skim_parquet_key = "cutflow.skim";
/// The column with what an event's random numbers rest on, where it has no run, block and number.
inline constexpr const char* skim_key_column = "skim_random_key";

/// Null if there are no texts. `file` is for messages.
std::shared_ptr<const root::SkimRecord> parse_skim_record(std::vector<std::string> texts, const std::string& file);
/// Null for a file that is no such skim.
std::shared_ptr<const root::SkimRecord> skim_record_in(const root::File& file);

/// The branches from which the sample list, or else the mapping, takes the sum of weights and the cross section.
root::SkimNormalisation named_normalisation(const Mapping& mapping, const ReadOptions& options);

/// Gives the events the weight that they had in their source, unless the user asks for another.
void take_weights_of_skim(const root::SkimRecord& record, const ReadOptions& options, Mapping& mapping);

/// Takes the place of find_generated_weight(). The metadata go into the description if they hold for this reading.
void describe_skim(const root::Tree& tree, const Mapping& mapping, const ReadOptions& options,
                   FileDescription& description);

}  // namespace cutflow::columnar
