// Corrections and classifiers on whole columns.

#include "cutflow/cards/lower/lowering.hpp"
#include "cutflow/cards/models/classifiers/model.hpp"
#include "cutflow/cards/models/corrections/correction.hpp"
#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/graph/evaluator.hpp"

namespace cutflow::cards::lower {
namespace {

using TextsByCode = std::map<double, std::string>;

void add_codes(TextsByCode& known, const auto& texts) {
  for (const std::string& words : texts) known.emplace(static_cast<double>(column_part::code_of(words)), words);
}

/// Only a file can have a text that neither the card nor the correction has.
std::string_view text_with_code(const TextsByCode& known, double code) {
  const auto found = known.find(code);
  return found == known.end() ? std::string_view("(the file's text)") : found->second;
}

/// The kernel of a correction. A value outside a table is undefined, and an error once the event uses it.
class CorrectionKernel {
 public:
  CorrectionKernel(std::shared_ptr<const Correction> correction, TextsByCode texts)
      : correction_(std::move(correction)),
        texts_by_code_(std::move(texts)),
        columns_(correction_->inputs().size()),
        texts_(columns_.size()) {
    for (const CorrectionInput& input : correction_->inputs()) add_codes(texts_by_code_, input.texts);
  }

  void operator()(graph::KernelContext& call) {
    const std::span out(call.out(), call.size());
    for (std::size_t first = 0; first < out.size(); first += Correction::most_rows) {
      const std::span results = out.subspan(first, std::min(Correction::most_rows, out.size() - first));
      for (std::size_t i = 0; i < columns_.size(); ++i) columns_[i] = column(i, {call.in(i) + first, results.size()});
      for (CorrectionFailure& failure : correction_->evaluate(columns_, results)) {
        call.fail(first + failure.row, std::move(failure.message));
      }
    }
  }

 private:
  CorrectionColumn column(std::size_t input, std::span<const double> values) {
    if (correction_->inputs()[input].type != CorrectionInput::Type::text) return {values.data()};
    texts_[input].resize(values.size());
    std::ranges::transform(values, texts_[input].begin(),
                           [&](double code) { return text_with_code(texts_by_code_, code); });
    return {values.data(), texts_[input].data()};
  }

  std::shared_ptr<const Correction> correction_;
  TextsByCode texts_by_code_;
  std::vector<CorrectionColumn> columns_;
  std::vector<std::vector<std::string_view>> texts_;  ///< For each input.
};

/// Writes a column for each of the model's results, one after the other.
graph::Kernel predictions_of(std::shared_ptr<const Model> model, bool margin) {
  const std::size_t count = model->signature().inputs.size();
  return [model = std::move(model), margin,
          columns = std::vector<const double*>(count)](graph::KernelContext& call) mutable {
    for (std::size_t i = 0; i < columns.size(); ++i) columns[i] = call.in(i);
    double* out = call.out(model->results(margin).size() * call.size());
    if (call.size() > 0) model->predict(columns, call.size(), margin, out);
  };
}

/// Applies an operation to a node's operands in the very rows that ask, so that a condition around it can keep it from
/// failing, or from costing time.
Node in_asking_rows(Lowering& lowering, const Bound& node, Frame& frame, graph::Operation operation) {
  for (const Value& input : lowering.lower_each(node.operands, frame)) operation.inputs.push_back(input.node);
  return each_row(lowering.graph, std::move(operation), frame.domain);
}

}  // namespace

Value lower_correction(Lowering& lowering, const Bound& node, Frame& frame) {
  const auto& table = node.as<std::shared_ptr<const Correction>>();
  TextsByCode texts;
  add_codes(texts, lowering.context.texts);
  // Tables of the card, of its detector and of other cards in the graph may have the same name.
  const CompileContext& context = lowering.context;
  const bool is_detectors = context.detector != nullptr && std::ranges::count(context.card.corrections, table) == 0;
  const std::string owner = is_detectors ? " of the detector " + context.detector->path : lowering.table_suffix;
  return {in_asking_rows(lowering, node, frame,
                         {.name = "correction " + table->name() + owner, .run = CorrectionKernel(table, texts)})};
}

Value lower_prediction(Lowering& lowering, const Bound& node, Frame& frame) {
  const auto& prediction = node.as<bind::Prediction>();
  const auto& [name, model, checksum, chosen_by] = prediction.definition;
  const bool has_several = model->results(prediction.margin).size() > 1;
  // Calls that differ only in their output share this node, so the model runs once.
  const Node all = in_asking_rows(lowering, node, frame,
                                  {.name = (prediction.margin ? "margin " : "predict ") + name + " " + checksum,
                                   .run = predictions_of(model, prediction.margin),
                                   .transient = has_several});
  if (!has_several) return {all};
  const std::size_t output = prediction.output.value_or(0);
  const auto pick = [output](graph::KernelContext& call) {
    const double* column = call.in(0) + output * call.size();
    std::copy_n(column, call.size(), call.out());
  };
  return {each_row(lowering.graph, {.name = "output " + std::to_string(output), .inputs = {all}, .run = pick})};
}

}  // namespace cutflow::cards::lower
