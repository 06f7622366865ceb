#pragma once

#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/write/fits/model.hpp"
#include "cutflow/io/write/tables/view.hpp"

/// The inputs of the fitting programs pyhf and Combine.
namespace cutflow::tables {

std::string as_workspace(const FitModel& model);
/// A workspace of the chosen channels or fit. By default it is the card's one experimental likelihood, with our signal
/// in it, or else is made of the card's regions.
std::string as_pyhf(const Analysis& analysis, const ModelChoice& choice);
/// The JSON patch that puts our signal into an experiment's likelihood.
std::string as_pyhf_patch(const Analysis& analysis, const ModelChoice& choice);

/// `shapes` is the path by which the datacard finds its histograms.
std::string as_datacard(const FitModel& model, const std::string& shapes);

/// Throws a UserError if the Python package, which writes the shapes, is missing.
void check_shapes_writer(const std::string& path);
/// Writes a ROOT file of the chosen regions' yields and histograms.
void write_shapes(const View& view, const std::string& path, const OutputFile& file);
/// Writes those that the model's datacard needs.
void write_shapes(const FitModel& model, const std::string& path, const OutputFile& file);

}  // namespace cutflow::tables
