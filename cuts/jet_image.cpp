#include "cutflow/cuts/modules.hpp"
#include "cutflow/objects/image.hpp"

namespace cutflow::cuts {
namespace {

Stage fill_pixels(Arguments& arguments) {
  const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(arguments.outputs)));
  return each_event(arguments, [source = arguments.objects(), radius = radius_argument(arguments), side](
                                   const Event& event, std::span<double> image) mutable {
    std::ranges::fill(image.first(side * side), 0.0);
    const auto cells = static_cast<double>(side);
    const auto cell_of = [&](double coordinate) {
      return objects::pixel_of(coordinate, radius, static_cast<int>(side));
    };
    for (const Object* object : source(event)) {
      const double phi = principal_angle(object->phi);
      const double column = cell_of(object->eta),
                   row = cell_of(phi < std::numbers::pi ? phi : phi - 2 * std::numbers::pi);
      if (column >= 0 && column < cells && row >= 0 && row < cells) {
        image[static_cast<std::size_t>(row * cells + column)] += object->pt;
      }
    }
  });
}

}  // namespace

Module pixels(int key_number) {
  const bool first = key_number == 0;
  const std::string digit = std::to_string(key_number);
  return {.key = "PX" + digit,
          .name = first ? "pixels" : "pixels_" + digit,
          .help = first ? "The pT in each pixel of a square image around eta = phi = 0. PX1 to PX9 are the same." : "",
          .formula =
              "With N outputs the image is floor(sqrt(N)) pixels wide, and any outputs left over are undefined. They "
              "run along eta first, then phi, each from -radius up to +radius.",
          .parameters = object_parameters({{"OPT", "radius", ParameterType::number, "Half the image's width.", 1}}),
          .display = {"pixel pT", "GeV", Precision::scientific, 0},
          .statistic = fill_pixels,
          .spreads = true,
          .needs_momenta = false};
}

}  // namespace cutflow::cuts
