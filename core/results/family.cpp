#include "cutflow/core/results/family.hpp"

#include <algorithm>
#include <numeric>

namespace cutflow::tables {
namespace {

double in_quadrature(std::span<const double> changes, double centre) {
  double squares = 0;
  for (const double change : changes) squares += (change - centre) * (change - centre);
  return std::sqrt(squares);
}

}  // namespace

std::vector<std::size_t> Family::places_of(const std::string& source, std::span<const Variation> others) const {
  if (others.size() != variations_.size() || source != source_) return {};
  std::vector<std::size_t> places;
  for (const Variation& other : others) {
    const auto is_the_same = [&](const Variation& own) { return own.weight == other.weight && own.role == other.role; };
    auto found = variations_.begin() + std::ssize(places);
    if (!is_the_same(*found)) {
      found = other.weight.empty() ? variations_.end() : std::ranges::find_if(variations_, is_the_same);
    }
    if (found == variations_.end()) return {};
    places.push_back(static_cast<std::size_t>(found - variations_.begin()));
  }
  return places;
}

Shift Family::shift() const {
  const Variation& first = variations_.front();
  if (first.kind == Variation::Kind::envelope) {
    return {source_, std::max(std::ranges::max(changes_), 0.0), std::min(std::ranges::min(changes_), 0.0)};
  }
  if (first.kind == Variation::Kind::rms) {
    const double size = in_quadrature(changes_, 0) / std::sqrt(static_cast<double>(changes_.size()));
    return {source_, size, -size};
  }
  if (first.is_of_a_set()) return pdf_shift();
  const double other = changes_.size() > 1 ? changes_[1] : -changes_[0];  // A lone variation is mirrored.
  return first.kind == Variation::Kind::up ? Shift{source_, changes_[0], other} : Shift{source_, other, changes_[0]};
}

std::vector<double> Family::direction() const {
  const Variation::Kind kind = variations_.front().kind;
  if (!variations_.front().is_of_a_set()) {
    const Shift pair = shift();
    return {pair.up == pair.down ? pair.up : pair.up - pair.down};
  }
  if (kind == Variation::Kind::envelope || kind == Variation::Kind::rms) return changes_;
  std::vector<double> members = changes_of(Variation::Role::member);
  const double centre = centre_of(members);
  for (double& change : members) change -= centre;
  return members;
}

double Family::centre_of(std::span<const double> members) const {
  if (variations_.front().kind == Variation::Kind::replicas && members.size() > 1)
    return std::accumulate(members.begin(), members.end(), 0.0) / static_cast<double>(members.size());
  const std::vector<double> central = changes_of(Variation::Role::central);
  return central.empty() ? 0 : central.front();
}

std::vector<double> Family::changes_of(Variation::Role role) const {
  std::vector<double> found;
  for (std::size_t i = 0; i < changes_.size(); ++i) {
    if (variations_[i].role == role) found.push_back(changes_[i]);
  }
  return found;
}

/// The formulas are (2.1) to (2.4) of G. Watt, arXiv:1106.5788, as LHAPDF's PDFSet::uncertainty applies them.
Shift Family::pdf_shift() const {
  const Variation::Kind kind = variations_.front().kind;
  const std::vector<double> members = changes_of(Variation::Role::member);
  const auto count = static_cast<double>(members.size());
  const double centre = centre_of(members);
  double rise = 0;
  double fall = 0;
  if (kind == Variation::Kind::asymmetric_hessian) {
    for (std::size_t i = 0; i + 1 < members.size(); i += 2) {
      rise = std::hypot(rise, std::max({members[i], members[i + 1], centre}) - centre);
      fall = std::hypot(fall, std::min({members[i], members[i + 1], centre}) - centre);
    }
  } else if (kind == Variation::Kind::hessian) {
    rise = in_quadrature(members, centre);
    fall = rise;
  } else if (members.size() > 1) {
    rise = in_quadrature(members, centre) / std::sqrt(count - 1);
    fall = rise;
  }
  double coupling_rise = 0;
  double coupling_fall = 0;
  for (const double change : changes_of(Variation::Role::alpha_s)) {
    coupling_rise = std::max(coupling_rise, change - centre);
    coupling_fall = std::min(coupling_fall, change - centre);
  }
  // The set need not be the one that made the events, so the nominal figure gets its relative error.
  const double scale = nominal_ * (nominal_ + centre) > 0 ? nominal_ / (nominal_ + centre) : 1;
  return {source_, scale * std::hypot(rise, coupling_rise), -scale * std::hypot(fall, coupling_fall)};
}

}  // namespace cutflow::tables
