// The section `models`, and the checksums of the files that it and `corrections` name.

#include <fmt/format.h>

#include "cutflow/cards/models/classifiers/model.hpp"
#include "cutflow/cards/shipped.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

std::string checksum_of(std::string_view contents) { return fmt::format("{:016x}", text::stable_hash(contents)); }

std::string bytes_of_model(const std::string& path, const CardSources& sources) {
  constexpr std::size_t most_bytes = cards::classifiers::most_file_bytes;
  if (!sources.read_bytes || shipped::is_path(path)) return text_at(path, "a model", most_bytes, sources);
  std::string bytes = sources.read_bytes(path, "a model", most_bytes);
  const bool is_utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  return is_utf16 ? text_at(path, "a model", most_bytes, sources) : std::move(bytes);
}

}  // namespace

bool CardReader::record_checksum(const Node& node, std::string_view contents) {
  if (std::ranges::count(card_.files_read, path_in(node)) > 0) return false;
  card_.included.emplace_back(node.text(),
                              fmt::format("{} bytes, checksum {}", contents.size(), checksum_of(contents)));
  card_.files_read.push_back(path_in(node));
  return true;
}

void CardReader::read_model(const Node& node) {
  if (node.kind != Node::Kind::scalar || node.is_null())
    throw PlacedError(node.key_where, "give the model's file, as in 'bdt: model.json'.");
  if (std::ranges::count(card_.models, node.key, &cards::ModelDefinition::name) > 0)
    throw PlacedError(node.key_where, "the model " + text::quoted(node.key) + " is defined already.");
  try {
    for (const ChosenFile& file : files_chosen_by(node)) {
      const std::string path = path_in(file.node);
      const std::string bytes = bytes_of_model(path, sources_);
      record_checksum(file.node, bytes);
      card_.models.push_back({node.key, cards::parse_model(path, bytes), checksum_of(bytes), file.chosen_by});
    }
  } catch (const UserError& error) {
    throw PlacedError(node.where, error.what());
  }
}

}  // namespace cutflow::yaml
