#pragma once

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// One sample in a stored result.
namespace cutflow {

class JsonField;

/// Writes members of the object that is open.
void put_sample(JsonOut& out, const tables::Analysis& analysis, const tables::Process& sample);
SampleResult sample_from(const JsonField& field);

}  // namespace cutflow
