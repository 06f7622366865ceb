// A loaded card, compiled for one sample and each of its files.

#include "cutflow/cards/bind/base_lists.hpp"
#include "cutflow/cards/load.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

/// A Schema that records the compiler's queries, so that files with the same answers can share a compilation.
class WatchedSchema : public Schema {
 public:
  WatchedSchema(const Schema& file, std::vector<std::function<bool(const Schema&)>>& answers, bool notes_names)
      : file_(file), answers_(answers), notes_names_(notes_names) {}

  FileName find(const std::string& name) const override {
    return noted<FileName>("find " + name, [name](const Schema& file) { return file.find(name); });
  }
  FileName find(const std::string& collection, const std::string& column) const override {
    return noted<FileName>("in " + collection + " " + column,
                           [collection, column](const Schema& file) { return file.find(collection, column); });
  }
  bool has(ObjectType type) const override {
    return noted<bool>("has " + std::to_string(static_cast<int>(type)),
                       [type](const Schema& file) { return file.has(type); });
  }
  bool is_table() const override {
    return noted<bool>("table", [](const Schema& file) { return file.is_table(); });
  }
  Level level() const override {
    return noted<Level>("level", [](const Schema& file) { return file.level(); });
  }
  bool is_weight(const std::string& name) const override {
    return noted<bool>("weight " + name, [name](const Schema& file) { return file.is_weight(name); });
  }
  std::optional<std::size_t> length(const std::string& array) const override {
    return noted<std::optional<std::size_t>>("length " + array,
                                             [array](const Schema& file) { return file.length(array); });
  }
  std::vector<std::string> element_names(const std::string& array) const override {
    return noted<std::vector<std::string>>("elements " + array,
                                           [array](const Schema& file) { return file.element_names(array); });
  }
  bool lacks(const std::string& collection, Basic quantity) const override {
    return noted<bool>("lacks " + collection + " " + std::to_string(static_cast<int>(quantity)),
                       [collection, quantity](const Schema& file) { return file.lacks(collection, quantity); });
  }
  ColumnUnit unit_of(const std::string& collection, const std::string& column) const override {
    return noted<ColumnUnit>("unit " + collection + " " + column,
                             [collection, column](const Schema& file) { return file.unit_of(collection, column); });
  }
  bool looks_like_mev(const std::string& collection, const std::string& column) const override {
    return noted<bool>("size " + collection + " " + column,
                       [collection, column](const Schema& file) { return file.looks_like_mev(collection, column); });
  }
  std::vector<std::string> names(const std::string& collection) const override {
    if (!notes_names_) return file_.names(collection);
    return noted<std::vector<std::string>>("names " + collection,
                                           [collection](const Schema& file) { return file.names(collection); });
  }

 private:
  template <class Answer>
  Answer noted(const std::string& question, const std::function<Answer(const Schema&)>& ask) const {
    Answer answer = ask(file_);
    if (asked_.insert(question).second)
      answers_.emplace_back([ask, answer](const Schema& other) { return ask(other) == answer; });
    return answer;
  }

  const Schema& file_;
  std::vector<std::function<bool(const Schema&)>>& answers_;
  bool notes_names_;  ///< Only a skim depends on them. Otherwise they serve for suggestions.
  mutable std::set<std::string> asked_;
};

cards::Parameters parameters_of(const LoadedCard& card, const Sample& sample) {
  cards::Parameters parameters = card.source.parameters;
  try {
    for (const auto& [name, value] : sample.set) cards::set_parameter(parameters, name, value, *card.registry);
  } catch (const UserError& error) {
    throw UserError("the sample " + text::quoted(sample.name) + ": " + error.what());
  }
  return parameters;
}

}  // namespace

SampleContext::SampleContext(const LoadedCard& card, std::span<const Sample> samples) {
  std::set<Settings> seen;
  cards::Parameters first;
  for (const Sample& sample : samples) {
    if (sample.from_data) from_data.push_back(sample);
    if (sample.from_data || !seen.insert(sample.set).second) continue;
    const cards::Parameters own = parameters_of(card, sample);
    if (seen.size() == 1) first = own;
    for (const auto& [name, value] : own) {
      if (cards::parameter_text(value) != cards::parameter_text(first.at(name))) unshared.insert(name);
    }
  }
}

SampleCard::SampleCard(const LoadedCard& card, const Sample& sample, const SampleContext& context, bool writes_events)
    : card_(card),
      options_{.seed = card.options.seed,
               .scan = card.options.scan,
               .name = sample.name,
               .names = sample.names(),
               .part = sample.part,
               .is_stand_in = sample.stand_in.has_value(),
               .is_data = sample.kind == SampleKind::data,
               .settings = sample.set,
               .is_adjusted = !card.options.settings.empty() || !sample.set.empty(),
               .unshared = context.unshared,
               .writes_events = writes_events} {
  options_.traces = card.options.traces;
  options_.writes_skim = card.options.writes_skim;
  parameters_of(card, sample);
  std::ranges::copy_if(context.from_data, std::back_inserter(options_.estimates),
                       [&](const Sample& background) { return background.is_made_of(sample); });
  const auto is_narrowed = [](const cards::VariationDefinition& variation) { return !variation.samples.empty(); };
  if (needs_file() || options_.is_data || options_.is_stand_in || options_.traces || options_.writes_skim ||
      !options_.unshared.empty() || std::ranges::any_of(card.source.variations, is_narrowed))
    return;
  latest_ = std::shared_ptr<const cards::Compilation>(std::shared_ptr<void>(), &card.compiled);
  answers_.emplace_back([](const Schema& file) { return !cards::bind::has_own_built_ins(file); });
}

std::shared_ptr<const cards::Compilation> SampleCard::for_file(const Schema& schema,
                                                               std::shared_ptr<const cards::Compilation> earlier) {
  const auto still_holds = [&](const auto& is_the_same) { return is_the_same(schema); };
  if (latest_ && earlier == earlier_ && std::ranges::all_of(answers_, still_holds)) return latest_;
  latest_ = nullptr;
  earlier_ = std::move(earlier);
  answers_.clear();
  const WatchedSchema watched(schema, answers_, options_.writes_skim);
  cards::CompileOptions options = options_;
  options.schema = &watched;
  Diagnostics diagnostics = *card_.places;
  latest_ = std::make_shared<cards::Compilation>(
      cards::compile(card_.source, *card_.registry, diagnostics, options, earlier_.get()));
  std::ranges::copy_if(diagnostics.warnings(), std::back_inserter(warnings_),
                       [&](const std::string& warning) { return std::ranges::count(card_.warnings, warning) == 0; });
  return latest_;
}

}  // namespace cutflow
