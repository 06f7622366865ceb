#include "cutflow/io/read/particles/particle_columns.hpp"

#include <array>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/particles/objects.hpp"

namespace cutflow::particles {
namespace {

using Request = ColumnPlan::Request;

constexpr std::array<std::string_view, 5> particle_names{"pdg", "status", "mother1", "mother2", "spin"};
constexpr std::array<std::string_view, 4> event_names{"process_id", "event_scale", "alpha_qed", "alpha_qcd"};

double value_of(const Particle& particle, std::size_t place) {
  const std::array whole{particle.pdg, particle.status, particle.mother1, particle.mother2};
  return place < whole.size() ? whole[place] : particle.spin;
}

/// A name that a formula can hold: Weight_MUR0_5 for "MUR0.5".
std::string spelling_of(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return !text::is_letter(c) && !text::is_digit(c); }, '_');
  return name.starts_with("Weight_") ? name : "Weight_" + name;
}

template <class Names>
std::optional<Request> request_among(const Names& names, std::string_view name, Request::Kind kind) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return Request{kind, static_cast<std::size_t>(found - names.begin())};
}

std::optional<Request> request_for(const std::string& name, const RunInfo& run) {
  if (const auto found = request_among(event_names, name, Request::Kind::of_event)) return found;
  if (run.weight_names.empty()) return std::nullopt;
  if (name == "Weights") return Request{Request::Kind::weights};
  if (name == "WeightRatios") return Request{Request::Kind::ratios};
  if (const auto found = request_among(run.weight_names, name, Request::Kind::one_weight)) return found;
  std::vector<std::string> spellings(run.weight_names.size());
  std::ranges::transform(run.weight_names, spellings.begin(), spelling_of);
  if (std::ranges::count(spellings, name) != 1) return std::nullopt;
  return request_among(spellings, name, Request::Kind::one_weight);
}

}  // namespace

FileName ParticleSchema::find(const std::string& name) const {
  if (name == "Particle") return {FileName::Kind::collection};
  const std::optional<Request> request = request_for(name, run_);
  if (!request) return {};
  return {request->kind >= Request::Kind::weights ? FileName::Kind::numbers : FileName::Kind::number};
}

FileName ParticleSchema::find(const std::string& collection, const std::string& column) const {
  const bool is_basic = column == "pt" || column == "eta" || column == "phi" || column == "charge" || column == "btag";
  const bool is_own = collection != "met" && std::ranges::count(particle_names, column) > 0;
  return is_basic || is_own ? FileName{FileName::Kind::number} : FileName{};
}

std::vector<std::string> ParticleSchema::names(const std::string& collection) const {
  if (!collection.empty()) return {particle_names.begin(), particle_names.end()};
  std::vector<std::string> all(event_names.begin(), event_names.end());
  all.emplace_back("Particle");
  if (!run_.weight_names.empty()) all.insert(all.end(), {"Weights", "WeightRatios"});
  std::ranges::transform(run_.weight_names, std::back_inserter(all), spelling_of);
  return all;
}

ColumnPlan::ColumnPlan(const Needs& needs, const RunInfo& run)
    : model(run.model), wants_particles(!needs.collections.empty()) {
  for (const ColumnRequest& column : needs.columns) {
    const std::optional<Request> request = column.collection.empty()
                                               ? request_for(column.name, run)
                                               : request_among(particle_names, column.name, Request::Kind::of_particle);
    if (!request) {
      throw UserError("the file has no value " + text::quoted(column.name) + '.' +
                      text::suggestion(column.name, ParticleSchema(run).names(column.collection)));
    }
    requests.push_back(*request);
    wants_particles = wants_particles || request->kind == Request::Kind::of_particle;
    wants_weights = wants_weights || request->kind >= Request::Kind::one_weight;
  }
}

ParticleColumns::ParticleColumns(std::shared_ptr<const ColumnPlan> plan)
    : plan_(std::move(plan)), values_(plan_->requests.size()) {}

void ParticleColumns::add(const Record& record, double weight) {
  if (plan_->wants_particles) particles_.insert(particles_.end(), record.particles.begin(), record.particles.end());
  starts_.push_back(static_cast<std::uint32_t>(particles_.size()));
  weight_starts_.push_back(weight_starts_.back() + static_cast<std::uint32_t>(record.weights.size()));
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const auto [kind, place] = plan_->requests[i];
    std::vector<double>& values = values_[i];
    switch (kind) {
      case Request::Kind::of_particle:
        for (const Particle& particle : record.particles) values.push_back(value_of(particle, place));
        break;
      case Request::Kind::of_event:
        values.push_back(std::array{record.process, record.scale, record.alpha_qed, record.alpha_qcd}[place]);
        break;
      case Request::Kind::one_weight:
        values.push_back(record.weights[place]);
        break;
      case Request::Kind::weights:
        values.insert(values.end(), record.weights.begin(), record.weights.end());
        break;
      case Request::Kind::ratios:
        for (const double other : record.weights) values.push_back(other == weight ? 1 : other / weight);
    }
  }
}

const double* ParticleColumns::basic(CollectionId /*collection*/, Basic quantity) {
  if (quantity != Basic::charge) return nullptr;
  while (charges_.size() < particles_.size()) {
    const Species species = species_of(particles_[charges_.size()].pdg, plan_->model);
    charges_.push_back(species.known ? species.thirds / 3.0 : undefined);
  }
  return charges_.data();
}

void ParticleColumns::make(FileRow row, Object& object) {
  const Particle& particle = particles_[row.row];
  object = object_of(particle, species_of(particle.pdg, plan_->model));
  if (object.type == ObjectType::missing) object.type = ObjectType::other;
}

FileColumns::Numbers ParticleColumns::column(std::size_t request) {
  return {values_[request].data(),
          plan_->requests[request].kind >= Request::Kind::weights ? weight_starts_.data() : nullptr};
}

}  // namespace cutflow::particles
