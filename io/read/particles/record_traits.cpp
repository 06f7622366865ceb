#include "cutflow/io/read/particles/record_traits.hpp"

#include "cutflow/io/read/particles/objects.hpp"

namespace cutflow::particles {

void RecordTraits::add(const Record& record) {
  genealogy_.add(record);
  for (const Particle& particle : record.particles) {
    statuses_.push_back(particle.status);
    coloured_.push_back(particle.coloured ? 1 : 0);
  }
  made_at_.insert(made_at_.end(), record.made_at.begin(), record.made_at.end());
  ends_at_.insert(ends_at_.end(), record.ends_at.begin(), record.ends_at.end());
}

std::vector<double> RecordTraits::descent_column(Trait trait) {
  constexpr int tau = 15, decayed = 2, proton = 2212, neutron = 2112;
  // Some generators give their beams the status of a decayed particle.
  const auto is_decayed_hadron = [&](Row row) {
    const int code = std::abs(genealogy_.pdg(row));
    if (statuses_[row] != decayed || !model_.of(code).is_hadron) return false;
    return (code != proton && code != neutron) || genealogy_.has_mother(row);
  };
  // What an earlier copy of a tau radiates is no product of its decay.
  const auto is_last_tau = [&](Row row) {
    return std::abs(genealogy_.pdg(row)) == tau && genealogy_.is_last_copy(row);
  };
  std::vector<Row> decaying;
  for (Row row = 0; row < genealogy_.size(); ++row) {
    if (trait == Trait::prompt ? is_decayed_hadron(row) : is_last_tau(row)) decaying.push_back(row);
  }
  const std::vector<std::uint8_t> descends = genealogy_.descent_from(std::move(decaying));
  std::vector<double> values(descends.size());
  std::ranges::transform(descends, values.begin(), [&](int flag) { return trait == Trait::prompt ? 1 - flag : flag; });
  return values;
}

template <class ValueOf>
std::vector<double> RecordTraits::of_rows(ValueOf value_of) const {
  std::vector<double> values(genealogy_.size());
  for (Row row = 0; row < values.size(); ++row) values[row] = static_cast<double>(value_of(row));
  return values;
}

std::vector<double> RecordTraits::column(Trait trait) {
  const auto species = [this](Row row) { return model_.of(genealogy_.pdg(row)); };
  switch (trait) {
    case Trait::pdg:
      return of_rows([&](Row row) { return genealogy_.pdg(row); });
    case Trait::status:
      return of_rows([&](Row row) { return statuses_[row]; });
    case Trait::is_hadron:
      return of_rows([&](Row row) { return species(row).is_hadron; });
    case Trait::has_bottom:
      return of_rows([&](Row row) { return species(row).bottom; });
    case Trait::has_charm:
      return of_rows([&](Row row) { return species(row).charm; });
    case Trait::visible:
      return of_rows(
          [&](Row row) { return type_of({.coloured = coloured_[row] != 0}, species(row)) != ObjectType::missing; });
    case Trait::is_last_copy:
      return of_rows([&](Row row) { return genealogy_.is_last_copy(row); });
    case Trait::prompt:
    case Trait::from_tau:
      return descent_column(trait);
    default:
      break;
  }
  const bool is_end = trait >= Trait::decay_vx;
  const int axis = static_cast<int>(trait) - static_cast<int>(is_end ? Trait::decay_vx : Trait::vx);
  return of_rows([&](Row row) { return (is_end ? ends_at_ : made_at_)[row][axis]; });
}

}  // namespace cutflow::particles
