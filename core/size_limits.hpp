#pragma once

#include <cstddef>

/// Bounds on input, far above real use, so that a damaged file is refused before it exhausts memory or time.
namespace cutflow::size_limits {

inline constexpr std::size_t line_bytes = 1 << 20;
inline constexpr std::size_t event_bytes = 32 << 20;  ///< Of text, from one event's first row to the next one's.
inline constexpr std::size_t objects_per_event = 100'000;
inline constexpr std::size_t auxiliary_columns = 100;
inline constexpr std::size_t padded_objects = 100;
inline constexpr std::size_t card_bytes = 1 << 20;  ///< Also of a sample list and of a tree mapping.
inline constexpr std::size_t cuts = 1000;
inline constexpr std::size_t regions = 5000;          ///< Each search bin counts as a region.
inline constexpr std::size_t region_steps = 200'000;  ///< The main steps count once for each region.
inline constexpr std::size_t included_files = 100;
inline constexpr std::size_t nested_loops = 4;
inline constexpr std::size_t combined_objects = 8;
inline constexpr double candidates = 1e7;             ///< Of one `combine`, in one event.
inline constexpr double loop_turns = 1e8;             ///< Of loops within each other, in one event.
inline constexpr std::size_t relatives = 50'000'000;  ///< In the lists of one `ancestors` or the like, in one batch.
inline constexpr std::size_t operations = 1'000'000;  ///< Bound nodes or graph nodes, over all variations.
inline constexpr std::size_t variations = 2000;
inline constexpr std::size_t scan_points = 10'000;
inline constexpr std::size_t varied_steps = 2'000'000;  ///< Over all regions, variations and points.
inline constexpr std::size_t definitions = 20'000;
inline constexpr std::size_t card_values = 100'000;     ///< In an AEACuS card, with every span of indices expanded.
inline constexpr std::size_t waiting_definitions = 50;  ///< In a chain, each of which refers to a later one.
inline constexpr std::size_t nested_calls = 20;         ///< Of a card's functions.
inline constexpr std::size_t formula_height = 400;      ///< The depth of a formula with the card's functions inlined.
/// How deep the passes follow named values in a formula. Beyond this, a named value counts as a plain column.
inline constexpr std::size_t inlined_depth = 100;
inline constexpr std::size_t expression_depth = 100;
inline constexpr std::size_t expression_terms = 2000;
inline constexpr std::size_t yaml_depth = 32;
inline constexpr std::size_t yaml_nodes = 200'000;  ///< With every alias expanded.
inline constexpr std::size_t histogram_bins = 10'000;
inline constexpr std::size_t total_bins = 1'000'000;         ///< Over all histograms and regions.
inline constexpr std::size_t root_record_bytes = 512 << 20;  ///< Of one basket or one tree's description, unpacked.
inline constexpr std::size_t root_keys = 1'000'000;          ///< Objects in all the directories of a ROOT file.
inline constexpr std::size_t root_members = 4'000'000;       ///< In one tree's description: about 60 for a branch.
inline constexpr std::size_t root_depth = 100;               ///< Of directories, and of objects within objects.
inline constexpr std::size_t root_name_bytes = 4096;         ///< Of the path of a tree or a branch.
inline constexpr std::size_t root_batch_values = 4 << 20;    ///< Of one branch, in one batch of events.
inline constexpr std::size_t shards = 100'000;
inline constexpr std::size_t result_bytes = 1 << 30;  ///< Of one sample in JSON, or one block of a compact result.
inline constexpr std::size_t json_depth = 32;
/// The largest weight or momentum. Squares and sums of such numbers cannot overflow.
inline constexpr double magnitude = 1e100;

}  // namespace cutflow::size_limits
