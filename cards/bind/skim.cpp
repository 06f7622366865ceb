#include "cutflow/cards/bind/skim.hpp"

#include "cutflow/cards/bind/formulas.hpp"

namespace cutflow::cards::bind {
namespace {

/// The attributes of a RecordType are in lower case, and a column should be spelt as its `define` is.
std::string as_defined(const Card& card, const std::string& key) {
  for (const ListDefinition& list : card.lists) {
    for (const Expr& step : list.steps) {
      for (const Expr& part : step.parts) {
        if (step.is_call("define") && text::same_but_for_case(part.keyword, key)) return part.keyword;
      }
    }
  }
  return key;
}

/// The columns of plain numbers that all the objects have in the file.
std::vector<std::string> common_columns(const Schema& schema, const RecordType& object) {
  if (object.origins.empty() || object.is_sum || object.has_parts()) return {};
  std::vector<std::string> names = schema.names(object.origins.front().name);
  std::erase_if(names, [&](const std::string& name) {
    return name.ends_with("fUniqueID") || name.ends_with("fBits") ||
           !std::ranges::all_of(object.origins, [&](const Origin& origin) {
             const FileName::Kind kind = schema.find(origin.name, name).kind;
             return kind == FileName::Kind::number || kind == FileName::Kind::flag;
           });
  });
  return names;
}

std::vector<std::string> member_names(Binder& binder, const RecordType& object) {
  std::vector<std::string> names{"pt", "eta", "phi", "mass"};
  for (const auto& [key, attribute] : object.attributes) {
    if (attribute.type.is_number() && !attribute.has_mixed_kinds) names.push_back(as_defined(binder.card, key));
  }
  const Schema* schema = binder.context.options.schema;
  if (schema != nullptr && !binder.detector) std::ranges::copy(common_columns(*schema, object), back_inserter(names));
  if (object.origins.empty() || object.is_sum || schema == nullptr || schema->is_table()) return names;
  const auto type_of = [](const Origin& origin) {
    return origin.is_named() ? ObjectType::other : static_cast<ObjectType>(origin.id);
  };
  if (std::ranges::all_of(object.origins, is_lepton, type_of)) names.emplace_back("charge");
  if (std::ranges::count(object.origins, ObjectType::jet, type_of) == std::ssize(object.origins))
    names.emplace_back("btag");
  return names;
}

BoundCard::Added added_column(std::string name, const Bound* formula) {
  BoundCard::Added added{{std::move(name)}, formula};
  const Bound& node = formula->resolved();
  if (formula->type.is_list()) added.column.list = added.column.name;
  if (formula->type.each().kind == Type::Kind::condition) added.column.type = AddedColumn::Type::condition;
  // Other lists, such as the parts of an object that may be absent, need not have a length.
  if (node.op == Op::count && (node[0].op == Op::reference || node[0].op == Op::collection) &&
      node[0].type.is_objects() && node[0].resolved().op != Op::parts)
    added.column.type = AddedColumn::Type::count;
  if (node.op == Op::event_column || node.op == Op::event_array) added.column.copies = {{"", node.text}};
  return added;
}

void add_members(Binder& binder, const Expr& syntax, const Bound* whole, std::vector<BoundCard::Added>& columns) {
  const RecordType& object = *whole->type.each().object;
  std::set<std::string> seen;
  for (const std::string& name : member_names(binder, object)) {
    if (!seen.insert(text::lower(name)).second) continue;
    bool is_as_stored = false;
    const Bound* member = broadcast(binder, {whole}, syntax, [&](const Operands& items) {
      const Bound* found = bind_attribute(binder, items[0], name, syntax);
      is_as_stored = found->op == Op::column && !object.may_be_absent;
      return found;
    });
    if (member->is_missing()) continue;
    std::string column = syntax.keyword + '_' + name;
    std::ranges::replace(column, '.', '_');
    BoundCard::Added& added = columns.emplace_back(added_column(column, member));
    added.is_member = true;
    if (whole->type.is_list()) added.column.list = syntax.keyword;
    for (const Origin& origin : is_as_stored ? object.origins : std::vector<Origin>())
      added.column.copies.push_back({origin.name, name});
  }
}

void add_formula(Binder& binder, const Expr& syntax, std::vector<BoundCard::Added>& columns) {
  const Bound* formula = bind_formula(binder, syntax);
  if (formula->is_missing()) {
    // Data lack what only simulation has, and their skim then goes without the column.
    if (!binder.context.options.is_data) binder.report(*formula);
  } else if (formula->type.each().is_number()) {
    columns.push_back(added_column(syntax.keyword, formula));
  } else if (formula->type.each().is_object()) {
    add_members(binder, syntax, formula, columns);
  } else {
    throw PlacedError(syntax.where, "a skim takes numbers, conditions and objects, and lists of one of these.");
  }
}

/// Lets "GoodJet_tag: good.btagDeepB" be a member of an added list GoodJet, in place of any that has its name.
void join_collections(const Card& card, std::vector<BoundCard::Added>& columns) {
  std::set<std::string> written;
  for (const Expr& formula : card.skim.added) written.insert(formula.keyword);
  for (BoundCard::Added& own : columns) {
    const auto owner = std::ranges::find_if(columns, [&](const BoundCard::Added& member) {
      return member.is_member && !member.column.list.empty() && own.column.name.starts_with(member.column.list + '_') &&
             member.formula->type.shape.rows == own.formula->type.shape.rows;
    });
    if (!own.is_member && own.formula->type.is_list() && owner != columns.end()) own.column.list = owner->column.list;
  }
  std::erase_if(columns, [&](const BoundCard::Added& added) {
    const auto drops = [&](const Expr& pattern) { return matches_pattern(pattern.text, added.column.name); };
    return added.is_member && (written.contains(added.column.name) || std::ranges::any_of(card.skim.drop, drops));
  });
}

}  // namespace

std::vector<BoundCard::Added> bind_added_columns(Binder& binder) {
  std::vector<BoundCard::Added> columns;
  for (const Expr& formula : binder.card.skim.added)
    binder.in_own_scope("skim: " + formula.keyword, {&formula}, [&] { add_formula(binder, formula, columns); });
  join_collections(binder.card, columns);
  return columns;
}

}  // namespace cutflow::cards::bind
