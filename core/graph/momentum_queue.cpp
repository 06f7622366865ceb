#include "cutflow/core/graph/momentum_queue.hpp"

#include "cutflow/core/graph/simd.hpp"

namespace cutflow::graph {

void MomentumQueue::finish() {
  if (count_ == 0) return;
  simd::to_cartesian(pt_.data(), eta_.data(), phi_.data(), mass_.data(), count_);
  const Column &e = pt_, &px = eta_, &py = phi_, &pz = mass_;
  for (std::size_t i = 0; i < count_; ++i) *waiting_[i] = {e[i], px[i], py[i], pz[i]};
  count_ = 0;
}

}  // namespace cutflow::graph
