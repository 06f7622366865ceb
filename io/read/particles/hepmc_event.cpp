#include "cutflow/io/read/particles/hepmc_event.hpp"

#include <fmt/format.h>

#include <climits>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/lhco/scanner.hpp"

namespace cutflow::particles {
namespace {

Position position_in(Row& row) {
  Position position{};
  for (double& length : position) length = row.number("a coordinate of the vertex");
  return position;
}

/// In version 3, a line may end with @ and a position.
std::optional<Position> position_after_mark(std::string_view line) {
  const std::size_t mark = line.find('@');
  if (mark == line.npos) return std::nullopt;
  Row row(line.substr(mark + 1));
  return position_in(row);
}

}  // namespace

void HepmcEvent::open(Row& row, int version) {
  version_ = version;
  record_.clear();
  estimates_.clear();
  graph_.clear();
  position_ = {};
  mm_per_unit_ = 1;
  units_per_gev_ = 0;
  vertices_ = orphans_left_ = particles_left_ = 0;
  record_.number = static_cast<std::uint64_t>(std::max(0LL, row.whole("the event number", LLONG_MIN, LLONG_MAX)));
  if (version == 3) {
    row.whole("the count of vertices", 0);
    announced_ = row.whole("the count of particles", 0, most_particles);
    record_.particles.reserve(std::min(announced_, 1LL << 14));  // The count may be damaged.
    if (structure_ == Structure::positions) position_ = position_after_mark(row.rest()).value_or(Position());
    return;
  }
  row.number("the count of interactions");
  record_.scale = row.number("the scale");
  record_.alpha_qcd = row.number("alpha QCD");
  record_.alpha_qed = row.number("alpha QED");
  record_.process = row.number("the process");
  row.number("the signal vertex");
  announced_ = row.whole("the count of vertices", 0, most_particles);
  for (int i = 0; i < 2; ++i) row.number("a beam");
  for (long long left = row.whole("the count of random states", 0); left > 0; --left) row.number("a random state");
  for (long long left = row.whole("the count of weights", 0); left > 0; --left) read_weight(row);
  row.finish();
}

void HepmcEvent::read(std::string_view key, Row& row) {
  switch (key.size() == 1 ? key[0] : '?') {
    case 'V':
      return read_vertex(row);
    case 'A':
      return read_attribute(row);
    case 'C':
      return read_estimates(row);
    case 'U':
      return read_units(row);
    case 'W':
      if (!record_.weights.empty())
        throw Damage("the event has weights already; is the line 'E' of the next one lost?");
      while (!row.ended()) read_weight(row);
      return;
    case 'F':  // Parton densities, heavy ions, and tools.
    case 'H':
    case 'T':
      return;
    default:
      throw Damage(fmt::format("no line of a HepMC {} event starts with {}", version_, text::quoted(key)));
  }
}

void HepmcEvent::read_weight(Row& row) {
  if (record_.weights.size() == most_weights)
    throw Damage(fmt::format("the event is past the limit of {} weights", most_weights));
  record_.weights.push_back(row.number("a weight"));
}

void HepmcEvent::check_vertex_is_whole() const {
  if (particles_left_ > 0)
    throw Damage(fmt::format("vertex {} lacks {} of its particles; is it cut off?", vertex_, particles_left_));
}

void HepmcEvent::read_units(Row& row) {
  const std::string unit = text::upper(row.word());
  if (unit != "GEV" && unit != "MEV") throw Damage(fmt::format("the unit is {}, not GEV or MEV", text::quoted(unit)));
  units_per_gev_ = unit == "GEV" ? 1 : 1000;
  if (structure_ < Structure::positions) return;
  const std::string length = text::upper(row.word());
  if (length != "MM" && length != "CM")
    throw Damage(fmt::format("the unit of length is {}, not MM or CM", text::quoted(length)));
  mm_per_unit_ = length == "MM" ? 1 : 10;
}

void HepmcEvent::read_vertex(Row& row) {
  if (version_ == 2) {
    check_vertex_is_whole();
    ++vertices_;
    vertex_ = row.code("the vertex");
    row.number("a column of the vertex");
    const Position position = position_in(row);
    if (structure_ == Structure::positions) graph_.place(-std::abs(vertex_), position);
    orphans_left_ = row.whole("the count of incoming particles", 0);
    particles_left_ = orphans_left_ + row.whole("the count of outgoing particles", 0);
    return;
  }
  const int vertex = -std::abs(row.code("the vertex"));
  if (structure_ == Structure::none) return;
  std::string_view list = row.rest();
  if (const auto position = structure_ == Structure::positions ? position_after_mark(list) : std::nullopt)
    graph_.place(vertex, *position);
  const std::size_t start = list.find('['), end = list.find(']');
  if (start > end || end == list.npos) throw Damage("the vertex has no list of incoming particles");
  for (list = list.substr(start + 1, end - start - 1); !text::trim(list).empty();) {
    const std::string_view item = list.substr(0, list.find(','));
    Row number(item, lhco::text_padding);
    graph_.enter(vertex, static_cast<int>(number.whole("an incoming particle", 1, announced_)) - 1);
    list.remove_prefix(std::min(list.size(), item.size() + 1));
  }
}

void HepmcEvent::read_particle(Row& row) {
  const auto place = static_cast<int>(record_.particles.size());
  if (record_.particles.size() == most_particles)
    throw Damage(fmt::format("the event is past the limit of {} particles", most_particles));
  if (version_ == 2 && particles_left_-- == 0) throw Damage("the vertex has more particles than it counts");
  const int own = row.code("the particle's number");
  if (version_ == 3 && own != place + 1)
    throw Damage(fmt::format("particle {} stands where {} is due", own, place + 1));
  const int origin = version_ == 3         ? static_cast<int>(row.whole("the parent", -INT_MAX, announced_))
                     : orphans_left_-- > 0 ? 0
                                           : -std::abs(vertex_);
  Particle& particle = record_.particles.emplace_back();
  particle.pdg = row.code("the PDG code");
  particle.p.px = row.finite("px");
  particle.p.py = row.finite("py");
  particle.p.pz = row.finite("pz");
  particle.p.e = row.finite("the energy");
  particle.mass = row.number("the mass");
  particle.status = row.code("the status");
  if (structure_ != Structure::none && origin != 0) particle.vertex = graph_.index_of(origin);
  if (version_ == 3) return row.finish();
  for (int i = 0; i < 2; ++i) row.number("the polarisation");
  const int end = row.code("the end vertex");
  row.whole("the count of colour flows", 0);
  if (structure_ != Structure::none && end != 0) graph_.enter(-std::abs(end), place);
}

void HepmcEvent::read_attribute(Row& row) {
  if (row.word() != "0") return;  // Any other id marks an attribute of a particle or a vertex.
  const std::string_view name = row.word();
  if (name == "GenCrossSection") return read_estimates(row);
  double* value = name == "alphaQCD"            ? &record_.alpha_qcd
                  : name == "alphaQED"          ? &record_.alpha_qed
                  : name == "event_scale"       ? &record_.scale
                  : name == "signal_process_id" ? &record_.process
                                                : nullptr;
  if (value != nullptr) *value = text::number(row.word()).value_or(undefined);
}

/// Reads the cross sections: the first is followed by two counts of events, and perhaps by one for each further weight.
void HepmcEvent::read_estimates(Row& row) {
  estimates_.clear();
  do {
    const double pb = row.number("the cross section");
    estimates_.emplace_back(pb, row.ended() ? undefined : row.number("its error"));
    for (int i = 0; i < 2 && estimates_.size() == 1; ++i) {
      record_.counts_attempts = text::number(row.word()) > 0;
    }
  } while (!row.ended());
}

std::optional<std::pair<double, double>> HepmcEvent::estimate(std::size_t weight) const {
  if (estimates_.empty()) return std::nullopt;
  return estimates_[weight < estimates_.size() ? weight : 0];
}

Record& HepmcEvent::close() {
  check_vertex_is_whole();
  const long long found = version_ == 2 ? vertices_ : static_cast<long long>(record_.particles.size());
  if (found != announced_) {
    throw Damage(fmt::format("the event counts {} {}, but has {}; is it cut off?", announced_,
                             version_ == 2 ? "vertices" : "particles", found));
  }
  if (structure_ >= Structure::ancestry) graph_.link(record_);
  if (structure_ == Structure::positions) graph_.locate(record_, position_, mm_per_unit_);
  if (units_per_gev_ <= 1) return record_;
  for (Particle& particle : record_.particles) {
    for (double* value : {&particle.p.e, &particle.p.px, &particle.p.py, &particle.p.pz, &particle.mass})
      *value /= units_per_gev_;
  }
  return record_;
}

}  // namespace cutflow::particles
