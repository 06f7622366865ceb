#pragma once

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/json/json_out.hpp"

/// Pieces of a result in JSON. Each writes members of the object that is open.
namespace cutflow {

void put_settings(JsonOut& out, std::string_view key, const Settings& settings);

/// The yield and the efficiencies at a place.
void put_figures(JsonOut& out, const tables::Process& process, const tables::Place& place);

void put_limit(JsonOut& out, const tables::RegionLimit& region, const tables::SignalTest& test);
void put_limit(JsonOut& out, const tables::SimplifiedLikelihood& fit, std::string_view obstacle,
               const tables::SignalTest& test);
void put_limits(JsonOut& out, const tables::Analysis& analysis);
void put_scan(JsonOut& out, const tables::Analysis& analysis);

/// The card's fits, with all that their files hold.
void put_fits(JsonOut& out, std::span<const Fit> fits);

}  // namespace cutflow
