#pragma once

#include "cutflow/core/arguments.hpp"
#include "cutflow/objects/strip_clustering.hpp"

namespace cutflow::objects {

/// A ListStep that clusters a list together with ghosts: objects whose momenta are scaled to almost nothing, so that
/// each ends up in a jet without changing it (M. Cacciari and G. Salam, arXiv:0707.1378). It sets Object::ghosts.
class GhostAssociation {
 public:
  GhostAssociation(StripClustering clustering, ObjectSource ghosts, double least_pt)
      : clustering_(std::move(clustering)), source_(std::move(ghosts)), least_pt_(least_pt) {}

  void operator()(const Event& event, ObjectVector& objects);

 private:
  StripClustering clustering_;
  ObjectSource source_;
  double least_pt_;
  std::vector<Object> scaled_;
  ObjectVector inputs_, caught_;
};

}  // namespace cutflow::objects
