// A new cluster proposes its best step among those that exist. If its partner goes first, the old measure is still a
// lower bound, so it looks again only when that bound is the least of all: see clustering.cpp.
#include "cutflow/objects/strip_clustering.hpp"

#include <numeric>

namespace cutflow::objects {

StripClustering::Node StripClustering::node_of(const FourVector& p, Id entry) const {
  // The floor keeps everything finite for a particle along the beam, which is then far from all that have pT.
  const double pt2 = std::max(p.pt2(), 1e-100), mass2 = std::max(0.0, (p.e + p.pz) * (p.e - p.pz) - p.pt2());
  const double forward = p.e + std::abs(p.pz);
  const double weight = power_ > 0 ? pt2 : power_ < 0 ? 1 / pt2 : 1;
  return {p, std::copysign(0.5 * std::log(forward * forward / (pt2 + mass2)), p.pz), std::atan2(p.py, p.px), weight,
          entry};
}

void StripClustering::start(ObjectList objects) {
  nodes_.clear();
  tree_.clear();
  for (const Object* object : objects) {
    if (object->p.e > 0) nodes_.push_back(node_of(object->p, tree_.add(object)));
  }
  active_ = nodes_.size();
  proposals_.resize(active_);
  measures_.start(active_);
  lay_strips();
  // It is enough that one of each pair looks at the other.
  for (std::size_t at = 0; at < active_; ++at) propose(node_at_[at], at);
}

/// Sorts the active nodes into strips, which are wider than the radius, and no more numerous than the nodes.
void StripClustering::lay_strips() {
  const double width = std::max(1.0001 * radius_, 2 * crowded_rapidity / static_cast<double>(active_ + 1));
  strips_per_unit_ = 1 / width;
  strips_ = static_cast<Id>(2 * crowded_rapidity / width) + 1;

  // A counting sort. The counts stand two places on, so that placing the nodes leaves the starts behind.
  strip_starts_.assign(strips_ + 2, 0);
  for (Node& node : nodes_) {
    if (node.state != Node::State::active) continue;
    node.strip = strip_of(node.rapidity);
    ++strip_starts_[node.strip + 2];
  }
  std::partial_sum(strip_starts_.begin(), strip_starts_.end(), strip_starts_.begin());
  points_.rapidity.assign(active_ + PointColumns::block, HUGE_VAL);
  points_.phi.resize(points_.rapidity.size());
  points_.weight.resize(points_.rapidity.size());
  node_at_.resize(active_);
  for (Id node = 0; node < nodes_.size(); ++node) {
    const Id strip = nodes_[node].strip;
    if (nodes_[node].state == Node::State::active) place(node, strip, strip_starts_[strip + 1]++);
  }
}

StripClustering::Id StripClustering::strip_of(double rapidity) const {
  const double at = (rapidity + crowded_rapidity) * strips_per_unit_;
  return at > 0 ? static_cast<Id>(std::min(at, static_cast<double>(strips_ - 1))) : 0;
}

void StripClustering::place(Id node, Id strip, Id at) {
  nodes_[node].strip = strip;
  nodes_[node].place = at;
  node_at_[at] = node;
  points_.rapidity[at] = nodes_[node].rapidity;
  points_.phi[at] = nodes_[node].phi;
  points_.weight[at] = nodes_[node].weight;
}

void StripClustering::deactivate(Id node, Node::State state) {
  points_.rapidity[nodes_[node].place] = HUGE_VAL;
  nodes_[node].state = state;
  --active_;
}

double StripClustering::squared_radius_of(const FourVector& p) const {
  const double radius = variable_ ? std::clamp(variable_->rho / p.pt(), variable_->least, radius_) : radius_;
  return radius * radius;
}

/// Looks at the points before `end`.
void StripClustering::propose(Id node, std::size_t end) {
  const Node& self = nodes_[node];
  const std::size_t begin = strip_starts_[std::max<Id>(self.strip, 1) - 1];
  end = std::min<std::size_t>(end, strip_starts_[std::min(self.strip + 2, strips_)]);
  const Partner best =
      best_partner(points_, self.place, begin, end, radius_ * radius_, self.weight * squared_radius_of(self.p));
  proposals_[self.entry] = {node, node_at_[best.place]};
  measures_.set(self.entry, best.measure);
}

void StripClustering::merge(Id node, Id partner) {
  deactivate(node, Node::State::merged);
  deactivate(partner, Node::State::merged);
  measures_.remove(nodes_[partner].entry);
  const FourVector sum = nodes_[node].p + nodes_[partner].p;
  const Id both = tree_.join(node, partner);
  nodes_.push_back(node_of(sum, nodes_[node].entry));
  ++active_;
  // The sum lies between its parts in rapidity, unless one is spacelike, so it can take the place of one of them.
  const Id strip = strip_of(nodes_[both].rapidity);
  const Node& part = nodes_[nodes_[node].strip == strip ? node : partner];
  const bool has_many_gaps = 2 * active_ + 32 < node_at_.size();
  if (part.strip != strip || has_many_gaps) {
    lay_strips();
  } else {
    place(both, strip, part.place);
  }
  propose(both);
}

void StripClustering::reduce(std::size_t count, double most_measure) {
  while (active_ > count && measures_.least_value() <= most_measure) {
    const auto [node, partner] = proposals_[measures_.least_entry()];
    if (partner == node) {
      deactivate(node, Node::State::jet);
      measures_.remove(nodes_[node].entry);
    } else if (nodes_[partner].state != Node::State::active) {
      propose(node);
    } else {
      merge(node, partner);
    }
  }
}

Groups StripClustering::collect(Node::State state, double least_pt) {
  return tree_.groups(
      [&](Id node) { return nodes_[node].state == state && nodes_[node].p.pt2() >= least_pt * least_pt; });
}

Groups StripClustering::inclusive(ObjectList objects, double least_pt) {
  start(objects);
  reduce(0, HUGE_VAL);
  return collect(Node::State::jet, least_pt);
}

Groups StripClustering::exclusive(ObjectList objects, std::size_t count, double d_cut, double least_pt) {
  start(objects);
  // Under Cambridge/Aachen all clusters are equally near the beam. They stay, and the softest are dropped below.
  const double radius2 = radius_ * radius_, below_beam = power_ == 0 ? std::nextafter(radius2, 0.0) : HUGE_VAL;
  reduce(count, std::min(d_cut * radius2, below_beam));
  const Groups jets = collect(Node::State::active, least_pt);
  return count > 0 && jets.size() > count ? jets.first(count) : jets;
}

}  // namespace cutflow::objects
