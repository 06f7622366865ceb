#include "cutflow/io/read/particles/particle_columns.hpp"

#include <array>
#include <numeric>

#include "cutflow/core/error.hpp"
#include "cutflow/core/event/kept_rows.hpp"
#include "cutflow/core/results/weight_labels.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/particles/objects.hpp"
#include "cutflow/io/read/producers/bookkeeping.hpp"

namespace cutflow::particles {
namespace {

using Request = ColumnPlan::Request;

constexpr std::array<std::string_view, 6> particle_names{"pdg", "status", "mother1", "mother2", "spin", "charge"};
constexpr std::array<std::string_view, 4> event_names{"process_id", "event_scale", "alpha_qed", "alpha_qcd"};

double charge_of(int pdg, const SpeciesTable& model) {
  const Species species = model.of(pdg);
  return species.known ? species.thirds / 3.0 : undefined;
}

double value_of(const Particle& particle, std::size_t place, const SpeciesTable& model) {
  static constexpr std::array whole{&Particle::pdg, &Particle::status, &Particle::mother1, &Particle::mother2};
  if (place < whole.size()) return particle.*whole[place];
  return place == whole.size() ? particle.spin : charge_of(particle.pdg, model);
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

std::optional<Request> request_of_particles(const std::string& name) {
  if (const std::optional<Trait> trait = trait_of_column(name))
    return Request{Request::Kind::trait, static_cast<std::size_t>(*trait)};
  return request_among(particle_names, name, Request::Kind::of_particle);
}

Structure structure_for(const Request& request) {
  if (request.kind == Request::Kind::of_particle && particle_names[request.place].starts_with("mother"))
    return Structure::ancestry;
  if (request.kind != Request::Kind::trait) return Structure::none;
  const auto trait = static_cast<Trait>(request.place);
  return is_position(trait) ? Structure::positions : needs_ancestry(trait) ? Structure::ancestry : Structure::none;
}

/// The indices of a file's weights, with those that `wanted` names first and in its order.
std::vector<std::size_t> places_in_order(const std::vector<std::string>& names, std::span<const std::string> wanted) {
  std::vector<std::size_t> places(names.size());
  std::iota(places.begin(), places.end(), 0);
  if (wanted.empty() || std::ranges::equal(names, wanted)) return places;
  std::map<std::string_view, std::size_t> ranks;
  for (const std::string& name : wanted) ranks.emplace(name, ranks.size());
  std::ranges::stable_sort(places, {}, [&](std::size_t place) {
    const auto found = ranks.find(names[place]);
    return found == ranks.end() ? ranks.size() : found->second;
  });
  return places;
}

}  // namespace

ParticleSchema::ParticleSchema(const RunInfo& run, std::span<const std::string> weight_order)
    : run_(run), order_(places_in_order(run.weight_names, weight_order)) {}

std::vector<std::string> ParticleSchema::element_names(const std::string& /*array*/) const {
  const std::vector<std::string>& names = run_.weight_names;
  const bool holds_nominal = run_.hepmc_version != 0 && run_.nominal < names.size();
  const std::vector<bool> bookkeeping = producers::bookkeeping_among(names, holds_nominal ? names[run_.nominal] : "");
  std::vector<std::string> labels;
  for (const std::size_t place : order_) {
    const auto declared = run_.weight_declarations.find(names[place]);
    const std::string told = declared == run_.weight_declarations.end() ? "" : WeightLabel(declared->second).words();
    std::string label =
        told == WeightLabel(names[place]).words() || told.empty() ? names[place] : names[place] + ": " + told;
    if (holds_nominal && place == run_.nominal) label = nominal_label;
    labels.push_back(bookkeeping[place] ? "" : label);
  }
  return labels;
}

FileName ParticleSchema::find(const std::string& name) const {
  if (name == "Particle") return {FileName::Kind::collection};
  const std::optional<Request> request = request_for(name, run_);
  if (!request) return {};
  return {request->kind >= Request::Kind::weights ? FileName::Kind::numbers : FileName::Kind::number};
}

FileName ParticleSchema::find(const std::string& collection, const std::string& column) const {
  if (collection != "met" && trait_of_column(column)) return {.kind = FileName::Kind::number, .name = "Particle"};
  const bool is_basic = column == "pt" || column == "eta" || column == "phi" || column == "charge" || column == "btag";
  const bool is_own = collection != "met" && std::ranges::count(particle_names, column) > 0;
  return is_basic || is_own ? FileName{FileName::Kind::number} : FileName{};
}

std::vector<std::string> ParticleSchema::names(const std::string& collection) const {
  if (collection == "Weights" || collection == "WeightRatios") return run_.weight_names;
  if (!collection.empty()) return {particle_names.begin(), particle_names.end()};
  std::vector<std::string> all(event_names.begin(), event_names.end());
  all.emplace_back("Particle");
  if (!run_.weight_names.empty()) all.insert(all.end(), {"Weights", "WeightRatios"});
  std::ranges::transform(run_.weight_names, std::back_inserter(all), spelling_of);
  return all;
}

ColumnPlan::ColumnPlan(const Needs& needs, const RunInfo& run, std::span<const std::string> weight_order)
    : order(places_in_order(run.weight_names, weight_order)),
      model(run.model),
      wants_particles(!needs.collections.empty()) {
  for (const ColumnRequest& column : needs.columns) {
    const std::optional<Request> request =
        column.collection.empty() ? request_for(column.name, run) : request_of_particles(column.name);
    if (!request) {
      throw UserError("the file has no value " + text::quoted(column.name) + '.' +
                      text::suggestion(column.name, ParticleSchema(run).names(column.collection)));
    }
    requests.push_back(*request);
    wants_particles = wants_particles || request->kind <= Request::Kind::trait;
    wants_traits = wants_traits || request->kind == Request::Kind::trait;
    structure = std::max(structure, structure_for(*request));
    wants_weights = wants_weights || request->kind >= Request::Kind::one_weight;
  }
}

ParticleColumns::ParticleColumns(std::shared_ptr<const ColumnPlan> plan)
    : plan_(std::move(plan)), traits_(plan_->model), values_(plan_->requests.size()) {}

void ParticleColumns::add(const Record& record, double weight) {
  // Room for a few such events at once, as growing would copy them again and again.
  if (plan_->wants_particles && particles_.empty()) particles_.reserve(10 * record.particles.size());
  if (plan_->wants_particles) particles_.insert(particles_.end(), record.particles.begin(), record.particles.end());
  if (plan_->wants_traits) traits_.add(record);
  starts_.push_back(static_cast<std::uint32_t>(particles_.size()));
  weight_starts_.push_back(weight_starts_.back() + static_cast<std::uint32_t>(record.weights.size()));
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const auto [kind, place] = plan_->requests[i];
    std::vector<double>& values = values_[i];
    switch (kind) {
      case Request::Kind::of_particle:
        values.resize(values.size() + record.particles.size());
        std::ranges::transform(
            record.particles, values.end() - std::ssize(record.particles),
            [&, column = place](const Particle& one) { return value_of(one, column, plan_->model); });
        break;
      case Request::Kind::trait:  // These wait until column() asks.
        break;
      case Request::Kind::of_event:
        values.push_back(std::array{record.process, record.scale, record.alpha_qed, record.alpha_qcd}[place]);
        break;
      case Request::Kind::one_weight:
        values.push_back(record.weights[place]);
        break;
      case Request::Kind::weights:
        for (const std::size_t own : plan_->order) values.push_back(record.weights[own]);
        break;
      case Request::Kind::ratios:
        for (const std::size_t own : plan_->order) {
          values.push_back(record.weights[own] == weight ? 1 : record.weights[own] / weight);
        }
    }
  }
}

const double* ParticleColumns::basic(CollectionId /*collection*/, Basic quantity) {
  if (quantity != Basic::charge) return nullptr;
  if (charges_.size() == particles_.size()) return charges_.data();
  charges_.resize(particles_.size());
  const auto charge = [this](int pdg) { return charge_of(pdg, plan_->model); };
  std::ranges::transform(particles_, charges_.begin(), charge, &Particle::pdg);
  return charges_.data();
}

void ParticleColumns::make(FileRow row, Object& object) {
  const Particle& particle = particles_[row.row];
  object = object_of(particle, plan_->model.of(particle.pdg));
  if (object.type == ObjectType::missing) object.type = ObjectType::other;
}

FileColumns::Numbers ParticleColumns::column(std::size_t request) {
  const auto [kind, place] = plan_->requests[request];
  if (kind == Request::Kind::trait && values_[request].empty()) {
    values_[request] = traits_.column(static_cast<Trait>(place));
    if (trait_rows_) keep_rows(values_[request], *trait_rows_);
  }
  return {values_[request].data(), kind >= Request::Kind::weights ? weight_starts_.data() : nullptr};
}

std::span<const std::uint32_t> ParticleColumns::relatives(FileRow particle, Relation relation) {
  if (!trait_rows_) return traits_.genealogy().relatives(particle.row, relation);
  // Relatives are of the same event, so their rows have all moved by as much.
  const std::uint32_t own = (*trait_rows_)[particle.row];
  relatives_.clear();
  for (const std::uint32_t row : traits_.genealogy().relatives(own, relation))
    relatives_.push_back(row - (own - particle.row));
  return relatives_;
}

void ParticleColumns::keep(std::span<const std::uint32_t> events) {
  const std::vector<std::uint32_t> rows = keep_offsets(starts_, events), weights = keep_offsets(weight_starts_, events);
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const Request::Kind kind = plan_->requests[i].kind;
    keep_rows(values_[i], kind <= Request::Kind::trait ? rows : kind >= Request::Kind::weights ? weights : events);
  }
  keep_rows(particles_, rows);
  keep_rows(charges_, rows);
  if (trait_rows_) {
    keep_rows(*trait_rows_, rows);
  } else {
    trait_rows_ = rows;
  }
}

}  // namespace cutflow::particles
