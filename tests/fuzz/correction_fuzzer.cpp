#include <array>
#include <limits>

#include "cutflow/cards/models/corrections/correction.hpp"

/// A correction that is accepted must give a value or a failure for each row, whatever its inputs.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace cutflow::cards;
  constexpr std::array reals{0.0, 1.0, -2.0, 0.75, 50.0, 1e300, std::numeric_limits<double>::infinity()};
  const std::vector ones(reals.size(), 1.0);
  for (const auto& correction : parse_corrections("input", {reinterpret_cast<const char*>(data), size})) {
    std::vector<std::vector<std::string_view>> texts;
    std::vector<CorrectionColumn> columns;
    for (const CorrectionInput& input : correction->inputs()) {
      texts.emplace_back(reals.size(), input.texts.empty() ? std::string_view() : input.texts.back());
      columns.push_back({input.type == CorrectionInput::Type::real ? reals.data() : ones.data(), texts.back().data()});
    }
    std::vector<double> results(reals.size());
    correction->evaluate(columns, results);
  }
  return 0;
} catch (const cutflow::UserError&) {
  return 0;
}
