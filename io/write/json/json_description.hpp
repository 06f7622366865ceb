#pragma once

#include "cutflow/core/results/sample.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// How a sample relates to others, in JSON: its eras, its split, and what it stands in for or is made of.
namespace cutflow {

class JsonField;

/// Writes members of the object that is open.
void put_relations(JsonOut& out, const Sample& sample);
void read_relations(const JsonField& field, Sample& sample);

/// A background from data has no files, so its description is all that is stored of it.
void put_background_from_data(JsonOut& out, const Sample& background);
Sample background_from_data_in(const JsonField& field);

}  // namespace cutflow
