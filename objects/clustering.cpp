// Each pair of active clusters is watched by at least one of the two, which notes its best partner. Once that partner
// has gone, the noted measure is still a lower bound, so the search for a new one waits until it is the least of all
// (D. Muellner's "generic" algorithm, arXiv:1109.2378).
#include "cutflow/objects/clustering.hpp"

namespace cutflow::objects {

void Clustering::start(ObjectList objects, const KtAlgorithm& algorithm) {
  sifting_ = false;
  kt_ = algorithm;
  begin(objects);
}

void Clustering::start(ObjectList objects, const SiftAlgorithm& algorithm) {
  sifting_ = true;
  sift_ = algorithm;
  begin(objects);
}

void Clustering::begin(ObjectList objects) {
  tree_.clear();
  nodes_.clear();
  clusters_.clear();
  least_.clear();
  measures_.clear();
  for (const Object* object : objects) {
    if (!(object->p.e > 0)) continue;
    tree_.add(object);
    activate(object->p, object->eta, object->phi);
  }
  for (std::size_t place = 0; place < clusters_.size(); ++place) find_partner(place, place + 1);
}

void Clustering::activate(const FourVector& p, double eta, double phi) {
  // The floor keeps every measure finite for an object without pT.
  constexpr double floor = 1e-100;
  const double scale2 = std::max(floor, sifting_ ? p.e * p.e - p.pz * p.pz : p.pt2());
  const double weight = sifting_ || kt_.power > 0 ? scale2 : kt_.power < 0 ? 1 / scale2 : 1;
  if (!sifting_ && kt_.in_rapidity) eta = rapidity_of_momentum(p);
  const auto node = static_cast<Id>(nodes_.size());
  nodes_.push_back({.p = p, .place = static_cast<Id>(clusters_.size())});
  clusters_.push_back({p, std::clamp(eta, -eta_limit, eta_limit), principal_angle(phi), weight, node});
  least_.push_back(0);
}

void Clustering::deactivate(Id node) {
  const Id place = nodes_[node].place;
  nodes_[node].active = false;
  clusters_[place] = clusters_.back();
  least_[place] = least_.back();
  nodes_[clusters_[place].node].place = place;
  clusters_.pop_back();
  least_.pop_back();
}

/// Looks among the clusters from `first` on.
void Clustering::find_partner(std::size_t place, std::size_t first) {
  const Cluster self = clusters_[place];
  double least = std::numeric_limits<double>::infinity();
  Id partner = self.node;
  const auto scan = [&](const auto& measure) {
    for (std::size_t other = first; other < clusters_.size(); ++other) {
      const double value = measure(clusters_[other]);
      if (value < least && other != place) {
        least = value;
        partner = clusters_[other].node;
      }
    }
  };
  if (sifting_) {
    scan([&](const Cluster& other) { return 2 * dot(self.p, other.p) / (self.weight + other.weight); });
  } else {
    scan([&](const Cluster& other) {
      const double in_eta = self.eta - other.eta, apart = std::abs(self.phi - other.phi);
      const double in_phi = std::min(apart, 2 * std::numbers::pi - apart);
      return std::min(self.weight, other.weight) * (in_eta * in_eta + in_phi * in_phi);
    });
    const double beam = self.weight * (kt_.radius * kt_.radius);
    if (beam < least) {
      least = beam;
      partner = self.node;
    }
  }
  least_[place] = least;
  clusters_[place].partner = partner;
}

void Clustering::merge(Id a, Id b) {
  const FourVector p = nodes_[a].p + nodes_[b].p;
  deactivate(a);
  deactivate(b);
  tree_.join(a, b);
  const Object direction = sifting_ || clusters_.empty() ? Object{} : composite_of(p);
  activate(p, direction.eta, direction.phi);
  find_partner(clusters_.size() - 1, 0);
}

void Clustering::finish(Id node) {
  deactivate(node);
  nodes_[node].finished = true;
}

void Clustering::sift(Id a, Id b, double measure) {
  const double et2_a = clusters_[nodes_[a].place].weight, et2_b = clusters_[nodes_[b].place].weight;
  const double likeness = 4 * (et2_a / (et2_a + et2_b)) * (et2_b / (et2_a + et2_b));
  if (sift_.isolates && measure >= sift_.threshold) {
    finish(a);
    finish(b);
  } else if (sift_.drops && measure < sift_.threshold && likeness < sift_.slope * measure) {
    deactivate(et2_a < et2_b ? a : b);
  } else {
    merge(a, b);
  }
}

void Clustering::reduce_to(std::size_t count) {
  while (clusters_.size() > std::max<std::size_t>(count, 1)) {
    const auto place = static_cast<std::size_t>(std::ranges::min_element(least_) - least_.begin());
    const Id node = clusters_[place].node, partner = clusters_[place].partner;
    if (!nodes_[partner].active) {
      find_partner(place, 0);
      continue;
    }
    measures_.push_back(least_[place]);
    if (partner == node) {
      finish(node);
    } else if (sifting_) {
      sift(node, partner, least_[place]);
    } else {
      merge(node, partner);
    }
  }
}

Groups Clustering::jets() {
  return tree_.groups([&](Id node) { return nodes_[node].active || nodes_[node].finished; });
}

}  // namespace cutflow::objects
