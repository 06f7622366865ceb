#include "cutflow/io/read/particles/unknown_codes.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/read/particles/objects.hpp"

namespace cutflow::particles {
namespace {

constexpr std::size_t most_codes_shown = 12;

}  // namespace

std::string codes_in(const std::set<int>& codes) {
  std::vector<std::string> shown;
  shown.reserve(codes.size());
  for (const int code : codes) shown.push_back(shown.size() < most_codes_shown ? std::to_string(code) : "more");
  shown.resize(std::min(shown.size(), most_codes_shown + 1));
  return text::join(shown, ", ");
}

std::string warning_of_unknown(const std::set<int>& codes) {
  return fmt::format(
      "the file does not say what the particles of code {0} are, so they are taken to be invisible. To confirm that: "
      "read: {{invisible: [{0}]}}. If a detector sees them: read: {{visible: [{0}]}}",
      codes_in(codes));
}

void UnknownCodes::check(const Record& record) {
  for (const Particle& particle : record.particles) {
    const int code = std::abs(particle.pdg);
    // One test that nearly always holds is quicker than several that come at random.
    const Species species = run_.model.of(particle.status == 1 ? code : 1);
    if (species.known || !species.inert || type_of(particle, species) != ObjectType::missing) continue;
    if (run_.unknown_codes.contains(code)) continue;
    const std::lock_guard lock(mutex_);
    if (told_.size() < most_codes_shown && told_.insert(code).second)
      messages::warning(file_ + ": " + warning_of_unknown({code}));
  }
}

}  // namespace cutflow::particles
