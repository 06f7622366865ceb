#pragma once

#include "cutflow/core/graph/evaluator.hpp"

namespace cutflow::graph {

/// The body of a kernel that makes a new Object of each that its first input refers to. It calls
/// make(original, row, copy), which returns false if the row is to have no object. `copies` holds them for the batch.
template <class Make>
void copy_each(KernelContext& context, std::vector<Object>& copies, const Make& make) {
  const double* references = context.in(0);
  copies.resize(context.size());
  double* out = context.out();
  for (std::size_t row = 0; row < copies.size(); ++row) {
    const Object* original = context.evaluator.objects(references[row]);
    out[row] = original != nullptr && make(*original, row, copies[row]) ? reference_to(&copies[row]) : undefined;
  }
}

}  // namespace cutflow::graph
