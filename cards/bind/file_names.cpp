// The collections and columns that a card names by the file's own names.

#include <fmt/format.h>

#include "cutflow/cards/bind/absences.hpp"
#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

using FileKind = FileName::Kind;

std::string cannot_be_read(const std::string& name, const FileName& found) {
  return fmt::format("the file has {}, but it holds {}, which cannot be read.", text::quoted(name),
                     text::quoted(found.holds));
}

/// Of one value of a column. With no collection, it is a column of the event.
Type value_type(Binder& binder, FileKind kind, const std::string& collection, const std::string& name) {
  if (kind == FileKind::text || kind == FileKind::texts) return {.kind = Type::Kind::text, .from_file = true};
  Type type{.kind = kind == FileKind::flag ? Type::Kind::condition : Type::Kind::number, .from_file = true};
  if (binder.context.schema().unit_of(collection, name) == ColumnUnit::gev) {
    type.unit = "GeV";
  } else if (kind != FileKind::flag) {
    type.unit_sources.open = {collection, name};
  }
  return type;
}

/// Numbers and flags can share a column.
bool are_alike(const FileName& a, const FileName& b) {
  const auto as_number = [](FileKind kind) { return kind == FileKind::flag ? FileKind::number : kind; };
  return as_number(a.kind) == as_number(b.kind) && a.width == b.width;
}

const Bound* named_collection(Binder& binder, const std::string& name, const FileName& found, const Expr& syntax) {
  const Bound* list = file_collection(binder, origin_named(binder.context, name, found.type), syntax);
  if (found.kind == FileKind::vector) return file_vector(binder, list, syntax);
  if (found.kind == FileKind::collection || binder.scope.lists_single_objects) return list;
  return binder.make({Op::index, *list->type.item, &syntax, {list, binder.constant(syntax, {0})}, {}, name});
}

/// All the items of lists within lists, one after another.
const Bound* items_of(Binder& binder, const std::string& lists, const Expr& syntax) {
  const Bound* items = name_in_file(binder, lists + column_part::items, syntax);
  if (items == nullptr || !items->type.is_list())
    throw PlacedError(syntax.where, fmt::format("the lists in {} cannot be read.", text::quoted(lists)));
  return items;
}

const Bound* column_of_lists(Binder& binder, Bound node) {
  const Columns& columns = node.as<Columns>();
  std::vector<Case> cases;
  for (const Columns::Member& member : columns.members) {
    node.operands.push_back(items_of(binder, member.found.name, *node.syntax));
    cases.push_back({node.operands.back()->type.item.get()});
  }
  if (cases.size() > 1 && cases.back().type->is_list())
    throw PlacedError(node.where(), "lists of lists cannot be taken from joined collections. Ask each for its own.");
  const std::optional<Type> item = common_type(cases);
  if (!item) throw PlacedError(node.where(), different_kinds);
  return binder.make_list(std::move(node), perhaps_absent(*item));
}

/// The records are a collection of their own, whose rows go with those of the objects.
const Bound* column_of_records(Binder& binder, Bound node) {
  const RecordType& owner = *node[0].type.object;
  auto& columns = std::get<Columns>(node.detail);
  RecordType record{.may_be_absent = owner.may_be_absent || columns.members.size() < owner.origins.size()};
  for (Columns::Member& member : columns.members) {
    member.record = origin_named(binder.context, member.found.name, member.found.type);
    if (std::ranges::count(record.origins, member.record) == 0) record.origins.push_back(member.record);
  }
  if (record.origins.size() == 1) record.absences = absences_in_file(binder.context.schema(), record.origins.front());
  node.type = Type::of_object(std::move(record));
  return binder.make(std::move(node));
}

/// A four-vector, or an array of them, which a reader offers as four columns.
const Bound* four_vector_of(Binder& binder, const Bound* object, const std::string& name, const Expr& syntax) {
  if (name.find('.') != std::string::npos) return nullptr;
  Operands components;
  for (const char* component : {".energy", ".px", ".py", ".pz"}) {
    components.push_back(column_of(binder, object, name + component, syntax));
    if (components.back() == nullptr) return nullptr;
  }
  RecordType vector = sum_type({});
  vector.may_be_absent = object->type.object->may_be_absent;
  const Type& first = components.front()->type;
  const Type type = Type::of_object(std::move(vector));
  return binder.make(
      {Op::four_vector, first.is_list() ? Type::list_of(type, first.shape) : type, &syntax, components, {}, name});
}

}  // namespace

Origin origin_named(CompileContext& context, const std::string& name, ObjectType type) {
  std::vector<std::string>& known = context.collections;
  const auto place = static_cast<CollectionId>(std::ranges::find(known, name) - known.begin());
  if (place == known.size()) known.push_back(name);
  return {first_named_collection + place, name, is_lepton(type) ? static_cast<int>(type) : 0};
}

const Bound* file_collection(Binder& binder, const Origin& origin, const Expr& syntax) {
  RecordType object{.origins = {origin}};
  if (origin.is_named()) object.absences = absences_in_file(binder.context.schema(), origin);
  return binder.make_list({.op = Op::collection, .syntax = &syntax, .text = origin.name},
                          Type::of_object(std::move(object)), {}, std::to_string(origin.id));
}

const Bound* file_vector(Binder& binder, const Bound* collection, const Expr& syntax) {
  RecordType vector = transverse_vector_type();
  vector.origins =
      collection->type.item->object->origins;  // Its other columns, such as MET_sumEt, are those of its row.
  return binder.make({Op::file_vector,
                      {.object = std::make_shared<RecordType>(std::move(vector)), .unit = "GeV"},
                      &syntax,
                      {collection}});
}

