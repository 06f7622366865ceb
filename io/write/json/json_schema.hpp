#pragma once

#include "cutflow/cards/reference.hpp"
#include "cutflow/cards/syntax/yaml/form.hpp"

namespace cutflow {

/// A JSON Schema of draft 7, which is the one that editors know best. The topics give the words for keys without any.
std::string json_schema(std::string_view title, const yaml::Form& form, const Registry& registry,
                        std::span<const cards::Topic> topics);

}  // namespace cutflow
