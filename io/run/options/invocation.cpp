#include "cutflow/io/run/options/invocation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <filesystem>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/replacement.hpp"

namespace cutflow {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 18> formats_by_extension{{
    {"CSV", ".csv"},
    {"JSON", ".json"},
    {"a compact result", ".cfr"},
    {"YAML", ".yaml .yml"},
    {"Markdown", ".md .markdown"},
    {"LaTeX", ".tex .latex"},
    {"SAF", ".saf"},
    {"HTML", ".html .htm"},
    {"SVG", ".svg"},
    {"LHCO", ".lhco"},
    {"ROOT", ".root"},
    {"other events", ".lhe .lhef .hepmc .hepmc2 .hepmc3 .hepevt .hep .stdhep .slcio .yoda"},
    {"other columns",
     ".parquet .parq .pq .arrow .feather .ipc .orc .avro .h5 .hdf .hdf5 .npy .npz .pkl .pickle .coffea"},
    {"other tables", ".tsv .jsonl .ndjson .xml .toml .xls .xlsx .ods .sqlite .sqlite3 .db .mat .fits .rds"},
    {"documents", ".pdf .ps .eps .doc .docx .odt .rtf .rst .pptx .ipynb"},
    {"pictures", ".png .jpg .jpeg .gif .tif .tiff .bmp .webp .svgz"},
    {"archives", ".zip .tar .tgz .7z .rar"},
    {"other compressions", ".xz .zst .zstd .bz2 .lz4 .lzma .br .gzip .gz"},
}};

/// A path's extension in lower case, ignoring one final ".gz", since outputs can be compressed.
std::string promising_extension(std::string_view path) {
  if (path.ends_with(".gz")) path.remove_suffix(3);
  return text::lower(std::filesystem::path(path).extension().string());
}

}  // namespace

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

std::string_view format_promised_by(const std::string& path) {
  const std::string extension = promising_extension(path);
  for (const auto& [format, extensions] : formats_by_extension) {
    if (std::ranges::count(text::words(extensions), extension) > 0) return format;
  }
  return {};
}

void refuse_foreign_extension(std::string_view option, const std::string& path, std::string_view written) {
  const std::string_view promised = format_promised_by(path);
  if (promised.empty() || promised == written) return;
  // If the path holds events or a card, the output's name was probably forgotten. check_replaceable() says so later.
  if ((promised == "LHCO" || promised == "YAML") && !content_at_risk(path).empty()) return;
  throw UsageError(fmt::format("{} writes {}, plain or as .gz, and not {}{}", option, written,
                               promising_extension(path), promised == "HTML" ? "; a page comes from --report" : ""));
}

}  // namespace cutflow