const Bound* name_in_file(Binder& binder, const std::string& name, const Expr& syntax) {
  const FileName found = binder.context.schema().find(name);
  switch (found.kind) {
    case FileKind::none:
      return nullptr;
    case FileKind::number:
    case FileKind::flag:
    case FileKind::text:
      return binder.make(
          {.op = Op::event_column, .type = value_type(binder, found.kind, "", name), .syntax = &syntax, .text = name});
    case FileKind::numbers:
    case FileKind::texts:
      return binder.make_list({.op = Op::event_array, .syntax = &syntax, .text = name},
                              value_type(binder, found.kind, "", name));
    case FileKind::lists: {
      const Bound* items = items_of(binder, found.name, syntax);
      return binder.make_list({Op::event_lists, {}, &syntax, {items}, {}, found.name},
                              Type::list_of(perhaps_absent(*items->type.item), {}));
    }
    default:
      return named_collection(binder, name, found, syntax);
  }
}

Columns columns_named(CompileContext& context, const RecordType& object, const std::string& name, Span where) {
  const Schema& schema = context.schema();
  Columns columns{.name = name};
  for (const Origin& origin : object.origins) {
    if (!origin.is_named() && !schema.has(static_cast<ObjectType>(origin.id))) continue;
    const FileName found = schema.find(origin.name, name);
    if (!found.holds.empty()) throw PlacedError(where, cannot_be_read(name, found));
    if (!found) {
      columns.lacking.push_back(origin);
      continue;
    }
    if (columns.kind && !are_alike(columns.kind, found))
      throw PlacedError(
          where,
          "the members of this list hold different kinds of things, or arrays of different lengths, under this name.");
    if (!columns.kind || found.kind == FileKind::number) columns.kind = found;
    columns.members.push_back({origin, found});
  }
  return columns;
}

const Bound* column_of(Binder& binder, const Bound* object, const std::string& name, const Expr& syntax) {
  const Columns columns = columns_named(binder.context, *object->type.object, name, syntax.where);
  if (columns.members.empty()) return four_vector_of(binder, object, name, syntax);
  binder.has_partial_attributes |= !columns.lacking.empty();
  Bound node{Op::column, {}, &syntax, {object}, columns, name};
  if (columns.kind.kind == FileKind::lists) return column_of_lists(binder, std::move(node));
  if (columns.kind.kind == FileKind::object) return column_of_records(binder, std::move(node));
  node.type = value_type(binder, columns.kind.kind, columns.members.front().origin.name, name);
  if (columns.kind.kind == FileKind::numbers) {
    // Arrays of one length pair up, element by element.
    const auto width = static_cast<double>(columns.kind.width);
    node.type = Type::list_of(node.type,
                              {binder.context.id_for(fmt::format("elements {} {}", object->id, width)), width, width});
  }
  return binder.make(std::move(node));
}

const Bound* bind_formula_or_count(Binder& binder, const Expr& expr) {
  const Bound* node = bind_formula(binder, expr);
  if (!node->type.is_list() || binder.context.options.schema == nullptr) return node;
  const Bound* list = node;
  while (list->op == Op::alias || (list->op == Op::reference && !list->as<const Definition*>()->is_list()))
    list = list->operands.front();
  const bool is_whole = (list->op == Op::collection && list->type.item->object->origins.front().is_named()) ||
                        list->op == Op::event_lists;
  if (!is_whole || !binder.context.schema().find(list->text).is_also_count) return node;
  return binder.make({.op = Op::event_column, .type = {.from_file = true}, .syntax = node->syntax, .text = list->text});
}

const Bound* member_in_file(Binder& binder, const Expr& member) {
  std::vector<std::string> names;
  const Expr* owner = &member;
  for (; owner->is(Expr::Kind::member); owner = owner->parts.data()) names.insert(names.begin(), owner->text);
  const auto is_owner = [&](const auto& local) { return text::same_but_for_case(local.first, owner->text); };
  if (!owner->is(Expr::Kind::name) || std::ranges::any_of(binder.scope.locals, is_owner)) return nullptr;
  if (const Definition* own = binder.find(owner->text); own != nullptr && !names_its_source(binder, *own, *owner))
    return nullptr;

  // HLT.IsoMu24, as in coffea; the member of a record or of a friend tree; and that of a container of ATLAS.
  const std::string dotted = text::join(names, ".");
  const std::array spellings{owner->text + '.' + dotted, owner->text + '_' + text::join(names, "_"),
                             owner->text + "AuxDyn." + dotted, owner->text + "Aux." + dotted};
  for (const std::string& name : spellings) {
    if (const Bound* found = name_in_file(binder, name, member)) return found;
  }
  for (const std::string& name : spellings) refuse_if_unreadable(binder, name, member.where);
  const std::string record = print(member.parts[0]);
  const std::vector<std::string> members = binder.context.schema().names(record);
  if (members.empty() || binder.context.schema().find(record)) return nullptr;
  const std::string advice = text::suggestion(member.text, members);
  return binder.missing(
      member,
      {member.where, fmt::format("the file's {} has no member {}.{}", text::quoted(record), text::quoted(member.text),
                                 advice.empty() ? " 'cutflow inspect --names' lists what it has." : advice)});
}

void refuse_if_unreadable(Binder& binder, const std::string& name, Span where) {
  const FileName found = binder.context.schema().find(name);
  // What has members is a record, and a card may go on to name one.
  if (!found.holds.empty() && binder.context.schema().names(name).empty())
    throw PlacedError(where, cannot_be_read(name, found));
}

}  // namespace cutflow::cards::bind
