#include "cutflow/io/read/particles/lhe_header.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/particles/row.hpp"
#include "cutflow/io/read/producers/les_houches.hpp"

namespace cutflow::particles {
namespace {

/// The block <init> of hep-ph/0609017.
void read_init(std::string_view block, Sink& sink, producers::LheHeader& header) {
  block = block.substr(block.find('>') + 1);
  long long processes = -1;
  while (!block.empty() && processes != 0) {
    const std::string_view line = take_line(block);
    Row row(line);
    if (row.ended() || row.peek() == '#') continue;
    // GiBUU counts processes and lists none.
    if (row.peek() == '<') return header.processes.clear();
    try {
      if (processes < 0) {
        for (int i = 0; i < 8; ++i) row.number("a column of <init>");
        header.strategy = std::abs(row.code("IDWTUP"));
        processes = row.whole("the count of processes", 0);
        continue;
      }
      const double pb = row.number("the cross section");
      header.processes.push_back({pb, row.number("its error")});
      --processes;
    } catch (const Damage& damage) {
      sink.refuse(line.data(), damage.what());
    }
  }
}

/// The particles that a header declares. Row 1 of QNUMBERS is three times the charge, and row 3 the colour dimension.
SpeciesTable model_in(std::string_view header) {
  constexpr double last_standard_code = 25;
  SpeciesTable model;
  std::map<int, Species> declared;
  Species* open = nullptr;
  while (!header.empty()) {
    const std::string_view line = take_line(header);
    const std::vector<std::string_view> words = text::words(line.substr(0, line.find_first_of("!#")));
    if (words.empty()) continue;
    const double last = text::number(words.back()).value_or(undefined);
    if (!text::is_digit(words[0][0])) {
      const bool opens = words.size() == 3 && text::same_but_for_case(words[1], "QNUMBERS") && last > 0 && last < 2e9;
      const bool is_free = opens && (last > last_standard_code || !model.of(static_cast<int>(last)).known);
      open = is_free ? &(declared[static_cast<int>(last)] = {.inert = true}) : nullptr;
    } else if (open != nullptr && words.size() == 2 && std::abs(last) < 1e6) {
      if (words[0] == "1") open->thirds = static_cast<int>(last);
      if ((words[0] == "1" && last != 0) || (words[0] == "3" && last != 1)) open->inert = false;
    }
  }
  for (const auto& [code, species] : declared) model.declare(code, species);
  return model;
}

std::vector<std::string> declared_weights(std::string_view header) {
  std::vector<std::string> names;
  for (const auto& [opening, key] : {std::pair{"<weight", "id"}, std::pair{"<weightinfo", "name"}}) {
    for (std::size_t at = 0; (at = find_tag(header, opening, at)) != header.npos && names.size() <= most_weights;
         ++at) {
      if (const auto name = attribute_of(header.substr(at), key)) names.emplace_back(*name);
    }
    if (!names.empty()) break;
  }
  return names;
}

}  // namespace

std::size_t find_tag(std::string_view text, std::string_view opening, std::size_t from) {
  for (; (from = text.find(opening, from)) != text.npos; ++from) {
    const std::size_t after = from + opening.size();
    if (after < text.size() && (text[after] == '>' || text::is_space(text[after]))) break;
  }
  return from;
}

std::optional<std::string_view> attribute_of(std::string_view tag, std::string_view name) {
  constexpr std::size_t longest_tag = 4096;
  tag = tag.substr(0, longest_tag);
  for (std::size_t sign = 0; (sign = tag.find_first_of("=>")) != tag.npos && tag[sign] == '=';) {
    const std::string_view key = text::trim(tag.substr(0, sign));
    const bool is_wanted = key.substr(key.find_last_of(" \t\r\n") + 1) == name;
    tag = text::trim(tag.substr(sign + 1));
    const bool quoted = tag.starts_with('"') || tag.starts_with('\'');
    const std::size_t start = quoted ? 1 : 0, end = quoted ? tag.find(tag[0], 1) : tag.find_first_of(" \t>");
    if (end == tag.npos) break;
    if (is_wanted) return text::trim(tag.substr(start, end - start));
    tag.remove_prefix(end + start);
  }
  return std::nullopt;
}

Declaration read_lhe_header(std::string_view header, std::string_view trials_attribute, Sink& sink, RunInfo* learned) {
  producers::LheHeader facts{.text = header, .trials_attribute = trials_attribute};
  std::size_t block = header.npos;  // The last, as a comment may name the tag.
  for (std::size_t at = 0; (at = find_tag(header, "<init", at)) != header.npos; ++at) block = at;
  if (block != header.npos) read_init(header.substr(block), sink, facts);
  if (const std::size_t info = find_tag(header, "<xsecinfo"); info != header.npos) {
    facts.total_pb = text::number(attribute_of(header.substr(info), "totxsec").value_or(""));
  }
  const producers::LheMeaning meaning = producers::meaning_of(facts);
  if (learned == nullptr) return meaning.declaration();

  learned->model = model_in(header);
  learned->weight_names = declared_weights(header);
  for (std::size_t at = 0; (at = find_tag(header, "<weight", at)) != header.npos; ++at) {
    const std::string_view tag = header.substr(at, header.find('<', at + 1) - at);
    if (const auto id = attribute_of(tag, "id")) learned->weight_declarations.emplace(*id, tag);
  }
  learned->weight_names_text = text::join(learned->weight_names, "\n");
  learned->weights_are_pb = meaning.weights_check_header;
  FileDescription& description = learned->description;
  description.details.push_back(
      fmt::format("Version: {}", text::quoted(attribute_of(header, "version").value_or("1.0"))));
  if (!meaning.producers.empty()) description.details.push_back("Producer: " + text::join(meaning.producers, ", "));
  description.account = meaning.account;
  description.cross_section_warnings = meaning.warnings;
  return meaning.declaration();
}

}  // namespace cutflow::particles
