#include "cutflow/io/write/tables/remarks.hpp"

#include <fmt/format.h>

#include <map>

#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {

void Remarks::add(std::string subject, std::string text) {
  if (!text.empty()) remarks_.push_back({std::move(subject), std::move(text)});
}

void Remarks::add_all(std::vector<std::string> texts) {
  for (std::string& text : texts) add(std::move(text));
}

std::vector<std::string> Remarks::sentences(bool brief) const {
  constexpr std::size_t few_samples = 12;
  if (brief) return joined(few_samples);
  std::vector<std::string> sentences;
  sentences.reserve(remarks_.size());
  for (const auto& [subject, text] : remarks_)
    sentences.push_back(subject.empty() ? text : fmt::format("{}: {}", subject, text));
  return sentences;
}

std::vector<std::string> Remarks::joined(std::size_t most_named, std::size_t all) const {
  std::vector<std::string> sentences;
  std::map<std::string, std::vector<std::string>> subjects;
  for (const auto& [subject, text] : remarks_) {
    const auto [known, is_new] = subjects.try_emplace(text);
    if (is_new) sentences.push_back(text);
    std::vector<std::string>& names = known->second;
    if (!subject.empty() && (names.empty() || names.back() != subject)) names.push_back(subject);
  }
  for (std::string& sentence : sentences) {
    const std::vector<std::string>& names = subjects.at(sentence);
    if (!names.empty() && names.size() != all) sentence.insert(0, some_of(names, most_named) + ": ");
  }
  return sentences;
}

}  // namespace cutflow::tables
