#pragma once

#include <functional>

#include "cutflow/core/results/assumptions.hpp"
#include "cutflow/core/results/place.hpp"
#include "cutflow/core/results/systematics.hpp"

namespace cutflow::tables {

struct Figures {
  std::uint64_t events = 0;
  Estimate weight;         ///< The sum of the weights as the files give them.
  Estimate cross_section;  ///< In pb, with the k-factor, and averaged over the eras. Undefined for data.
  Estimate yield;          ///< Events expected at the luminosity, or those observed in data.
  Estimate step;           ///< The efficiency of the cut: after those before it or, if `without`, after all others.
  Estimate total;          ///< The share of all events.
};

/// A sample or a sum of samples, scaled. Its terms must outlive it.
class Process {
 public:
  /// The luminosity, which may be undefined, is that of all eras of the result. Their own add up to `of_all_eras`.
  Process(std::string title, SampleKind of_kind, double luminosity, double of_all_eras)
      : name(std::move(title)), kind(of_kind), luminosity_(luminosity), projection_(luminosity / of_all_eras) {}

  std::string name;
  SampleKind kind;

  void add(const Term& term);
  /// One for each term. Those of a background from data are not among the result's: see Transfer.
  const std::vector<const SampleResult*>& samples() const { return samples_; }
  const std::vector<Era>& eras() const { return eras_; }
  /// That of its yields, in 1/pb: with eras, the share of its own. It may be undefined.
  double luminosity() const { return luminosity_; }
  /// The backgrounds from data in it.
  const std::vector<const Transfer*>& transfers() const { return transfers_; }
  /// False where it consists of backgrounds from data, and none of them is estimated. Its amounts are then 0.
  bool is_known_at(const Place& place) const;
  /// Whether it has a cross section, which data never have.
  bool normalised() const;
  bool weighted() const;
  /// The LaTeX form of its name, if its samples agree on one.
  std::string latex() const;
  /// Simulated samples can only be added up if all are normalised.
  bool summable() const {
    return normalised() || (samples_.size() == 1 && transfers_.empty()) || kind == SampleKind::data;
  }

  /// Whether these are data whose events at this place are hidden. All its estimates there are undefined.
  bool is_blind(const Place& place) const;
  Figures at(const Place& place) const;
  /// The events at a place, without those that are subtracted.
  std::uint64_t events_at(const Place& place) const;
  /// In pb, with the k-factors, and before any skim.
  double whole_cross_section() const;

  /// What tables and plots show of it: the yield, or else the cross section, or else the sum of the weights.
  enum class Measure : std::uint8_t { yield, cross_section, weight };
  Measure measure() const;
  /// The interval of a sum of samples takes in the upper bounds of those that have no simulated event left.
  Estimate shown(const Place& place) const;
  /// The factor from the weights of a term to the process's cross section, in which each era has its share.
  double scale_of(std::size_t term) const { return terms_[term]->pb_per_weight * share_of(term); }
  /// The amount, in the process's Measure, of the events that `pick` chooses from each sample.
  using Pick = std::function<Tally(const SampleResult&)>;
  Estimate amount(const Pick& pick) const;
  /// The amount at a place. Unlike shown(), it has only the plain statistical error, and is quick.
  Estimate amount(const Place& place) const;
  /// For each sample of which `pick` finds no event, the upper bound on the amount that it may still hold, with the
  /// weights of `place`. It is 0 for the others, and for all if there is no cross section.
  std::vector<double> hidden_amounts(const Pick& pick, const Place& place) const;
  /// The amounts in the bins of a histogram, with their systematic errors.
  using HistogramOf = std::function<const Histogram&(const SampleResult&)>;
  Estimate amount(const HistogramOf& histogram_of, std::span<const std::size_t> bins) const;
  /// The amount in each bin, as Histogram::at() counts them, with only the plain statistical error.
  std::vector<Estimate> amounts(const HistogramOf& histogram_of) const;
  /// Whether these are data, and the histogram is of a blind region. The amount of an empty bin is then undefined.
  bool is_blind(const HistogramOf& histogram_of) const;
  /// The systematic shifts of the amount at a place. N-1 sets are not varied.
  std::vector<Shift> shifts(const Place& place) const { return shifts(place, shown_per_pb()); }
  std::vector<Shift> shifts(const HistogramOf& histogram_of, std::span<const std::size_t> bins) const;
  /// The amount under one variation, such as "jes_up" or "scale_3". Absent if none of its samples was run with that.
  using TallyOf = std::function<Tally(const SampleResult&, std::size_t variation)>;
  std::optional<Estimate> amount_under(const std::string& variation, const TallyOf& tally_of) const;
  /// The amount at the end of a region at one point of a scan, without systematic errors. The upper bound of an empty
  /// sample has the weights of the card's own parameters, as a result lacks the constant factors of the points.
  Estimate amount_at_point(const LastRowOf& row_of, const Place& end) const;

 private:
  /// The luminosity of a term's eras over that of the process's.
  double share_of(std::size_t term) const;
  /// If there are `factors`, each term is multiplied by its own.
  Estimate sum(const Pick& pick, bool in_pb, std::span<const double> factors = {}) const;
  Estimate share(const Place& passed, const Place& tried) const;
  /// For a place with no simulated event left: an efficiency whose upper limit bounds what it may still hold.
  Estimate hidden_share(const Place& place) const;
  /// As hidden_amounts(), in pb.
  std::vector<double> hidden_pb(const Pick& pick, const Place& place) const;
  std::vector<Shift> shifts(const Place& place, double per_pb) const;
  std::vector<Shift> scaled_shifts(const WeightOf& weight_of, double per_pb) const;
  double shown_per_pb() const { return measure() == Measure::yield ? luminosity_ : 1; }

  double luminosity_;
  double projection_;  ///< The assumed luminosity of an era over its own.
  std::vector<const Term*> terms_;
  std::vector<const SampleResult*> samples_;
  std::vector<Era> eras_;
  std::vector<const Transfer*> transfers_;
};

/// Picks the events at a place.
Process::Pick pick_at(const Place& place);

/// Widens the interval upwards by the bounds of empty samples, in quadrature.
Estimate with_hidden(Estimate estimate, std::span<const double> bounds);

}  // namespace cutflow::tables
