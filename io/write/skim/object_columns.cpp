#include "cutflow/io/write/skim/object_columns.hpp"

#include <fmt/format.h>

#include "cutflow/core/event/tree_choices.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/write/survivors/lhco_writer.hpp"

namespace cutflow {
namespace {

constexpr const char* number_column = "event";
constexpr const char* weight_column = "weight";

/// A member of a collection. Its name is also its key in a mapping.
struct ObjectMember {
  std::string_view name;
  unsigned types;  ///< The bit(ObjectType) of the collections that have it.
  double (*of)(const Object&);
};

constexpr unsigned lepton_types = bit(ObjectType::electron) | bit(ObjectType::muon) | bit(ObjectType::tau);
constexpr unsigned visible_types = lepton_types | bit(ObjectType::photon) | bit(ObjectType::jet);

constexpr std::array<ObjectMember, 8> object_members{{
    {"pt", ~0U, [](const Object& one) { return one.pt; }},
    {"eta", visible_types, [](const Object& one) { return one.eta; }},
    {"phi", ~0U, [](const Object& one) { return one.phi; }},
    {"mass", visible_types, [](const Object& one) { return is_defined(one.mass) ? one.mass : 0; }},
    {"charge", lepton_types, [](const Object& one) { return static_cast<double>(one.charge()); }},
    {"btag", bit(ObjectType::jet), [](const Object& one) { return one.btag; }},
    {"tracks", bit(ObjectType::tau) | bit(ObjectType::jet),
     [](const Object& one) { return std::isinf(one.tracks) ? undefined : std::abs(one.tracks); }},
    {"had_em", visible_types & ~bit(ObjectType::muon), [](const Object& one) { return one.had_em; }},
}};

struct ObjectColumn {
  columnar::Kind kind;
  ObjectMember member;
  std::string collection, name;

  bool matches(const cards::Expr& pattern) const {
    return pattern.text == collection || matches_pattern(pattern.text, name);
  }
  bool is_chosen(const cards::SkimDefinition& skim) const {
    const auto any = [&](const std::vector<cards::Expr>& patterns) {
      return std::ranges::any_of(patterns, [&](const cards::Expr& pattern) { return matches(pattern); });
    };
    return (!skim.keep || any(*skim.keep) || any(skim.also)) && !any(skim.drop);
  }
};

const std::vector<ObjectColumn>& object_columns() {
  static const std::vector<ObjectColumn> all = [] {
    std::vector<ObjectColumn> columns;
    for (const columnar::Kind& kind : columnar::kinds) {
      const std::string collection(columnar::usual_names[columnar::place_of(kind.type)]);
      for (const ObjectMember& member : object_members) {
        if ((member.types & bit(kind.type)) != 0)
          columns.push_back({kind, member, collection, fmt::format("{}_{}", collection, member.name)});
      }
    }
    return columns;
  }();
  return all;
}

/// It names every column, so that a card that needs one which was not chosen gets an error.
std::string object_mapping() {
  std::string mapping = "unit: GeV\n";
  std::string_view latest;
  for (const ObjectColumn& column : object_columns()) {
    if (std::exchange(latest, column.kind.name) != column.kind.name) mapping += fmt::format("{}:\n", latest);
    mapping += fmt::format("  {}: {}\n", column.member.name, column.name);
  }
  return mapping;
}

std::span<const Object> objects_of_kept(const EventBatch& input, const Skimmed& skimmed, std::size_t place) {
  return skimmed.detected.empty() ? input.objects_of(input.events[skimmed.events[place]]) : skimmed.detected[place];
}

void fill_object_column(const EventBatch& input, const Skimmed& skimmed, const ObjectColumn& column, std::size_t place,
                        SkimBatch& batch) {
  const bool is_missing = column.kind.type == ObjectType::missing;
  std::vector<double> values;
  std::vector<std::uint32_t> lengths;
  for (std::size_t event = 0; event < skimmed.events.size(); ++event) {
    const std::span<const Object> objects = objects_of_kept(input, skimmed, event);
    if (is_missing) {
      const auto row = std::ranges::find_if(objects, &Object::is_missing_row);
      values.push_back(column.member.of(row != objects.end() ? *row : missing_momentum_of(objects)));
      continue;
    }
    const std::size_t before = values.size();
    for (const Object& object : objects) {
      if (object.type == column.kind.type) values.push_back(column.member.of(object));
    }
    lengths.push_back(static_cast<std::uint32_t>(values.size() - before));
  }
  batch.append_numbers(place, values);
  if (!is_missing) batch.set_lengths(place, lengths);
}

}  // namespace

columnar::SkimSource object_source(const cards::SkimDefinition& skim, bool is_weighted) {
  columnar::SkimSource source{{.tree = "Events", .marks = {"NanoAOD"}, .mapping = object_mapping()}};
  if (is_weighted) source.reading.weights = {weight_column};
  std::vector<cards::Expr> patterns = skim.keep.value_or(std::vector<cards::Expr>());
  patterns.insert(patterns.end(), skim.also.begin(), skim.also.end());
  patterns.insert(patterns.end(), skim.drop.begin(), skim.drop.end());
  for (const ObjectColumn& column : object_columns()) {
    source.other_names.push_back(column.name);
    for (const cards::Expr& pattern : patterns) {
      if (column.matches(pattern)) source.matching.insert(pattern.text);
    }
  }
  source.matching.insert({number_column, weight_column});
  return source;
}

std::vector<std::size_t> add_object_columns(const cards::SkimDefinition& skim, SkimLayout& layout) {
  std::vector<std::size_t> places;
  for (const ObjectColumn& column : object_columns()) {
    TypedColumn typed{column.name};
    if (column.member.name == "charge") typed.type = root::NumberType::int32;
    if (column.kind.type != ObjectType::missing) typed.counter = 'n' + column.collection;
    places.push_back(column.is_chosen(skim) ? layout.add(typed) : SIZE_MAX);
  }
  places.push_back(layout.add({number_column, root::NumberType::uint64}));
  places.push_back(layout.add({weight_column}));
  return places;
}

void fill_object_columns(const EventBatch& input, const Skimmed& skimmed, std::span<const std::size_t> places,
                         SkimBatch& batch) {
  const std::vector<ObjectColumn>& columns = object_columns();
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (places[column] != SIZE_MAX) fill_object_column(input, skimmed, columns[column], places[column], batch);
  }
  const auto fill_from_records = [&](std::size_t place, auto member) {
    batch.append(place, skimmed.events.size(), [&]<class T>(T* room) {
      for (const std::uint32_t event : skimmed.events) *room++ = static_cast<T>(input.events[event].*member);
    });
  };
  fill_from_records(places[columns.size()], &EventRecord::number);
  fill_from_records(places[columns.size() + 1], &EventRecord::weight);
  for (std::size_t event = 0; event < skimmed.events.size(); ++event) {
    if (std::ranges::count(objects_of_kept(input, skimmed, event), ObjectType::other, &Object::type) == 0) continue;
    return messages::warning("the skim lacks the objects that are no photons, leptons or jets; an LHCO skim has them");
  }
}

}  // namespace cutflow
