#include "cutflow/io/write/json/json_skim.hpp"

#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_files.hpp"

namespace cutflow {

std::string skim_metadata(const root::SkimRecord& record, const FileResult& source, double sum_of_weights,
                          const std::string& card_text) {
  std::string json;
  JsonOut out(json);
  out.object({}, JsonOut::indented, [&] {
    out.count("format_version", 1);
    out.words("cutflow_version", CUTFLOW_VERSION);
    out.count("events", record.events);
    out.number("sum_of_weights", sum_of_weights);
    out.texts("regions", record.regions);
    out.texts("warnings", record.warnings);
    if (!record.hidden_by.empty()) out.texts("hidden_by", record.hidden_by);
    out.words("tree", record.reading.tree);
    out.texts("marks", record.reading.marks);
    out.texts("weights", record.reading.weights);
    out.texts("chosen_weights", record.reading.chosen_weights);
    out.number("tree_weight", record.reading.tree_weight);
    out.words("mapping", record.reading.mapping);
    out.object("normalisation", JsonOut::one_line, [&] {
      out.words("sum_of_weights", record.normalisation.sum_of_weights);
      out.texts("cross_section", record.normalisation.cross_section);
      out.texts("doubts", record.normalisation.doubts);
    });
    out.words("card", card_text);
    if (!record.origin_paths.empty()) out.texts("sources", record.origin_paths);
    put_origins(out, source);
  });
  return json;
}

void add_skim_origins(const root::SkimRecord& record, const std::string& name, FileResult& file) try {
  file.bad_origins = record.bad_origins;
  file.data_origins = record.data_origins;
  for (const std::string& json : record.texts) {
    const StoredJson stored = StoredJson::parse(json, nullptr, /*allow_exceptions=*/false);
    if (stored.is_discarded()) throw UserError("they are no JSON");
    FileResult part;
    read_origins(JsonField(stored), part);
    // Of skims that were joined, a sum holds only if all have it.
    std::erase_if(part.skim_sums, [&](const auto& entry) {
      return &json != record.texts.data() && !file.skim_sums.contains(entry.first);
    });
    for (auto& [key, sums] : part.skim_sums) sums += file.skim_sums[key];
    file.skim_sums = part.skim_sums;
    std::ranges::move(part.origins, std::back_inserter(file.origins));
  }
} catch (const UserError& error) {
  throw UserError(name + ": the skim's metadata are damaged: " + error.what());
}

}  // namespace cutflow
