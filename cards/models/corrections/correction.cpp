#include "cutflow/cards/models/corrections/correction.hpp"

#include <fmt/format.h>

#include <cassert>
#include <numeric>

#include "cutflow/cards/models/corrections/binning.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {

std::vector<CorrectionFailure> Correction::evaluate(std::span<const CorrectionColumn> columns,
                                                    std::span<double> results) const {
  assert(columns.size() == inputs_.size() && results.size() <= most_rows);
  corrections::PerRow<corrections::Row> rows;
  std::iota(rows.begin(), rows.end(), 0);
  corrections::PerRow<corrections::Content> contents;
  std::vector<CorrectionFailure> failures;
  corrections::Lookup{*this, columns, contents, failures}.run(std::span(rows).first(results.size()));
  for (std::size_t row = 0; row < results.size(); ++row) results[row] = contents[row].constant;
  std::ranges::sort(failures, {}, &CorrectionFailure::row);
  return failures;
}

std::shared_ptr<const Correction> make_table(std::string name, std::vector<TableAxis> axes,
                                             const std::vector<double>& values, TableFlow flow) {
  if (axes.size() > corrections::most_inputs) {
    throw UserError(fmt::format("a table can have at most {} axes.", corrections::most_inputs));
  }
  std::vector<CorrectionInput> inputs;
  std::vector<corrections::Axis> binning;
  for (TableAxis& axis : axes) {
    try {
      binning.emplace_back(inputs.size(), std::move(axis.edges));
    } catch (const UserError& error) {
      throw UserError(fmt::format("on the axis {}, {}", text::quoted(axis.name), error.what()));
    }
    inputs.push_back({std::move(axis.name)});
  }
  std::vector<corrections::Content> cells;
  cells.reserve(values.size());
  for (const double value : values) cells.push_back({value});
  const auto tree = std::make_shared<corrections::Tree>();
  tree->root = tree->add(std::make_unique<corrections::Binning>(std::move(binning), flow.kind))
                   ->add_instance(cells, {flow.value});
  return std::make_shared<Correction>(std::move(name), std::move(inputs), tree);
}

}  // namespace cutflow::cards
