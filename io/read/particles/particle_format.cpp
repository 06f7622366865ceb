#include "cutflow/io/read/particles/particle_format.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/particles/hepmc.hpp"
#include "cutflow/io/read/particles/lhe.hpp"
#include "cutflow/io/read/particles/lhe_comments.hpp"
#include "cutflow/io/read/particles/objects.hpp"
#include "cutflow/io/read/particles/particle_columns.hpp"
#include "cutflow/io/read/particles/read_header.hpp"
#include "cutflow/io/read/particles/row.hpp"
#include "cutflow/io/read/particles/unknown_codes.hpp"
#include "cutflow/io/read/particles/weighing.hpp"

namespace cutflow::particles {
namespace {

/// The level of the particles in a file that starts like this. A title or a comment may come first.
std::optional<Level> level_of(ByteSource& text) {
  std::string_view start = text.peek(1 << 12);
  if (start.starts_with("\xEF\xBB\xBF")) start.remove_prefix(3);
  for (bool first = true; !start.empty();) {
    const std::string_view line = text::trim(take_line(start));
    if (line.starts_with("HepMC::")) return Level::hadron;
    // An LHCO file may have the same banner, though mostly behind comment signs.
    if (line.starts_with('<') && line.find("<LesHouchesEvents") != line.npos) {
      return first || count_lhe_events(text.peek(1 << 22)) > 0 ? std::optional(Level::parton) : std::nullopt;
    }
    first = first && (line.empty() || line.starts_with("<?xml"));
  }
  return std::nullopt;
}

/// Turns the records of a chunk into a batch.
class BatchFiller : public Sink {
 public:
  BatchFiller(const TextChunk& chunk, const ReadOptions& options, Level level, std::shared_ptr<const ColumnPlan> plan,
              const Weighing& weighing, UnknownCodes& unknown_codes, EventBatch& batch)
      : chunk_(chunk),
        options_(options),
        level_(level),
        plan_(std::move(plan)),
        weighing_(weighing),
        unknown_codes_(unknown_codes),
        batch_(batch) {
    if (plan_->wants_particles || !plan_->requests.empty())
      batch.columns = columns_ = std::make_shared<ParticleColumns>(plan_);
  }

  void take(const Record& record) override {
    EventRecord event{.first = static_cast<std::uint32_t>(batch_.objects.size()),
                      .weighted = record.weight && options_.needs.weights,
                      .levels = static_cast<std::uint8_t>(bit(level_)),
                      .number = record.number};
    if (event.weighted) event.weight = weighing_.weight_of(record);
    const std::optional<Declaration> declared = weighing_.declaration_of(record);
    const double trials = weighing_.counts_trials() ? weighing_.trials_of(record) : 0;
    const double reference = weighing_.reweights() ? weighing_.reference_of(record) : 0;
    if (level_ == Level::detector) {
      add_final_state(record, plan_->model, plan_->wants_particles ? std::optional(columns_->next_row()) : std::nullopt,
                      batch_.objects);
    } else {
      add_level(record, plan_->model, level_, (options_.needs.levels & bit(Level::beam)) != 0, batch_.objects);
    }
    event.count = static_cast<std::uint32_t>(batch_.objects.size()) - event.first;
    if (event.count > size_limits::objects_per_event) {
      batch_.objects.resize(event.first);
      throw Damage(fmt::format("the event is past the limit of {} objects", size_limits::objects_per_event));
    }
    if (options_.needs.as_aeacus)
      std::ranges::for_each(std::span(batch_.objects).subspan(event.first), limit_as_aeacus);
    unknown_codes_.check(record);
    if (declared) declare(*declared);
    if (weighing_.counts_trials()) batch_.trials.push_back(trials);
    if (weighing_.reweights()) batch_.nominal_weights.push_back(reference);
    batch_.events.push_back(event);
    if (columns_) columns_->add(record, event.weighted ? event.weight : record.weight.value_or(1));
  }

  void declare(const Declaration& declared) override {
    const bool from_weights = declared.source == CrossSectionSource::weight_mean ||
                              declared.source == CrossSectionSource::weight_sum ||
                              declared.source == CrossSectionSource::trials;
    if (declared.source == CrossSectionSource::estimate && !batch_.banners.empty() &&
        batch_.banners.back().declared.source == declared.source) {
      batch_.banners.back().declared = declared;
    } else {
      batch_.banners.push_back(
          {batch_.events.size(), from_weights && !options_.needs.weights ? Declaration{} : declared});
    }
  }

  void cut_off() override {
    if (weighing_.has_running_sum()) batch_.banners.push_back({batch_.events.size(), {.cut_off = true}});
  }

  void report_error(const char* byte, std::string_view cause, bool loses_event) override {
    if (!options_.skip_bad_events) refuse(byte, cause);
    if (loses_event && batch_.skipped++ == 0) batch_.first_error = fmt::format("{}: {}", chunk_.place_of(byte), cause);
  }

  [[noreturn]] void refuse(const char* byte, std::string_view cause) override {
    throw UserError(fmt::format("{}: {}", chunk_.place_of(byte), cause));
  }

