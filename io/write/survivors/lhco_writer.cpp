#include "cutflow/io/write/survivors/lhco_writer.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

namespace cutflow {
namespace {

/// Appends a right-aligned cell, with at least one space before it.
void append_cell(std::string& text, std::string_view cell, std::size_t width) {
  text.append(std::max(width, cell.size() + 1) - cell.size(), ' ').append(cell);
}

template <class Number>
void append_number(std::string& text, Number value, std::size_t width) {
  std::array<char, 32> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), value).ptr;
  append_cell(text, {digits.data(), static_cast<std::size_t>(end - digits.data())}, width);
}

void append_real(std::string& text, double value, std::size_t width) {
  if (std::isfinite(value)) return append_number(text, value, width);
  append_cell(text, std::isnan(value) ? "NAN" : value > 0 ? "+INF" : "-INF", width);
}

/// Appends an integer code, with the extended format's suffix unless that is zero.
void append_code(std::string& text, std::uint64_t whole, std::size_t suffix, std::size_t width) {
  if (suffix == 0) return append_number(text, whole, width);
  append_cell(text, fmt::format("{}.{}", whole, suffix), width);
}

void append_row(std::string& text, std::size_t row, const Object& object, std::size_t auxiliary) {
  const auto type = static_cast<unsigned>(object.type);
  append_code(text, row, static_cast<std::size_t>(object.level), 4);
  if (object.pdg != 0) {
    append_cell(text, fmt::format("{}{}.{:07}", object.pdg < 0 ? '-' : '+', type, std::abs(object.pdg)), 5);
  } else {
    append_code(text, type, object.type == ObjectType::jet ? static_cast<std::size_t>(object.jet_class) : 0, 5);
  }
  // Along the beam, LHCO's column of pT holds |pz|.
  const double pt = std::isinf(object.eta) && object.pt == 0 ? std::abs(object.p.pz) : object.pt;
  // What the source lacks is 0 in LHCO, as Delphes writes it.
  const double mass = is_defined(object.mass) ? object.mass : 0;
  for (const double value : {object.eta, object.phi, pt, mass}) append_real(text, value, 9);
  const double tracks = std::isinf(object.tracks) ? object.charge() : object.tracks;
  for (const double value : {tracks, object.btag}) append_real(text, is_defined(value) ? value : 0, 6);
  append_real(text, object.had_em, 8);
  for (const double value : {object.spare1, object.spare2}) append_real(text, value, 5);
  for (std::size_t column = 0; column < auxiliary && object.level == Level::detector; ++column) {
    append_real(text, column < object.auxiliary.size() ? object.auxiliary[column] : undefined, 9);
  }
  text += '\n';
}

std::string measurement_text(double pb, double error_pb) {
  return is_defined(error_pb) ? fmt::format("{} +- {} PB", pb, error_pb) : fmt::format("{} PB", pb);
}

void append_event_number(std::string& text, std::uint64_t number, std::size_t suffix) {
  append_code(text, std::max<std::uint64_t>(number, 1), suffix, 14);
}

template <class PutNumber>
void append_event(std::string& text, const EventRecord& event, std::span<const Object> objects,
                  const PutNumber& put_number) {
  std::size_t auxiliary = 0;
  for (const Object& object : objects) auxiliary = std::max(auxiliary, object.auxiliary.size());
  append_code(text, 0, event.levels == bit(Level::detector) ? 0 : event.levels, 4);
  put_number(event.jet_classes == bit(JetClass::reconstructed) ? 0 : event.jet_classes);
  append_code(text, event.trigger, auxiliary, 9);
  if (event.weighted) append_real(text, event.weight, 14);
  text += '\n';
  // The missing momentum comes last, where other programs look for the end of the event. Rows keep their numbers,
  // since muons and partons refer to them.
  for (const bool missing : {false, true}) {
    for (std::size_t row = 0; row < objects.size(); ++row) {
      if (objects[row].is_missing_row() == missing) append_row(text, row + 1, objects[row], auxiliary);
    }
  }
  if (std::ranges::none_of(objects, &Object::is_missing_row)) {
    append_row(text, objects.size() + 1, missing_momentum_of(objects), auxiliary);
  }
}

}  // namespace

Object missing_momentum_of(std::span<const Object> visible) {
  FourVector sum;
  for (const Object& object : visible) sum += momentum_of(object);
  return {.phi = std::atan2(-sum.py, -sum.px), .pt = sum.pt(), .type = ObjectType::missing};
}

void append_lhco_header(std::string& text, const CrossSection& cross_section, bool weighted, std::string_view as) {
  text += fmt::format("{}" CUTFLOW_VERSION " {}\n# ", own_lhco_opening, as);
  const std::string signed_value = measurement_text(cross_section.pb, cross_section.error_pb);
  if (!std::isfinite(cross_section.pb)) {
    text += "CROSS SECTION UNKNOWN";
  } else if (weighted && std::isfinite(cross_section.absolute_pb)) {
    // AEACuS scales weights only to an absolute cross section, and rejects one for unweighted events.
    text += measurement_text(cross_section.absolute_pb, cross_section.error_pb);
    text += " ABSOLUTE CROSS SECTION; SIGNED " + signed_value;
  } else {
    text += signed_value + " CROSS SECTION";
  }
  if (std::isfinite(cross_section.pb) && std::isfinite(cross_section.luminosity)) {
    text += fmt::format("\n# SKIMMED FROM {} EVENTS PER PB", cross_section.luminosity);
  }
  text += "\n   #  typ      eta      phi       pt     jmas  ntrk  btag  had/em dum1 dum2\n";
}

void append_lhco_event(std::string& text, const EventRecord& event, std::span<const Object> objects) {
  append_event(text, event, objects, [&](std::size_t suffix) { append_event_number(text, event.number, suffix); });
}

void LhcoEvents::add(const EventRecord& event, std::span<const Object> objects) {
  append_event(text_, event, objects, [&](std::size_t suffix) {
    gaps_.push_back({text_.size(), suffix, event.number});
  });
}

void LhcoWriter::write(const LhcoEvents& events, std::uint64_t events_before) {
  if (events_before == 0) raises_numbers_ = events.starts_at_zero_;
  std::string text;
  std::size_t done = 0;
  for (const LhcoEvents::Gap& gap : events.gaps_) {
    text.append(events.text_, done, gap.offset - done);
    append_event_number(text, gap.number + static_cast<std::uint64_t>(raises_numbers_), gap.suffix);
    done = gap.offset;
  }
  body_.write(text.append(events.text_, done));
}

void LhcoWriter::finish(const CrossSection& cross_section, bool weighted, const std::string& comment) {
  std::string header;
  append_lhco_header(header, cross_section, weighted, as_);
  if (!comment.empty()) header += fmt::format("# {}\n", comment);
  file_.write(header);
  body_.drain_into(file_);
  file_.finish();
}

}  // namespace cutflow
