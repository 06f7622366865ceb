#pragma once

#include "cutflow/cards/syntax/yaml/form.hpp"

/// The keys of a sample list. Each function gives one of its mappings.
namespace cutflow::sample_list {

const yaml::Form& whole_list_form();

const yaml::Form& era_form();
const yaml::Form& entry_form();
/// Its words are in the order of SampleKind, from the signal on.
const yaml::Form& kind_form();
const yaml::Form& cross_section_form();
const yaml::Form& sum_of_weights_form();

}  // namespace cutflow::sample_list
