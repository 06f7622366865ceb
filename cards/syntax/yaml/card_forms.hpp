#pragma once

#include "cutflow/cards/syntax/yaml/form.hpp"

/// The keys of a YAML card. Each function gives one of its mappings.
namespace cutflow::yaml {

const Form& card_form();

const Form& range_form();
const Form& collections_form();
/// The keys of `read` that a sample has too.
const Form& file_reading_form();
const Form& reading_form();
const Form& correction_form();
const Form& list_form();
const Form& value_form();
const Form& cut_form();
const Form& region_form();
const Form& workspace_fit_form();
const Form& regions_fit_form();
const Form& histogram_form();
const Form& variation_form();
const Form& skim_form();

}  // namespace cutflow::yaml
