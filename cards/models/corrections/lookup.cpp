#include "cutflow/cards/models/corrections/lookup.hpp"

#include <fmt/format.h>

#include <numeric>

#include "cutflow/core/text.hpp"

namespace cutflow::cards::corrections {
namespace {

/// The first rows, as far as they are at the same node.
Rows leading_run(Rows rows, const PerRow<Content>& contents) {
  const Node* node = contents[rows.front()].node;
  return {rows.begin(), std::ranges::find_if(rows, [&](Row row) { return contents[row].node != node; })};
}

/// A counting sort by a hash of the node's address. Nodes that share a hash only get their rows in shorter runs.
void group_by_node(std::span<Row> rows, const PerRow<Content>& contents) {
  const auto bucket_of = [&](Row row) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    return std::hash<const Node*>()(contents[row].node) * golden_ratio >> 56U;
  };
  std::array<Row, 257> offsets{};
  for (const Row row : rows) ++offsets[bucket_of(row) + 1];
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  RowList unsorted(rows);
  for (const Row row : unsorted.rows()) rows[offsets[bucket_of(row)]++] = row;
}

}  // namespace

void Lookup::run(Rows rows) const {
  RowList valid(rows);
  for (const CorrectionColumn& input : inputs) {
    valid.keep_if([numbers = input.numbers](Row row) { return is_defined(numbers[row]); });
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (correction.inputs()[i].type != CorrectionInput::Type::integer) continue;
    valid.keep_if([&](Row row) { return require_whole(row, i, inputs[i].numbers[row]); });
  }
  if (valid.rows().size() < rows.size()) {
    for (const Row row : rows) contents[row] = {undefined};
  }
  const Content root = correction.tree().root;
  for (const Row row : valid.rows()) contents[row] = root;
  descend(valid.rows());
}

void Lookup::descend(Rows rows) const {
  RowList pending(rows);
  while (true) {
    pending.keep_if([&](Row row) { return contents[row].node != nullptr; });
    Rows rest = pending.rows();
    if (rest.empty()) return;
    Rows run = leading_run(rest, contents);
    if (run.size() < rest.size()) {
      group_by_node(pending.rows(), contents);
      run = leading_run(rest, contents);
    }
    while (true) {
      contents[run.front()].node->step(*this, run);
      rest = rest.subspan(run.size());
      if (rest.empty()) break;
      run = leading_run(rest, contents);
    }
  }
}

void Lookup::fail(Row row, std::size_t input, const std::string& cause) const {
  contents[row] = {undefined};
  failures.push_back(
      {row, fmt::format("the correction {} has no value where its input {} is {}", text::quoted(correction.name()),
                        text::quoted(correction.inputs()[input].name), cause)});
}

bool Lookup::require_whole(Row row, std::size_t input, double number) const {
  const bool is_exact = std::abs(number) < 0x1p53;
  if (is_exact && number == static_cast<double>(static_cast<std::int64_t>(number))) return true;
  fail(row, input,
       fmt::format("{}: {}.", number, is_exact ? "it must be a whole number" : "an integer must be below 2^53"));
  return false;
}

}  // namespace cutflow::cards::corrections
