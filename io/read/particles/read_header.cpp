#include "cutflow/io/read/particles/read_header.hpp"

#include <fmt/format.h>

#include <set>

#include "cutflow/core/error.hpp"
#include "cutflow/io/read/lhco/scanner.hpp"
#include "cutflow/io/read/particles/beams.hpp"
#include "cutflow/io/read/particles/objects.hpp"
#include "cutflow/io/read/particles/unknown_codes.hpp"
#include "cutflow/io/read/text/chunks.hpp"

namespace cutflow::particles {
namespace {

bool is_parton(int pdg) { return pdg == 21 || (pdg != 0 && std::abs(pdg) <= 5); }

class Onlooker : public Sink {
 public:
  Onlooker(RunInfo& run, const Visibility& visibility) : run_(run), visibility_(visibility) {}

  void take(const Record& record) override {
    run_.has_events = true;
    if (runs_ > 1) return;
    if (++events_ == 1) {
      visibility_.apply_to(run_.model);
      run_.collision_energy = collision_energy_of(record.particles);
    }
    if (run_.hepmc_version != 0) remember(record);
    sum_ += record.weight.value_or(1);
    squares_ += std::pow(record.weight.value_or(1), 2);
    absolute_sum_ += std::abs(record.weight.value_or(1));
    for (const Particle& particle : record.particles) {
      if (particle.status != 1) continue;
      has_final_state_ = true;
      run_.ends_in_partons = run_.ends_in_partons || is_parton(particle.pdg);
      const Species species = run_.model.of(particle.pdg);
      const ObjectType type = type_of(particle, species);
      if (type == ObjectType::other) others_.insert(std::abs(particle.pdg));
      if (type == ObjectType::missing && species.inert)
        (species.known ? inert_ : run_.unknown_codes).insert(std::abs(particle.pdg));
    }
  }
  void declare(const Declaration& declared) override {
    if (++runs_ == 1) declared_ = declared;
  }
  void report_error(const char* /*byte*/, std::string_view /*cause*/, bool loses_event) override {
    run_.has_events = run_.has_events || loses_event;
  }
  [[noreturn]] void refuse(const char* /*byte*/, std::string_view /*cause*/) override { throw UserError(""); }

  void conclude() const {
    FileDescription& description = run_.description;
    if (events_ > 0 && !has_final_state_)
      description.warnings.emplace_back("no particle has status 1, so there are no objects");
    if (!run_.unknown_codes.empty()) description.warnings.push_back(warning_of_unknown(run_.unknown_codes));
    if (!inert_.empty())
      description.notes.push_back(fmt::format("Particles of code {} are taken to be invisible.", codes_in(inert_)));
    if (!others_.empty()) {
      description.notes.push_back(
          fmt::format("Undecayed particles of code {} are neither leptons, photons, jets nor missing momentum.",
                      codes_in(others_)));
    }
    if (!run_.weights_are_pb || declared_.source != CrossSectionSource::banner || events_ == 0) return;
    const double mean = sum_ / events_, error = std::sqrt(squares_) / events_;
    // The second test covers samples with few, widely scattered weights.
    if (std::abs(mean - declared_.pb) > 5 * error + 0.1 * std::abs(declared_.pb) ||
        absolute_sum_ / events_ > 100 * std::abs(declared_.pb)) {
      description.cross_section_warnings.push_back(
          fmt::format("the LHE header gives {:.4g} pb, but the first weights average to {:.4g} pb, which should be the "
                      "same; the header is used",
                      declared_.pb, mean));
    }
  }

 private:
  void remember(const Record& record) {
    constexpr std::size_t most = 100;
    if (run_.early_events.size() == most) return;
    run_.early_events.push_back({record.number, record.estimate ? record.estimate->first : undefined, record.weights});
    run_.has_estimates = run_.has_estimates || record.estimate;
    run_.has_attempts = run_.has_attempts || record.counts_attempts;
  }

  RunInfo& run_;
  const Visibility& visibility_;
  Declaration declared_;
  int runs_ = 0;
  double events_ = 0, sum_ = 0, squares_ = 0, absolute_sum_ = 0;
  bool has_final_state_ = false;
  std::set<int> others_, inert_;
};

/// The first few whole events. It takes several to see how the cross section changes from event to event.
std::string_view first_chunk(ByteSource& text, const TextFormat& format, bool& is_whole) {
  constexpr int wanted_events = 4;
  constexpr std::size_t ample_bytes = 1 << 23;
  for (std::size_t wanted = 1 << 18;; wanted *= 2) {
    const std::string_view start = text.peek(wanted);
    is_whole = start.size() < wanted;
    if (is_whole || wanted > 2 * size_limits::event_bytes) return start;
    const std::string_view whole = start.substr(0, last_header_in(format, start));
    int events = 0;
    for (std::size_t end = whole.size(); events < wanted_events; ++events) {
      end = last_header_in(format, whole.substr(0, end));
      if (end == 0) break;
    }
    if (events >= (wanted < ample_bytes ? wanted_events : 1)) return whole;
  }
}

}  // namespace

RunInfo read_header(ByteSource& text, const TextFormat& format, Parser parse, const Visibility& visibility) {
  RunInfo run;
  Onlooker onlooker(run, visibility);
  std::string start(first_chunk(text, format, run.is_whole));
  format.blank_comments(start, false);
  const std::size_t size = start.size();
  start.resize(size + lhco::text_padding);
  const TextChunk chunk{{start.data(), size}, true};
  try {
    parse({chunk, run, &run, true, Structure::none, onlooker});
  } catch (const UserError&) {
    run.is_whole = false;
    return run;
  }
  onlooker.conclude();
  if (chunk.text.find("<eventgroup") != std::string_view::npos) {
    run.description.warnings.emplace_back(
        "the events of an <eventgroup> count one by one, so the errors ignore that they cancel");
  }
  return run;
}

}  // namespace cutflow::particles
