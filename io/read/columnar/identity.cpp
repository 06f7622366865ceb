#include "cutflow/io/read/columnar/identity.hpp"

#include <bit>

#include "cutflow/core/mixing.hpp"
#include "cutflow/io/read/columnar/branches.hpp"

namespace cutflow::columnar {

std::vector<std::string> identifying_branches(const root::Tree& tree, const Mapping& mapping) {
  std::vector<std::string> names{mapping.run, mapping.luminosity_block,
                                 mapping.event_number.empty() ? "event" : mapping.event_number};
  const auto is_one_number = [&](const std::string& name) {
    const auto found = tree.find(name);
    return found.size() == 1 && found.front()->shape && found.front()->is_scalar();
  };
  if (!std::ranges::all_of(names, is_one_number)) names.clear();
  return names;
}

std::array<std::string, 3> identifier_branches(const root::Tree& tree, const Mapping& mapping) {
  const auto first_present = [&](const std::string& usual, const std::string& of_atlas) {
    for (const std::string& name : {usual, of_atlas, "EventInfoAuxDyn." + of_atlas}) {
      const auto found = tree.find(name);
      if (found.size() == 1 && found.front()->shape) return name;
    }
    return std::string();
  };
  return {first_present(mapping.run, "runNumber"), first_present(mapping.luminosity_block, "lumiBlock"),
          first_present(mapping.event_number.empty() ? "event" : mapping.event_number, "eventNumber")};
}

std::vector<EventId> identifiers_of(const Plan& plan, const Entries& entries) {
  constexpr std::array members{&EventId::run, &EventId::block, &EventId::event};
  std::vector<EventId> ids(entries.count);
  for (std::size_t part = 0; part < members.size(); ++part) {
    const Slot slot = plan.identifiers[part];
    if (slot == no_slot) continue;
    const bool whole = plan.columns[slot]->shape().encoding.is_integer();
    const root::Values<std::int64_t> integers = whole ? entries.integers(slot) : root::Values<std::int64_t>();
    for (std::size_t event = 0; event < entries.count; ++event) {
      const std::span<const double> stored = entries[slot][event];
      const double number = stored.size() == 1 ? stored.front() : undefined;
      // A double beyond 2^53 has lost digits of the number that it was made from.
      if (!(number >= 0 && (whole || (number <= 0x1p53 && number == std::trunc(number))))) continue;
      ids[event].*members[part] =
          whole ? static_cast<std::uint64_t>(integers[event].front()) : static_cast<std::uint64_t>(number);
    }
  }
  return ids;
}

std::uint64_t fingerprint_of(const root::Tree& tree) {
  constexpr std::size_t hashed_branches = 32;
  constexpr std::uint64_t hashed_entries = 100;
  std::uint64_t hash = mixed(tree.storage()->size(), tree.entries());
  std::size_t sampled = 0;
  for (const std::string& name : branches_of(tree)) {
    if (sampled == hashed_branches) break;
    try {
      for (const double value : values_of(tree, name, 0, std::min(tree.entries(), hashed_entries)).numbers)
        hash = mixed(hash, std::bit_cast<std::uint64_t>(value));
      ++sampled;
    } catch (const UserError&) {
      continue;  // A branch that cannot be read is an error only for a card that names it.
    }
  }
  return hash | 1U;
}

}  // namespace cutflow::columnar
