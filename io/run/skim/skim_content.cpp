#include "cutflow/io/run/skim/skim_content.hpp"

#include <fmt/format.h>

#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/run_folder.hpp"
#include "cutflow/io/write/skim/object_columns.hpp"

namespace cutflow {
namespace {

using TypeLookup = std::function<root::NumberType(const ColumnRequest&)>;

std::vector<TypedColumn> typed_columns_of(const Skim& skim, const TypeLookup& stored_type) {
  using enum root::NumberType;
  std::vector<TypedColumn> columns;
  for (const AddedColumn& added : skim.columns) {
    TypedColumn& column = columns.emplace_back(TypedColumn{added.name});
    if (added.type != AddedColumn::Type::real) column.type = added.type == AddedColumn::Type::count ? int32 : boolean;
    std::set<root::NumberType> types;
    for (const ColumnRequest& copy : added.copies) types.insert(stored_type(copy));
    if (types.size() == 1) column.type = *types.begin();
    if (!added.list.empty()) column.counter = columnar::own_counter_of(added.list);
    column.has_own_counter = added.list == added.name;
  }
  return columns;
}

/// The skim of a point of a scan has only that point's events, and its files differ in the flags that they have.
void drop_flags_of_models(columnar::SkimSource& source) {
  const auto is_flag = [](const std::string& name) { return name.starts_with(SplitPart::model_prefix); };
  std::erase_if(source.read, is_flag);
  std::erase_if(source.columns, [&](const TypedColumn& column) { return is_flag(column.name); });
}

/// Absent for a file without any columns or events.
std::optional<SkimContent> content_of_file(const SampleRun& run, const std::string& path) {
  const CardRun& card = run.cards().front();
  const cards::SkimDefinition& definition = card.loaded.source.skim;
  const auto compiled = [&]() -> const Skim& { return card.compiled()->pipeline.skim.value(); };
  std::optional<SkimContent> content;
  ReadOptions reading = run.reading();
  reading.bind = [&](const Schema& schema) {
    Needs needs = run.reading().bind(schema);
    needs.columns.resize(run.cards().back().compiled()->pipeline.skim.value().named_columns);
    content = {.is_of_a_tree = schema.is_table(),
               .draws_random_numbers = needs.identities,
               .hides_events = card.compiled()->pipeline.hides_events(),
               .hidden_by = schema.hidden_by(),
               .provenance = schema.provenance()};
    if (schema.is_table()) return needs;
    content->source = object_source(definition, needs.weights);
    content->added = typed_columns_of(compiled(), [](const ColumnRequest&) { return root::NumberType::float64; });
    return needs;
  };
  reading.look_at_tree = [&](const root::Tree& tree, const columnar::Mapping& mapping, const columnar::Plan& plan) {
    if (!content) return;
    content->source = columnar::skim_source_of(tree, mapping, plan, reading, definition, run.sample().unique_by);
    if (run.sample().is_model()) drop_flags_of_models(content->source);
    content->added = typed_columns_of(
        compiled(), [&](const ColumnRequest& column) { return columnar::type_for_card(tree, mapping, column); });
  };
  if (reading.in_memory || is_folder(path) || !is_stream(path)) {
    const FileDescription description = open_events(path, reading)->description();
    if (content) content->source.normalisation.doubts = description.doubts_about_sum;
  } else {
    reading.bind(Schema());  // A pipe can be read only once, and never holds a tree.
  }
  return content;
}

/// Narrows `common` to what a further file has too.
class ContentMerger {
 public:
  ContentMerger(SkimContent first, const std::string& path) : common(std::move(first)), first_(public_name(path)) {}

  void add(const SkimContent& other, const std::string& path) {
    latest_ = public_name(path);
    if (common.is_of_a_tree != other.is_of_a_tree || common.source.reading != other.source.reading ||
        common.source.identifies_events != other.source.identifies_events)
      refuse("their format, their tree or their weight");
    common.source.read.insert(other.source.read.begin(), other.source.read.end());
    narrow(common.source.columns, other.source.columns);
    narrow(common.added, other.added);
    common.source.matching.insert(other.source.matching.begin(), other.source.matching.end());
    for (const std::string& warning : other.source.warnings) {
      if (std::ranges::count(common.source.warnings, warning) == 0) common.source.warnings.push_back(warning);
    }
    common.source.normalisation.complete_with(other.source.normalisation);
    if (common.provenance == Provenance::no_events) common.provenance = other.provenance;
    common.draws_random_numbers |= other.draws_random_numbers;
    std::ranges::copy(other.hidden_by, std::back_inserter(common.hidden_by));
  }

