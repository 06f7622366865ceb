#include "cutflow/core/exact_sum.hpp"

#include <cmath>

namespace cutflow {

void ExactSum::grow(std::vector<double>& partials, double term) {
  std::size_t kept = 0;
  for (const double partial : partials) {
    if (const double lost = absorb(term, partial); lost != 0) partials[kept++] = lost;
  }
  partials.resize(kept + 1);
  partials[kept] = term;
}

void ExactSum::spill(double term) {
  if (!partials_) partials_ = std::make_unique<std::vector<double>>();
  grow(*partials_, term);
}

bool ExactSum::fits_a_double() const { return (!partials_ && low_ == 0) || parts().size() < 2; }

ExactSum& ExactSum::operator+=(const ExactSum& other) {
  const ExactSum terms = other;  // A copy, since other may be this sum.
  add(terms.high_);
  add(terms.low_);
  if (!terms.partials_) return *this;
  for (const double term : *terms.partials_) add(term);
  return *this;
}

double ExactSum::rounded_partials() const {
  std::vector<double> partials = *partials_;
  grow(partials, low_);
  grow(partials, high_);
  double sum = 0, lost = 0;
  std::size_t next = partials.size();
  while (next > 0 && lost == 0) {
    const double term = partials[--next], rounded = sum + term;
    lost = sum == 0 ? 0 : term - (rounded - sum);
    sum = rounded;
  }
  // If that rounding was a tie, the smaller partials decide it.
  const bool pushed_further = next > 0 && lost != 0 && std::signbit(lost) == std::signbit(partials[next - 1]);
  if (pushed_further && (sum + 2 * lost) - sum == 2 * lost) sum += 2 * lost;
  return sum;
}

std::vector<double> ExactSum::parts() const {
  std::vector<double> parts;
  ExactSum rest = *this;
  for (double part = rest.value(); part != 0 && std::isfinite(part); part = rest.value()) {
    parts.push_back(part);
    rest.add(-part);
  }
  return parts;
}

}  // namespace cutflow
