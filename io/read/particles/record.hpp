#pragma once

#include <array>
#include <map>
#include <set>

#include "cutflow/io/read/particles/species.hpp"
#include "cutflow/io/read/producers/madgraph_pythia.hpp"
#include "cutflow/io/read/text/text_reader.hpp"

namespace cutflow::particles {

inline constexpr std::size_t most_particles = 1'000'000, most_weights = 10'000;

struct Particle {
  FourVector p;
  double mass = 0, spin = undefined;
  int pdg = 0, status = 0;
  int mother1 = -1, mother2 = -1;  ///< Indices in the event, from 0. Filled only on request in HepMC.
  int vertex = -1;                 ///< The index of the vertex where it was made, if any. Filled only on request.
  bool coloured = false;           ///< As far as the file tells.
  /// Kept by object_of(), since a particle may become both an object of the event and a row of Particle.
  mutable double eta = undefined, phi = undefined;
};

/// A particle and a vertex in which it ends, by their indices in the event.
struct Ending {
  int particle = 0, vertex = 0;
};

/// x, y, z and ct, in mm.
using Position = std::array<double, 4>;
inline constexpr Position nowhere{undefined, undefined, undefined, undefined};

/// One event, in GeV.
struct Record {
  std::uint64_t number = 0;
  std::optional<double> weight;
  std::vector<double> weights;  ///< In the order of RunInfo::weight_names. Filled only on request in LHE.
  double process = undefined, scale = undefined, alpha_qed = undefined, alpha_qcd = undefined;
  std::vector<Particle> particles;
  int vertices = 0;  ///< This and the next are filled with Particle::vertex.
  std::vector<Ending> endings;
  std::vector<Position> made_at, ends_at;  ///< For each particle. Filled only on request.
  double trials = 1;                       ///< The generator's trials for this event. Filled only in LHE.
  /// What a HepMC event gives as the cross section of the nominal weight, and its error, in pb.
  std::optional<std::pair<double, double>> estimate;
  bool counts_attempts = false;  ///< The estimate comes with counts of accepted and attempted events.

  void clear() {
    weight.reset();
    estimate.reset();
    counts_attempts = false;
    weights.clear();
    particles.clear();
    vertices = 0;
    endings.clear();
    made_at.clear();
    ends_at.clear();
    process = scale = alpha_qed = alpha_qcd = undefined;
  }
};

/// What the start of a file says about all of it.
struct RunInfo {
  int hepmc_version = 0;
  std::vector<std::string> weight_names;
  std::string weight_names_text;  ///< As the header has them, to tell whether a later one differs.
  std::size_t nominal = 0;        ///< The index of the nominal weight among HepMC's.
  SpeciesTable model;
  std::optional<double> collision_energy;  ///< Of the first event, in GeV.
  bool weights_are_pb = false;             ///< The mean weight should be the cross section.
  bool has_events = false;                 ///< Damaged events count too.
  /// By its id, the attributes and the text with which an LHE header declares a weight. They tell its scales and PDF.
  std::map<std::string, std::string> weight_declarations;
  std::string_view trials_attribute;                 ///< The attribute in which LHE events count trials, if any.
  std::vector<producers::EarlyEvent> early_events;   ///< The first events of a HepMC file.
  bool has_estimates = false, has_attempts = false;  ///< Any of those has Record::estimate, or Record::counts_attempts.
  bool ends_in_partons = false;  ///< One of the first events has a quark or a gluon in its final state.
  bool is_whole = false;         ///< read_header() reached the end of the file.
  std::set<int> unknown_codes;   ///< The PDG codes of which the description warns.
  FileDescription description;
};

/// Takes what a parser finds in a chunk.
class Sink {
 public:
  virtual ~Sink() = default;
  /// Receives one event. It may throw Damage.
  virtual void take(const Record& record) = 0;
  /// Declares the cross section of the events that follow.
  virtual void declare(const Declaration& declared) = 0;
  /// Called when the run's closing line is missing.
  virtual void cut_off() {}
  /// Reports an error in the text. If this returns, the parser goes on with the next event.
  virtual void report_error(const char* byte, std::string_view cause, bool loses_event) = 0;
  /// Throws for an error that skipping an event would not mend.
  [[noreturn]] virtual void refuse(const char* byte, std::string_view cause) = 0;
};

/// How much of the record's structure a parser works out. Each includes the one before.
enum class Structure : std::uint8_t { none, ancestry, positions };

struct Parsing {
  const TextChunk& chunk;
  const RunInfo& run;
  /// Set while the start of the file is read for the first time, and then the same as `run`.
  RunInfo* learned = nullptr;
  bool wants_weights = false;
  Structure structure = Structure::none;
  Sink& sink;
};

}  // namespace cutflow::particles
