#include "cutflow/io/read/samples/list_forms.hpp"

#include "cutflow/cards/syntax/yaml/card_forms.hpp"

namespace cutflow::sample_list {

const yaml::Form& era_form() {
  using namespace yaml::forms;
  static const yaml::Form form = mapping({
      {"luminosity", value(), "That of the era, such as 59.8/fb."},
      {"set", named(value()), "The values of the card's parameters in this era."},
  });
  return form;
}

const yaml::Form& kind_form() {
  static const yaml::Form form = yaml::forms::word({"signal", "background", "data"});
  return form;
}

const yaml::Form& cross_section_form() {
  using namespace yaml::forms;
  static const yaml::Form form = mapping({
      {"branch", values(), "The branch that holds it. Several are multiplied."},
      {"unit", value({"pb", "fb"}), "The unit of that branch. The default is pb."},
  });
  return form;
}

const yaml::Form& sum_of_weights_form() {
  using namespace yaml::forms;
  static const yaml::Form form = mapping({{"branch", value(), "The branch that holds it."}});
  return form;
}

const yaml::Form& entry_form() {
  using namespace yaml::forms;
  static const yaml::Form form = mapping({
      {"name", value(), "The sample's name, where the samples are a sequence."},
      {"files", values(), "Paths, patterns or URLs. A path starts at the list's folder."},
      {"kind", kind_form(), "What the sample is."},
      {"cross_section", either({value(), cross_section_form(), named(value())}),
       "With its unit, such as 831.8 pb. It overrides that of the files. A scan has one for each point."},
      {"k_factor", value(), "It multiplies the cross section."},
      {"group", value(), "The samples of a group are added up in one column."},
      {"sum_of_weights", either({value(), sum_of_weights_form()}), "That of all generated events, before any skim."},
      {"point", either({values(), named(value())}), "A signal's place in a grid, as in {stop: 500, lsp: 200}."},
      {"latex", value(), "The name in LaTeX and in plots."},
      {"set", named(value()), "The sample's own values of the card's parameters."},
      {"certified", value(), "For data: the file of good luminosity blocks."},
      {"unique_by", values(), "For data: the columns by which an event is counted only once."},
      {"read", yaml::file_reading_form(), "How the sample's files are read."},
      {"published", named(value()), "A paper's yield or efficiency for each step or region."},
      {"free", value({"true"}), "A background's normalisation floats in a fit. A name shares one factor."},
      {"era", values(), "The era or eras that it belongs to, or 'all'."},
      {"split", either({value(), named(anything())}), "A condition for each part, or the flags of a signal scan."},
      {"variation", value(), "The systematic error for which it stands in for another sample."},
      {"of", value(), "The sample that it stands in for."},
      {"per_era", flag(), "The variation is a source of its own in each era."},
      {"from_region", values(), "For a background from data: the region in which it is measured."},
      {"for_region", values(), "The region that it is carried to."},
      {"data_minus", values(), "The simulated backgrounds that are subtracted from the data."},
      {"transfer_factor", value(), "A number such as 0.2 +- 0.05, or the ratio of two regions."},
  });
  return form;
}

const yaml::Form& whole_list_form() {
  using namespace yaml::forms;
  static const yaml::Form form = mapping({
      {"format_version", value(), "1, or left out."},
      {"eras", named(era_form()), "Periods of data taking, each with its luminosity."},
      {"unique_by", values(), "The columns by which an event of data is counted only once."},
      {"samples", either({named(entry_form()), list(entry_form())}), "The samples, by their names."},
  });
  return form;
}

}  // namespace cutflow::sample_list
