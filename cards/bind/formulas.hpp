#pragma once

#include "cutflow/cards/bind/binder.hpp"
#include "cutflow/core/event/particle_traits.hpp"

/// The binding of each form that a formula can have. Any of these may give a node of Op::missing.
namespace cutflow::cards::bind {

// formulas.cpp
const Bound* bind_formula(Binder& binder, const Expr& expr);
const Bound* bind_number(Binder& binder, const Expr& expr);
/// `complaint` is the error for a number that is no condition.
const Bound* bind_condition(Binder& binder, const Expr& expr, std::string_view complaint);
/// A term where a list or an object belongs. A name is then not taken for a quantity of the object at hand.
const Bound* bind_subject(Binder& binder, const Expr& expr);
/// The same where no number will do, so that `pi` or `muon` is the file's object of that name.
const Bound* bind_object_or_list(Binder& binder, const Expr& expr);
/// A term where only a list will do. The file's single objects are then lists of one, as in lep1[0].pt.
const Bound* bind_list(Binder& binder, const Expr& expr);
/// A list of objects. A single object becomes a list of itself.
const Bound* bind_objects(Binder& binder, const Expr& expr);
Operands bind_arguments(Binder& binder, const Expr& call);
const Bound* bind_text(Binder& binder, const Expr& syntax, const std::string& words);
/// The text that a parameter was written as, if it was a number in quotes. Any other node stays as it is.
const Bound* as_text_if_quoted(Binder& binder, const Bound* node);
/// Says what the node is instead of a number, and how to get one.
[[noreturn]] void refuse_as_number(Binder& binder, const Bound& node);
void expect_number(Binder& binder, const Bound& node);
double fixed_number(const Binder& binder, const Expr& expr);

// names.cpp
const Bound* bind_name(Binder& binder, const Expr& name);
const Bound* reference_to(Binder& binder, const Definition& definition, const Expr& syntax);
/// Whether the name is that of the file which a definition starts from, as in `jet: {from: Jet}`.
bool names_its_source(const Binder& binder, const Definition& definition, const Expr& name);

// unknown_names.cpp
const Bound* unknown_name(Binder& binder, const Expr& name, bool list_wanted);
const Bound* unknown_attribute(Binder& binder, const RecordType& object, const std::string& name, const Expr& syntax);
[[noreturn]] void refuse_unknown_call(const Binder& binder, const Expr& call);
std::string advice_on_files(const Binder& binder);

// attributes.cpp
const Bound* bind_member(Binder& binder, const Expr& member);
const Bound* bind_attribute(Binder& binder, const Bound* object, const std::string& name, const Expr& syntax);
/// Whether the card or the file gives the objects an attribute of this name.
bool has_attribute(CompileContext& context, const RecordType& object, const std::string& name);
const Bound* built_in_quantity(Binder& binder, const Bound* object, const Quantity& quantity, const Expr& syntax);
const Bound* parts_of(Binder& binder, const Bound* object, const Expr& syntax);
/// Null if the objects have the quantity, at least in part.
const Bound* absent_quantity(Binder& binder, const RecordType& object, std::string_view key, const Expr& syntax);

// file_names.cpp
/// These three give null if the file has nothing of that name.
const Bound* name_in_file(Binder& binder, const std::string& name, const Expr& syntax);
const Bound* column_of(Binder& binder, const Bound* object, const std::string& name, const Expr& syntax);
/// The column that a.b.c names as a whole, where a.b has no such attribute or is nothing by itself.
const Bound* member_in_file(Binder& binder, const Expr& member);
/// Binds a formula where a number is wanted. There the bare name of a list is the count that the file stores under that
/// name, if it has one.
const Bound* bind_formula_or_count(Binder& binder, const Expr& expr);
Origin origin_named(CompileContext& context, const std::string& name, ObjectType type);
Columns columns_named(CompileContext& context, const RecordType& object, const std::string& name, Span where);
const Bound* file_collection(Binder& binder, const Origin& origin, const Expr& syntax);
const Bound* file_vector(Binder& binder, const Bound* collection, const Expr& syntax);
void refuse_if_unreadable(Binder& binder, const std::string& name, Span where);

// record.cpp
const Bound* bind_trait(Binder& binder, const Bound* object, Trait trait, const Expr& syntax);
const Bound* bind_relatives(Binder& binder, const Expr& call, Relation relation);

// calls.cpp
/// The names of the calls that are neither a Function nor a Module.
std::vector<std::string> special_form_names();
/// An argument of a call that takes one object there.
const Bound* bind_one_object(Binder& binder, const Expr& call, const Expr& argument);
const Bound* bind_call(Binder& binder, const Expr& call);
/// Arguments that are lists give a list.
const Bound* apply_function(Binder& binder, const Function& function, const Operands& arguments, const Expr& syntax);

// card_functions.cpp
const Bound* bind_own_call(Binder& binder, const FunctionDefinition& function, const Expr& call);
/// random() or gauss().
const Bound* bind_random(Binder& binder, const Expr& call);

// choices.cpp
const Bound* bind_logic(Binder& binder, const Function& function, const Expr& call);
const Bound* bind_choice(Binder& binder, const Expr& call);
const Bound* bind_default(Binder& binder, const Expr& call);
const Bound* bind_membership(Binder& binder, const Expr& call);

// corrections.cpp
/// Which of the card's corrections or models a call names in its first argument, which is bound as `name`.
std::size_t place_among_loaded(Binder& binder, const Expr& call, const Bound* name, std::span<const std::string> known,
                               std::string_view noun);
const Bound* bind_correction(Binder& binder, const Expr& call);

// predictions.cpp
const Bound* bind_prediction(Binder& binder, const Expr& call);

// lists.cpp
/// Binds one formula for items where some of the operands are lists, and gives the list of its results. Without a list
/// among them, it gives that formula itself. So jets.pt / met is [j.pt / met for j in jets].
const Bound* broadcast(Binder& binder, const Operands& operands, const Expr& syntax,
                       const std::function<const Bound*(const Operands&)>& bind_item);
/// Refuses lists whose items do not pair up.
void expect_same_rows(const Operands& operands, Span where);
const Bound* bind_loop(Binder& binder, const Expr& loop);
const Bound* bind_index(Binder& binder, const Expr& expr);
const Bound* bind_slice(Binder& binder, const Expr& expr);
const Bound* bind_count(Binder& binder, const Expr& call);
/// A function of one argument that may be a list. For `any` and `all`, the function is null.
const Bound* bind_reduction(Binder& binder, const Expr& call, const Function* function,
                            std::optional<Reduction> reduction);
const Bound* element_at(Binder& binder, const Bound* list, const Bound* place, const Expr& syntax);

// vectors.cpp
/// The type of a sum of objects of these types.
RecordType sum_type(const std::vector<const RecordType*>& terms);
RecordType transverse_vector_type();
const Bound* bind_boost(Binder& binder, const Expr& call);
const Bound* bind_vector(Binder& binder, const Expr& call);
/// Absent unless the function does arithmetic on four-vectors with these arguments.
std::optional<RecordType> vector_arithmetic(Binder& binder, const Function& function, const Operands& arguments);

// statistics.cpp
/// The main output, and after it the components or so many further outputs.
Operands bind_statistic(Binder& binder, const Module& module, const Expr& call, std::size_t further, bool is_named);

}  // namespace cutflow::cards::bind
