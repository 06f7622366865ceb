#include "cutflow/cards/compiler/value.hpp"

namespace cutflow::cards {

std::optional<Value> Thing::ask(const Question& question) const {
  if (!own) return std::nullopt;
  const std::pair key(question.name, question.flavours);
  if (const auto found = own_known.find(key); found != own_known.end()) return found->second;
  return own_known[key] = own(question);
}

Thing& Value::own_thing() {
  const auto own = std::make_shared<Thing>(*thing);
  own->known.clear();
  thing = own;
  return *own;
}

bool may_overlap(const std::vector<Value>& lists) {
  std::set<CollectionId> seen;
  for (const Value& list : lists) {
    if (list.thing->origins.empty() || list.thing->made_from) return true;
    for (const Origin& origin : list.thing->origins) {
      if (origin.id >= first_named_collection || !seen.insert(origin.id).second) return true;
    }
  }
  return false;
}

Value moved(const Value& value, const Move& move, bool may_miss) {
  Value result = value;
  result.if_true.clear(), result.if_false.clear();
  result.bounds.certain &= !may_miss;
  if (value.type != Type::object) result.node = move(value.node);
  if (!value.thing) return result;

  Thing thing = *value.thing;
  thing.known.clear(), thing.known_columns.clear(), thing.own_known.clear();
  thing.reference = move(value.thing->reference);
  thing.whole = value.thing->whole == value.thing->reference ? thing.reference : move(value.thing->whole);
  thing.may_be_absent |= may_miss;
  if (thing.own) {
    thing.own = [source = value.thing, move, may_miss](const Question& question) -> std::optional<Value> {
      const std::optional<Value> found = source->ask(question);
      return found ? moved(*found, move, may_miss) : found;
    };
  }
  result.thing = std::make_shared<Thing>(std::move(thing));
  return result;
}

}  // namespace cutflow::cards
