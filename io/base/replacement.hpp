#pragma once

#include <string>
#include <string_view>

namespace cutflow {

/// The first bytes of a compact result. The first of them is not ASCII, so that no text starts so.
inline constexpr std::string_view compact_signature = "\211CUTFLOW";

/// The start of every LHCO file that cutflow writes. The line continues with the version and the kind of file.
inline constexpr std::string_view own_lhco_opening = "# LHCO events, written by cutflow ";
inline constexpr std::string_view as_skim = "as a skim", as_conversion = "as a conversion";

/// What check_replaceable() would say that the file holds. Empty if it may be replaced.
std::string_view content_at_risk(const std::string& path, std::string_view as = {});

/// Throws a UserError if the file exists and holds events, a card, a sample list or a mapping: one forgotten name on a
/// command line must not destroy those. An LHCO file that cutflow wrote as the same kind, `as`, may be replaced.
void check_replaceable(const std::string& path, std::string_view as = {});

}  // namespace cutflow
