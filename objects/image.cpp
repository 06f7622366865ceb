#include "cutflow/objects/image.hpp"

#include <tuple>

#include "cutflow/objects/steps.hpp"

namespace cutflow::objects {
namespace {

ListStep draw(const ImageSettings& settings) {
  return build([settings, image = Image()](const Event& /*event*/, ObjectList objects) mutable {
    return image.draw(objects, settings);
  });
}

ListStep normalised_image(Arguments& arguments) {
  arguments.description = "normalised image";
  const double total_pt = arguments.number("total_pt");
  return draw({.total_pt = total_pt == 0 ? 1 : std::max(total_pt, 0.0),
               .centre = is_on(arguments, "centre"),
               .rotate = is_on(arguments, "rotate"),
               .reflect = is_on(arguments, "reflect"),
               .radius = std::clamp(arguments.number("radius"), 0.0, std::numbers::pi),
               .pixels = std::max(0, arguments.integer("pixels", -1, most_objects))});
}

ListStep calorimeter_cells(Arguments& arguments) {
  constexpr double turn = 2 * std::numbers::pi, usual = 60;
  const double given = arguments.number("cells");
  const double cells = given >= 1 ? std::trunc(given) : given > 0 ? std::round(turn / given) : usual;
  if (cells > most_objects) throw ArgumentError("cells", fmt::format("there can be at most {} cells.", most_objects));
  arguments.description = fmt::format("cells of 2 pi / {}", cells);
  return draw({.pixels = static_cast<int>(cells)});
}

}  // namespace

void Image::rotate() {
  double eta_eta = 0, eta_phi = 0, phi_phi = 0;
  for (const Point& point : points_) {
    eta_eta += point.pt * point.eta * point.eta;
    eta_phi += point.pt * point.eta * point.phi;
    phi_phi += point.pt * point.phi * point.phi;
  }
  const double angle = std::atan2(2 * eta_phi, eta_eta - phi_phi) / 2;
  const double cosine = std::cos(angle), sine = std::sin(angle);
  for (Point& point : points_) {
    point = {cosine * point.eta + sine * point.phi, cosine * point.phi - sine * point.eta, point.pt, point.object};
  }
}

void Image::reflect(double Point::*coordinate) {
  double moment = 0;
  for (const Point& point : points_) moment += point.pt * point.*coordinate;
  if (moment >= 0) return;
  for (Point& point : points_) point.*coordinate *= -1;
}

/// Moves each point to the centre of its pixel, and brings those of one pixel together.
void Image::snap_to_pixels(double half_width, int count) {
  const auto centre = [&](double x) { return half_width * ((1 + 2 * pixel_of(x, half_width, count)) / count - 1); };
  for (Point& point : points_) point = {centre(point.eta), centre(point.phi), point.pt, point.object};
  std::ranges::sort(points_, {}, [](const Point& point) { return std::tie(point.eta, point.phi, point.object); });
}

Groups Image::draw(ObjectList objects, const ImageSettings& settings) {
  const Object origin = settings.centre ? composite_of(total_momentum(objects)) : Object{};
  const auto finite = [](double eta) { return std::clamp(eta, -eta_limit, eta_limit); };
  points_.clear();
  double sum = 0;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const Object& object = *objects[i];
    if (!(object.pt > 0) || std::isinf(object.eta)) continue;
    points_.push_back({finite(object.eta) - finite(origin.eta), signed_angle(object.phi - origin.phi), object.pt, i});
    sum += object.pt;
  }
  if (settings.rotate) rotate();
  if (settings.reflect) {
    reflect(&Point::eta);
    reflect(&Point::phi);
  }
  if (settings.radius > 0) {
    const double most = settings.radius * settings.radius;
    std::erase_if(points_, [&](const Point& point) { return point.eta * point.eta + point.phi * point.phi > most; });
  }
  if (settings.pixels > 0) snap_to_pixels(settings.radius > 0 ? settings.radius : std::numbers::pi, settings.pixels);

  const double scale = settings.total_pt > 0 ? settings.total_pt / sum : 1;
  groups_.start(points_.size());
  double pt = 0;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const Point& point = points_[i];
    groups_.add(objects[point.object]);
    pt += point.pt;
    const bool pixel_goes_on = settings.pixels > 0 && i + 1 < points_.size() && points_[i + 1].eta == point.eta &&
                               points_[i + 1].phi == point.phi;
    if (pixel_goes_on) continue;
    groups_.close().p = FourVector::from_pt_eta_phi_mass(scale * pt, finite(point.eta), point.phi, 0);
    pt = 0;
  }
  return groups_.hardest_first();
}

std::vector<Module> image_steps() {
  return {
      {.kind = ModuleKind::builder,
       .key = "NRM",
       .name = "normalised_image",
       .help = "Scales, centres, turns and mirrors the objects in eta and phi, as for a jet image.",
       .formula = "The steps run in the order of the parameters. The results are massless and come hardest first.",
       .reference = "Jet images: Cogan, Kagan, Strauss and Schwartzman, arXiv:1407.5675.",
       .parameters = {{"", "total_pt", ParameterType::number, "Scale the summed pT to this; -1 leaves it.", 1},
                      switch_parameter("centre", "Move the direction of the summed momentum to eta = phi = 0.", true),
                      switch_parameter("rotate", "Turn the long axis of the pT distribution onto eta.", true),
                      switch_parameter("reflect", "Make the pT-weighted means of eta and phi positive.", true),
                      {"", "radius", ParameterType::number, "Drop what lies further out, up to pi; 0 keeps all.", 0},
                      {"", "pixels", ParameterType::number,
                       "Sum the pT in square pixels, with this many along each side of the image. A side is twice the "
                       "radius, or 2 pi without a radius. 0 makes no pixels.",
                       0}},
       .step = normalised_image},
      {.kind = ModuleKind::builder,
       .key = "GRD",
       .name = "calorimeter_cells",
       .help = "Sums the objects' pT within square cells in eta and phi.",
       .formula = "Cells have an edge at eta = -pi and at phi = -pi. Each that holds anything gives a massless object "
                  "at its centre. They come hardest first.",
       .parameters =
           {{"", "cells", ParameterType::number,
             "The number of cells around the circle in phi. A number below 1 gives the width of a cell instead.", 60}},
       .step = calorimeter_cells}};
}

}  // namespace cutflow::objects
