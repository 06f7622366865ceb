#include "cutflow/io/write/tables/limit_notes.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/scan.hpp"
#include "cutflow/core/results/templates.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/limit_cells.hpp"
#include "cutflow/io/write/tables/notes.hpp"
#include "cutflow/io/write/tables/view.hpp"

namespace cutflow::tables {
namespace {

using Sentences = std::vector<std::string>;

void add_method_notes(const Analysis& analysis, bool brief, Sentences& notes) {
  const Exclusion& exclusion = analysis.exclusion;
  if (!brief) {
    notes.emplace_back(
        "S95 is the number of signal events that is excluded at 95 % CL (asymptotic CLs), and r = S / S95 excludes "
        "from 1 up. The error of the background enters, and that of S does not.");
  }
  if (!brief || analysis.background) {
    notes.push_back(fmt::format("Beside the limits, Z has the same error of the background as they have{}.",
                                exclusion.scenario.mc_stats ? "" : ", without the simulation's statistics"));
  }
  Sentences rough;
  for (std::size_t region = 0; region < exclusion.regions.size(); ++region) {
    const RegionLimit& limit = exclusion.regions[region];
    if (limit.obstacle.empty() && limit.counting.background < least_asymptotic_background)
      rough.push_back(analysis.regions()[region].name);
  }
  if (rough.empty()) return;
  notes.push_back(fmt::format("The background of {} is below {} events, where the asymptotic limits are rough.",
                              some_of(rough), least_asymptotic_background));
}

void add_luminosity_note(const Analysis& analysis, Sentences& notes) {
  const Exclusion& exclusion = analysis.exclusion;
  const bool counted_once = std::ranges::any_of(
      exclusion.backgrounds, [](const RegionBackground& region) { return region.published || region.observed; });
  if (const std::optional<double> stated = counted_luminosity(analysis.result);
      stated && counted_once && exclusion.projection != 1) {
    notes.push_back(
        fmt::format("The card's counts hold at {}. Published backgrounds and their errors are scaled by {:.4g}, and "
                    "limits are expected ones only.",
                    describe_luminosity(*stated), exclusion.projection));
  } else if (counted_once && !stated && analysis.assumptions.luminosity) {
    notes.push_back(
        fmt::format("The card states no 'luminosity', so observed and published counts are taken to be those of {}.",
                    describe_luminosity(*analysis.assumptions.luminosity)));
  }
}

void add_fit_notes(const Analysis& analysis, Sentences& notes) {
  for (const FitLimit& fit : analysis.exclusion.fits) {
    const auto is_published = [&](std::size_t bin) {
      return analysis.exclusion.backgrounds[bin].published.has_value();
    };
    if (!fit.fit->matrix.empty() || !fit.obstacle.empty()) continue;
    const std::string& name = fit.fit->name;
    if (std::ranges::any_of(fit.bins, is_published))
      notes.push_back(
          fmt::format("The fit {} has no covariance, so it takes the published errors as independent.", name));
    if (!std::ranges::all_of(fit.bins, is_published) && analysis.exclusion.scenario.uncertainty > 0)
      notes.push_back(fmt::format("In the fit {}, --background-uncertainty moves all bins together.", name));
  }
}

/// Empty unless a background has a free normalisation.
std::string free_factors_in_words(const Analysis& analysis) {
  const Sentences names = free_backgrounds(analysis);
  if (names.empty()) return "";
  return fmt::format("normalisation of {} is free only in --format pyhf and --format combine", some_of(names));
}

void add_scan_notes(const Analysis& analysis, Sentences& notes) {
  const Scan scan(analysis);
  if (scan.points.empty()) return;
  notes.push_back(fmt::format(
      "A scan ranks the points that keep at least {} effective simulated background events, and needs a signal and a "
      "background with cross sections. The best point is tuned on these very events, so it is optimistic.",
      least_background_events));
  const std::vector<const Process*> signals = scan.signals();
  for (const Process* signal : signals.size() > most_signal_columns ? std::vector<const Process*>() : signals) {
    for (const ScanEntry& best : scan.ranking(*signal, 1)) {
      const auto named = [&](std::size_t point, std::size_t region) {
        return scan.points[point]->name +
               (analysis.regions().size() > 1 ? " in " + analysis.regions()[region].name : "");
      };
      if (const std::optional<std::size_t> looser = best.borrowed_from) {
        notes.push_back(
            fmt::format("The best point for {} keeps the same signal as the looser {}, so it is at least as good.",
                        signal->name, named(*looser / analysis.regions().size(), *looser % analysis.regions().size())));
      }
      if (const std::optional<ScanEntry> barred = scan.barred_winner(*signal, best)) {
        notes.push_back(fmt::format("For {}, {} looks better, but keeps only {} of the background.", signal->name,
                                    named(barred->point, barred->region),
                                    counted(barred->background_events, "simulated event")));
      }
    }
  }
}

/// Warns once of each sample that has no event left where it could outweigh the other errors of the background.
void warn_about_empty_samples(const Analysis& analysis, Sentences& warnings) {
  std::map<std::string_view, std::vector<std::size_t>> regions_of;
  for (std::size_t region = 0; region < analysis.exclusion.backgrounds.size(); ++region) {
    const RegionBackground& background = analysis.exclusion.backgrounds[region];
    const double rest = std::hypot(background.statistical, background.systematic);
    if (background.weakest.events == 0 && background.hidden > rest)
      regions_of[background.weakest.name].push_back(region);
  }
  for (const auto& [sample, regions] : regions_of) {
    Sentences others;
    for (const std::size_t region : std::span(regions).subspan(1)) others.push_back(analysis.regions()[region].name);
    const bool is_from_data = analysis.exclusion.backgrounds[regions.front()].weakest.is_from_data;
    const char* remedy = is_from_data ? "loosen the region that it is taken from" : "simulate more of it";
    warnings.push_back(fmt::format("{}{}; {}", weakest_in_words(analysis, regions.front()),
                                   others.empty() ? "" : ", and likewise in " + some_of(others),
                                   analysis.assumptions.mc_stats ? remedy : "--mc-stats off takes it for 0"));
  }
}

/// A covariance that disagrees with the regions' own errors is in another order, or of another search.
void warn_about_covariance(const Analysis& analysis, const FitLimit& fit, Sentences& warnings) {
  constexpr double tolerated = 1.5;
  if (fit.fit->matrix.empty() || fit.fit->is_correlation) return;
  for (std::size_t bin = 0; bin < fit.bins.size(); ++bin) {
    const Flow& flow = analysis.regions()[fit.bins[bin]];
    const double own = flow.background ? flow.background->error : 0;
    const double given = std::sqrt(fit.fit->matrix[bin * fit.bins.size() + bin]);
    const double least = flow.background && flow.background->up != flow.background->down
                             ? std::min(flow.background->up, flow.background->down)
                             : own;
    if (own == 0 || (given < tolerated * own && given * tolerated > least)) continue;
    return warnings.push_back(fmt::format(
        "the covariance of the fit {} gives {} an error of {:.3g}, but the region has {:.3g}; check the order "
        "of the bins, and that the matrix holds no correlations",
        fit.fit->name, flow.name, given, own));
  }
}

void warn_about_fit(const Analysis& analysis, const FitLimit& fit, Sentences& warnings) {
  const Exclusion& exclusion = analysis.exclusion;
  const auto regions_where = [&](const std::function<bool(std::size_t)>& holds) {
    Sentences names;
    for (const std::size_t bin : fit.bins) {
      if (holds(bin)) names.push_back(analysis.regions()[bin].name);
    }
    return names;
  };
  const std::string& name = fit.fit->name;
  warn_about_covariance(analysis, fit, warnings);
  if (!fit.obstacle.empty()) {
    const Sentences causes =
        regions_where([&](std::size_t bin) { return exclusion.regions[bin].obstacle == fit.obstacle; });
    return warnings.push_back(fmt::format("the fit {} gives no limit: {} in {}", name, fit.obstacle, some_of(causes)));
  }
  const Sentences unobserved = regions_where(
      [&](std::size_t bin) { return !exclusion.backgrounds[bin].observed && !analysis.regions()[bin].is_blind(); });
  if (!unobserved.empty() && unobserved.size() < fit.bins.size())
    warnings.push_back(
        fmt::format("the fit {} gives only expected limits, for lack of a count in {}", name, some_of(unobserved)));
  for (const SignalLimits& limits : exclusion.signals) {
    const Sentences negative = regions_where([&](std::size_t bin) { return limits.regions[bin].s < 0; });
    if (negative.empty()) continue;
    warnings.push_back(fmt::format("{}: its yield is negative in {}, which the fit {} takes for 0", limits.signal->name,
                                   some_of(negative), name));
  }
}

}  // namespace

std::vector<std::string> free_backgrounds(const Analysis& analysis) {
  Sentences names;
  for (const auto& [factor, backgrounds] : free_factors_of(analysis))
    names.insert(names.end(), backgrounds.begin(), backgrounds.end());
  return names;
}

std::vector<std::string> limit_notes(const Analysis& analysis, bool brief) {
  Sentences notes;
  if (!analysis.exclusion.regions.empty()) {
    add_method_notes(analysis, brief, notes);
    add_luminosity_note(analysis, notes);
    add_fit_notes(analysis, notes);
  }
  for (const Fit& fit : analysis.result.fits) {
    if (fit.workspace.empty()) continue;
    notes.push_back(fmt::format(
        "The fit {0} is for pyhf, and is not in the verdict: --format pyhf --fit {0} writes it.", fit.name));
  }
  add_scan_notes(analysis, notes);
  if (const std::string free = free_factors_in_words(analysis); !free.empty() && analysis.signals().empty())
    notes.push_back("The " + free + ". These yields are those before a fit.");
  return notes;
}

std::vector<std::string> limit_warnings(const Analysis& analysis) {
  Sentences warnings;
  warn_about_empty_samples(analysis, warnings);
  if (const std::string free = free_factors_in_words(analysis); !free.empty() && !analysis.signals().empty())
    warnings.push_back("the " + free + "; cutflow's own yields, significances and limits keep it fixed");
  for (const FitLimit& fit : analysis.exclusion.fits) warn_about_fit(analysis, fit, warnings);
  return warnings;
}

}  // namespace cutflow::tables
