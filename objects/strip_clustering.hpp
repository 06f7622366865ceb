#pragma once

#include <optional>

#include "cutflow/objects/groups.hpp"
#include "cutflow/objects/partner_simd.hpp"
#include "cutflow/objects/tournament.hpp"

namespace cutflow::objects {

/// A radius of rho / pT, but no less than this (D. Krohn, J. Thaler and L.-T. Wang, arXiv:0903.0392).
struct VariableRadius {
  double rho = 0, least = 0;
};

/// The kt family of jet algorithms as FastJet defines it: in rapidity and azimuth, with sums of four-momenta. Only
/// clusters within a radius of each other can merge, so each looks at its own strip of rapidity and the two beside it.
class StripClustering {
 public:
  /// The power is +1 for kt, 0 for Cambridge/Aachen and -1 for anti-kt. A variable radius is at most `radius`.
  StripClustering(int power, double radius, std::optional<VariableRadius> variable = std::nullopt)
      : power_(power), radius_(radius), variable_(variable) {}

  /// Every jet with at least this pT, hardest first.
  Groups inclusive(ObjectList objects, double least_pt);

  /// The clusters that have not joined the beam when `count` are left, or when the next d is above `d_cut`.
  Groups exclusive(ObjectList objects, std::size_t count, double d_cut, double least_pt);

 private:
  using Id = MergeTree::Id;
  /// The strips reach this far to either side.
  static constexpr double crowded_rapidity = 7;
  struct Node {
    FourVector p;
    double rapidity, phi, weight;
    Id entry;                 ///< In the tournament. A merged cluster takes over that of one of its parts.
    Id strip = 0, place = 0;  ///< Where it is among the points, while it is active.
    enum class State : std::uint8_t { active, merged, jet } state = State::active;
  };
  /// A step that a node proposes. The partner is the node itself for the beam.
  struct Proposal {
    Id node, partner;
  };

  void start(ObjectList objects);
  Node node_of(const FourVector& p, Id entry) const;
  void lay_strips();
  Id strip_of(double rapidity) const;
  void place(Id node, Id strip, Id at);
  void deactivate(Id node, Node::State state);
  double squared_radius_of(const FourVector& p) const;
  void propose(Id node, std::size_t end = SIZE_MAX);
  void merge(Id node, Id partner);
  void reduce(std::size_t count, double most_measure);
  Groups collect(Node::State state, double least_pt);

  int power_;
  double radius_;
  std::optional<VariableRadius> variable_;
  std::vector<Node> nodes_;
  std::size_t active_ = 0;
  PointColumns points_;           ///< Strip by strip. The first and last strips have no outer end.
  std::vector<Id> node_at_;       ///< For each point.
  std::vector<Id> strip_starts_;  ///< Among the points, with the end of the last strip.
  Id strips_ = 0;
  double strips_per_unit_ = 0;
  std::vector<Proposal> proposals_;  ///< By entry.
  Tournament measures_;              ///< R^2 times the d of each proposal.
  MergeTree tree_;
};

}  // namespace cutflow::objects