 private:
  const TextChunk& chunk_;
  const ReadOptions& options_;
  Level level_;
  std::shared_ptr<const ColumnPlan> plan_;
  const Weighing& weighing_;
  UnknownCodes& unknown_codes_;
  std::shared_ptr<ParticleColumns> columns_;
  EventBatch& batch_;
};

class ParticleFormat : public TextFormat {
 public:
  ParticleFormat(ByteSource& text, Level own, const ReadOptions& options)
      : is_lhe_(own == Level::parton), parser_(is_lhe_ ? parse_lhe : parse_hepmc), unknown_codes_(text.name(), run_) {
    if (!is_lhe_) chunk_bytes = 1 << 20;  // One event has 100 to 300 kB.
    if (!is_lhe_) header_letter = 'E';
    has_comments = is_lhe_;
    run_ = read_header(text, *this, parser_, Visibility(options.tree));
    std::vector<std::string>& warnings = run_.description.warnings;
    for (std::string& warning : warnings) warning = fmt::format("{}: {}", text.name(), warning);
    // A file without events lacks the names that the card finds in the others.
    const bool is_idle = options.one_of_many && run_.is_whole && !run_.has_events;
    if (!run_.has_events) run_.description.cross_section_warnings.clear();
    const auto located = [&](const auto& work) {
      try {
        work();
      } catch (const UserError& error) {
        throw UserError(fmt::format("{}: {}", text.name(), error.what()));
      }
    };
    const bool weighted = options.needs.weights && !(options.is_data && options.tree.weight.empty());
    // The card's variations depend on which weight is the nominal one.
    located([&] { weighing_ = Weighing(text.name(), options.tree, weighted, run_); });
    description = run_.description;
    description.format = is_lhe_ ? "LHE" : fmt::format("HepMC {}", run_.hepmc_version);
    if (!run_.weight_names.empty())
      description.details.push_back("Named weights: " + columnar::listed(run_.weight_names));
    options_.skip_bad_events = options.skip_bad_events;
    if (!is_idle) options_ = options.bound_to(ParticleSchema(run_, options.weight_order));
    if (!is_idle) choose_level(text.name(), own);
    // A detector has so many operations that starting them would take long in batches of one or two events.
    if (!is_lhe_ && options_.needs.through_detector) chunk_bytes = 1 << 21;
    located([&] { plan_ = std::make_shared<ColumnPlan>(options_.needs, run_, options_.weight_order); });
  }

  bool starts_event(std::string_view line) const final {
    return is_lhe_ ? starts_lhe_event(line) : starts_hepmc_event(line);
  }
  std::optional<std::uint64_t> count_events(std::string_view text) const override {
    return is_lhe_ ? std::optional(count_lhe_events(text)) : std::nullopt;
  }
  bool blank_comments(std::span<char> text, bool inside) const override {
    return is_lhe_ && blank_lhe_comments(text, inside);
  }
  void parse(const TextChunk& chunk, EventBatch& batch) const override {
    batch.numbered = !is_lhe_;
    BatchFiller filler(chunk, options_, level_, plan_, weighing_, unknown_codes_, batch);
    parser_({chunk, run_, nullptr, plan_->wants_weights || weighing_.reads_named_weights(), plan_->structure, filler});
  }

  const RunInfo& run() const { return run_; }

 private:
  void choose_level(const std::string& name, Level own) {
    const Needs& needs = options_.needs;
    const auto refuse = [&](std::string_view what) {
      throw UserError(fmt::format("{}: the card reads {}, but the file has only a generator's {}", name, what,
                                  is_lhe_ ? "partons" : "hadrons"));
    };
    const unsigned levels = needs.levels & ~bit(Level::beam);
    if (levels == bit(own)) {
      level_ = own;
      description.notes.clear();
    } else if ((levels & ~bit(Level::detector)) != 0) {
      refuse("other levels");
    } else if ((needs.jet_classes & ~bit(JetClass::reconstructed)) != 0) {
      refuse("fat or generator jets");
    } else if (!needs.through_detector) {
      description.notes.push_back(
          is_lhe_ ? "The objects are partons, with no shower and no detector."
                  : "The objects are a generator's particles, and each hadron is a jet unless the card clusters them.");
    }
    if (needs.through_detector && !is_lhe_ && run_.ends_in_partons) {
      description.warnings.push_back(
          name +
          ": the final state has quarks or gluons, so the events are not hadronised. A detector that labels jets by "
          "their hadrons finds no b jets in them, and its tracks and isolation are wrong too");
    }
    if (needs.required_auxiliary > 0 && level_ == Level::detector) refuse("auxiliary columns");
    const auto is_of_objects = [](const ColumnRequest& column) {
      return !column.collection.empty() && column.collection != "Particle";
    };
    if (level_ != Level::detector && std::ranges::any_of(needs.columns, is_of_objects)) {
      throw UserError(name + ": with 'levels', only the collection Particle has columns such as 'pdg'");
    }
    if (needs.insists_on(Need::muon_isolation)) refuse("LHCO's isolation");
  }

  bool is_lhe_;
  Parser parser_;
  ReadOptions options_;
  RunInfo run_;
  std::shared_ptr<const ColumnPlan> plan_;
  Weighing weighing_;
  mutable UnknownCodes unknown_codes_;
  Level level_ = Level::detector;  ///< That of the objects.
};

}  // namespace

std::shared_ptr<const TextFormat> format_of(ByteSource& text, const ReadOptions& options) {
  const std::optional<Level> level = level_of(text);
  return level ? std::make_shared<ParticleFormat>(text, *level, options) : nullptr;
}

std::vector<std::string> weight_names_of(const std::string& path) {
  const TextStream text = open_text(path);
  const std::optional<Level> level = level_of(*text.bytes);
  return level ? ParticleFormat(*text.bytes, *level, {}).run().weight_names : std::vector<std::string>();
}

}  // namespace cutflow::particles
