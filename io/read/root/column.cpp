#include "cutflow/io/read/root/column.hpp"

#include <fmt/format.h>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::root {

Column::Column(const Tree& tree, const Leaf& leaf) : name_(leaf.name) {
  if (!leaf.shape) {
    throw UserError(fmt::format("{}: {} {} holds {}, not plain numbers", tree.storage()->name(),
                                leaf.table->format() == "TTree" ? "branch" : "field", text::quoted(name_),
                                text::quoted(leaf.holds)));
  }
  shape_ = *leaf.shape;
  stored_ = leaf.table->open(leaf);
}

void StoredColumn::check_size(std::uint64_t first, std::uint64_t end, std::uint64_t values) const {
  if (values <= size_limits::root_batch_values) return;
  throw BadFile(fmt::format("{}: entries {} to {} hold more than {} values, which is the limit", place_, first, end - 1,
                            size_limits::root_batch_values));
}

}  // namespace cutflow::root
