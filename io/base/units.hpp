#pragma once

#include <string>
#include <string_view>

/// Quantities as users write them. A number without its unit is a UserError: fb and pb are too easily confused.
namespace cutflow {

/// In pb, from such as "831.8pb" or "21.5 fb".
double parse_cross_section(std::string_view text);
/// In 1/pb, from such as "139/fb", "139 fb^-1" or "3 ab-1".
double parse_luminosity(std::string_view text);
/// 0.2, from "20%".
double parse_percentage(std::string_view text);

/// Such as "139/fb".
std::string describe_luminosity(double per_pb);

}  // namespace cutflow
