#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {

bool is_a_scan(const Entry& entry) { return entry.gives("split") && !entry.node->at("split").is_mapping(); }

}  // namespace cutflow::sample_list
