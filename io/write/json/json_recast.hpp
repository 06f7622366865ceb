#pragma once

#include <variant>

#include "cutflow/core/results/recast.hpp"
#include "cutflow/io/write/json/json.hpp"

namespace cutflow {

inline constexpr int recast_format_version = 1;

/// The verdicts, and the whole result of each search.
std::string recast_json(const tables::RecastAnalysis& recast);

struct StoredRecast {
  Recast recast;
  Assumptions assumptions;
};

/// `next` gives the text block by block, and then nothing. `name` is for error messages.
StoredRecast recast_in(const std::function<std::string_view()>& next, const std::string& name);

using AnyStored = std::variant<StoredResult, StoredRecast>;
/// Reads a result of `cutflow run` or of `cutflow recast`. The path "-" is standard input.
AnyStored read_stored(const std::string& path, const SampleVisitor& visit = {});
/// These throw a UserError that names the path if it is of the other kind.
StoredResult as_result(AnyStored stored, const std::string& path);
StoredRecast as_recast(AnyStored stored, const std::string& path);

/// Reads the text of a search's validation.json.
Validation validation_from(std::string_view json, const std::string& name);

class JsonOut;
void put_validation(JsonOut& out, const Validation& validation);

}  // namespace cutflow
