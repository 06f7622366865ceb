#include "cutflow/io/read/root/aliases.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "cutflow/core/text.hpp"

namespace cutflow::root {
namespace {

/// The members of a class of vectors, and the name of each.
struct Coordinates {
  std::string_view holder, members, names;
};

/// The first match wins. A vector of two or three numbers may be a momentum or a position, so it gets both names.
constexpr std::array<Coordinates, 10> coordinate_systems{{
    {"", "fP.fX fP.fY fP.fZ fE", "px py pz energy"},
    {".fCoordinates", "fPt fEta fPhi fM", "pt eta phi mass"},
    {".fCoordinates", "fPt fEta fPhi fE", "pt eta phi energy"},
    {".fCoordinates", "fX fY fZ fT", "px py pz energy"},
    {".fCoordinates", "fX fY fZ fM", "px py pz mass"},
    {".fCoordinates", "fRho fEta fPhi", "pt eta phi"},
    {".fCoordinates", "fX fY fZ fX fY fZ", "px py pz x y z"},
    {".fCoordinates", "fX fY fX fY", "px py x y"},
    {"", "fX fY fZ fX fY fZ", "px py pz x y z"},
    {"", "fX fY fX fY", "px py x y"},
}};

Leaf leaf_renamed(Leaf leaf, const std::string& name) {
  leaf.name = name;
  leaf.path = name;
  leaf.route.clear();
  return leaf;
}

using LeavesByRoute = std::map<std::string, const Leaf*, std::less<>>;

/// Adds aliases for the coordinates of each vector in this system, and removes its members from `stored`.
void name_coordinates(const Coordinates& system, LeavesByRoute& stored, std::vector<Leaf>& aliases) {
  const std::vector<std::string_view> members = text::words(system.members), names = text::words(system.names);
  const auto suffix = [&](std::string_view member) { return std::string(system.holder) + '.' + std::string(member); };
  const std::string first = suffix(members.front());
  std::vector<std::string> vectors;
  for (const auto& [route, leaf] : stored) {
    if (route.ends_with(first)) vectors.push_back(route.substr(0, route.size() - first.size()));
  }
  for (const std::string& vector : vectors) {
    const auto has = [&](std::string_view member) { return stored.contains(vector + suffix(member)); };
    if (!std::ranges::all_of(members, has)) continue;
    for (std::size_t i = 0; i < members.size(); ++i)
      aliases.push_back(leaf_renamed(*stored.at(vector + suffix(members[i])), vector + '.' + std::string(names[i])));
    for (const std::string_view member : members) stored.erase(vector + suffix(member));
  }
}

}  // namespace

bool is_stored_coordinate(std::string_view name) {
  const std::size_t last = name.rfind(".f");
  if (last == name.npos) return false;
  constexpr std::array<std::string_view, 10> members{"X", "Y", "Z", "E", "T", "M", "Pt", "Eta", "Phi", "Rho"};
  return std::ranges::count(members, name.substr(last + 2)) > 0;
}

std::vector<Leaf> aliases_in(const StoredTable& table) {
  std::vector<Leaf> aliases;
  LeavesByRoute coordinates;
  for (const std::vector<Leaf>* leaves : {&table.leaves, &table.members}) {
    for (const Leaf& leaf : *leaves) {
      const std::string& route = leaf.whole_name();
      if (route != leaf.name && route != leaf.path) aliases.push_back(leaf_renamed(leaf, route));
      if (leaf.shape && is_stored_coordinate(route)) coordinates.emplace(route, &leaf);
    }
  }
  for (const Coordinates& system : coordinate_systems) name_coordinates(system, coordinates, aliases);
  return aliases;
}

}  // namespace cutflow::root