  SkimContent common;
  std::set<std::string> left_out;

 private:
  [[noreturn]] void refuse(const std::string& difference) const {
    throw UserError(
        fmt::format("{} and {} differ in {}, so they cannot share a skim. List them as separate samples, or give each "
                    "file a shard of its own",
                    first_, latest_, difference));
  }

  void leave_out(const std::string& name) {
    // The card would take the column's absence for the same in all events.
    if (common.source.read.contains(name))
      refuse(fmt::format("whether they have {}, which the card reads", text::quoted(name)));
    left_out.insert(name);
  }

  void narrow(std::vector<TypedColumn>& columns, const std::vector<TypedColumn>& others) {
    std::map<std::string, const TypedColumn*> unmatched;
    for (const TypedColumn& other : others) unmatched[other.name] = &other;
    std::erase_if(columns, [&](const TypedColumn& column) {
      const auto other = unmatched.extract(column.name);
      if (other && *other.mapped() != column) refuse("the type of " + text::quoted(column.name));
      if (!other) leave_out(column.name);
      return !other;
    });
    for (const auto& [name, column] : unmatched) leave_out(name);
  }

  std::string first_, latest_;
};

void check_patterns(const LoadedCard& card, const Sample& sample, const SkimContent& content) {
  const cards::SkimDefinition& skim = card.source.skim;
  Diagnostics diagnostics = *card.places;
  const auto check = [&](const std::vector<cards::Expr>& patterns) {
    for (const cards::Expr& pattern : patterns) {
      if (content.source.matching.contains(pattern.text)) continue;
      std::vector<std::string> known = content.source.other_names;
      const std::size_t star = pattern.text.find('*');
      for (std::string& name : known) name = star == std::string::npos ? name : name.substr(0, star) + '*';
      const std::string error = fmt::format("{} matches no column of the sample {}.{}", text::quoted(pattern.text),
                                            text::quoted(sample.name), text::suggestion(pattern.text, known));
      // One card serves both kinds of sample, and data lack the generator's columns.
      if (sample.kind == SampleKind::data && patterns.size() > 1) {
        messages::warning(error);
      } else {
        diagnostics.error(pattern.where, error);
      }
    }
  };
  check(skim.keep.value_or(std::vector<cards::Expr>()));
  check(skim.also);
  diagnostics.throw_if_any();
}

void report_omissions(const Sample& sample, const SkimContent& content, const std::set<std::string>& left_out) {
  const auto warn = [&](const std::vector<std::string>& names, std::string_view cause) {
    if (!names.empty())
      messages::warning(fmt::format("{}: the skim lacks {}, {}", sample.name, columnar::listed(names), cause));
  };
  warn({left_out.begin(), left_out.end()}, "which only some of the files have");
  warn(content.source.unwritable, "as it can hold no texts and no references to objects");
  std::set<std::string> unread = content.source.read;
  for (const TypedColumn& column : content.source.columns) unread.erase(column.name);
  warn({unread.begin(), unread.end()},
       "which the card reads, so it is not for this card. With 'also' in place of 'keep' it is");
}

}  // namespace

std::optional<SkimContent> skim_content_of(const SampleRun& run, std::span<const std::string> files,
                                           bool skips_bad_files) {
  std::optional<ContentMerger> merger;
  for (const std::string& path : files) {
    std::optional<SkimContent> content;
    try {
      content = content_of_file(run, path);
    } catch (const BadFile&) {
      if (!skips_bad_files) throw;
    }
    if (content && merger) merger->add(*content, path);
    if (content && !merger) merger.emplace(std::move(*content), path);
  }
  if (!merger) return std::nullopt;
  check_patterns(run.cards().front().loaded, run.sample(), merger->common);
  report_omissions(run.sample(), merger->common, merger->left_out);
  return std::move(merger->common);
}

}  // namespace cutflow
