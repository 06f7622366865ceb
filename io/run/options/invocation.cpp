#include "cutflow/io/run/options/invocation.hpp"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>

#include "cutflow/core/text.hpp"

namespace cutflow {

std::vector<std::string> Invocation::values(std::string_view option) const {
  const auto found = options.find(option);
  return found == options.end() ? std::vector<std::string>() : found->second;
}

std::string Invocation::value(std::string_view option) const {
  const std::vector<std::string> all = values(option);
  return all.empty() ? "" : all.back();
}

std::size_t Invocation::count(std::string_view option, std::size_t fallback, std::size_t least,
                              std::size_t most) const {
  if (!has(option)) return fallback;
  const std::string given = value(option);
  std::size_t number = 0;
  const auto [end, error] = std::from_chars(given.data(), given.data() + given.size(), number);
  if (error != std::errc() || end != given.data() + given.size() || number < least || number > most) {
    throw UsageError(
        fmt::format("--{} takes a whole number from {} to {}, not {}", option, least, most, text::quoted(given)));
  }
  return number;
}

void refuse_foreign_ending(std::string_view option, const std::string& path, std::string_view written) {
  const std::string ending = text::lower(std::filesystem::path(path).extension().string());
  if (spells(".root .lhe .hepmc .pdf .png .xlsx .xz .zst .bz2", ending) || (ending == ".html" && written != "HTML")) {
    throw UsageError(fmt::format("{} writes {}, plain or as .gz, and not {}{}", option, written, ending,
                                 ending == ".html" ? "; a page comes from --report" : ""));
  }
}

}  // namespace cutflow
