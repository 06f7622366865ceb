#include "cutflow/io/write/report/svg.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/results/typeset.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/write/report/markup.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::report {

void Svg::path(std::string_view data, std::string_view attributes) {
  add(fmt::format(R"(<path d="{}" {}/>)", data, attributes));
}

void Svg::box(double left, double top, double right, double bottom, std::string_view attributes) {
  path(fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", left, top, right, bottom, left), attributes);
}

void Svg::line(double x0, double y0, double x1, double y1, std::string_view attributes) {
  path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", x0, y0, x1, y1), attributes);
}

void Svg::hatch(double left, double top, double right, double bottom) {
  constexpr double pitch = 5;
  if (!(bottom - top > 0.05 && right > left)) return;
  std::string data;
  for (auto stripe = static_cast<int>((left + top) / pitch) + 1; stripe * pitch < right + bottom; ++stripe) {
    const double sum = stripe * pitch, from = std::max(left, sum - bottom), run = std::min(right, sum - top) - from;
    data += fmt::format("M{:.1f} {:.1f}l{:.1f} {:.1f}", from, sum - from, run, -run);
  }
  path(data, R"(class="band" stroke="#444" stroke-width="0.7")");
}

void Svg::circle(double x, double y, double radius, std::string_view attributes) {
  add(fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}" {}/>)", x, y, radius, attributes));
}

void Svg::write(double x, double y, std::string_view markup, std::string_view attributes) {
  add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", x, y, attributes, markup));
}

double Svg::legend(const Layers& layers, double left, bool with_lines) {
  constexpr double row_height = 19, swatch = 20, letter = 7.6;
  constexpr std::size_t longest = 44;
  double x = left, y = row_height;
  const auto name = [&](const Series& series) {
    std::size_t letters = 0;
    const MathLabel own(series.latex);
    for (const MathPiece& piece : own.pieces) letters += text::width(piece.text);
    if (letters == 0 || !own.error.empty()) letters = std::min(text::width(series.name), longest);
    const double room = swatch + 6 + letter * static_cast<double>(letters);
    if (x > left && x + room > width - margin) std::tie(x, y) = std::pair(left, y + row_height);
    write(x + swatch + 6, y, own_label(series.latex, series.name, longest));
    return std::exchange(x, x + room + 14);
  };
  for (std::size_t layer = layers.stack.size(); layer-- > 0;) {
    const double start = name(layers.stack[layer]);
    box(start, y - 10, start + swatch, y + 1, filled(layers.stack[layer]));
  }
  for (const Series& series : layers.overlays) {
    const double start = name(series);
    if (!with_lines) {
      box(start, y - 10, start + swatch, y + 1, filled(series));
    } else if (series.observed) {
      circle(start + swatch / 2, y - 4, 2.8);
    } else {
      line(start, y - 4, start + swatch, y - 4, stroked(series));
    }
  }
  return y + 10;
}

std::string Svg::finish(std::string_view title, double height) const {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" )"
                     R"(role="img" font-family="Helvetica, Arial, sans-serif" font-size="13">)"
                     R"(<title>{2}</title><rect width="{0}" height="{1}" fill="#fff"/>{3}</svg>)",
                     width, height, escaped(title), body_);
}

std::string Svg::label(std::string_view words, std::size_t most) {
  std::string line = tables::one_line(words);
  if (text::width(line) > most) {
    std::size_t end = 0;
    while (text::width(std::string_view(line).substr(0, end + 1)) < most) ++end;
    line = line.substr(0, end) + "\u2026";
  }
  using Sign = std::pair<std::string_view, std::string_view>;
  for (const auto& [typed, printed] : {Sign{">=", "\u2265"}, Sign{"<=", "\u2264"}, Sign{"!=", "\u2260"}}) {
    for (std::size_t at = 0; (at = line.find(typed, at)) != std::string::npos;) line.replace(at, typed.size(), printed);
  }
  return escaped(line);
}

std::string Svg::symbols(std::string_view latex, std::string_view words, std::size_t most) {
  return own_label(latex.empty() ? typeset(words) : std::string(latex), words, most);
}

std::string Svg::own_label(std::string_view latex, std::string_view words, std::size_t most) {
  const MathLabel own(latex);
  if (latex.empty() || !own.error.empty()) return label(words, most);
  std::size_t letters = 0;
  for (const MathPiece& piece : own.pieces) letters += text::width(piece.text);
  if (letters > most && text::width(words) > most) return label(words, most);
  std::string markup;
  int height = 0;
  for (const MathPiece& piece : own.pieces) {
    const int wanted = piece.level > 0 ? -5 : piece.level < 0 ? 3 : 0;
    markup += fmt::format(R"(<tspan dy="{}"{}{}>{}</tspan>)", wanted - std::exchange(height, wanted),
                          piece.level != 0 ? R"( font-size="75%")" : "", piece.italic ? R"( font-style="italic")" : "",
                          escaped(piece.text));
  }
  return height == 0 ? markup : markup + fmt::format(R"(<tspan dy="{}">&#8203;</tspan>)", -height);
}

std::string Svg::axis_title(std::string_view variable, std::string_view latex, std::string_view unit) {
  return symbols(latex, variable, 44) + (unit.empty() ? "" : " [" + symbols("", unit, 12) + "]");
}

std::string Svg::tick(double value) { return fmt::format("{}{:.9g}", value < 0 ? "\u2212" : "", std::abs(value)); }

std::string Svg::power_of_ten(int power) {
  if (power == 0 || power == 1) return power == 0 ? "1" : "10";
  return fmt::format(R"(10<tspan dy="-5" font-size="75%">{}{}</tspan>)", power < 0 ? "\u2212" : "", std::abs(power));
}

std::string Svg::filled(const Series& series) { return fmt::format(R"(fill="{}")", series.colour); }

std::string Svg::stroked(const Series& series) {
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{}")", series.colour, series.dashes);
}

}  // namespace cutflow::report
