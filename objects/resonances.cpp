#include "cutflow/core/text.hpp"
#include "cutflow/objects/hemispheres.hpp"
#include "cutflow/objects/mass_windows.hpp"
#include "cutflow/objects/steps.hpp"

namespace cutflow::objects {
namespace {

constexpr std::size_t most_windows = 6;
constexpr std::size_t builder_limit = Hemispheres::limit;

struct WindowRequest {
  std::vector<MassWindow> windows;
  int group_size = 2;
};

/// The numbers of the parameter "windows", filled up with undefined ones to at least one window.
std::vector<double> window_numbers(const Arguments& arguments, std::size_t per_window) {
  std::vector<double> numbers = arguments["windows"].numbers;
  if (numbers.size() / per_window > most_windows) {
    throw ArgumentError("windows", fmt::format("there can be at most {} windows.", most_windows));
  }
  numbers.resize(std::max(numbers.size(), per_window), undefined);
  return numbers;
}

MassWindow mass_window(double target, double width) {
  if (target < 0) throw ArgumentError("windows", "a target mass cannot be negative.");
  return {target, is_defined(target) ? width : undefined};
}

WindowRequest resonance_request(const Arguments& arguments) {
  const std::vector<double> numbers = window_numbers(arguments, 2);
  const bool size_comes_last = numbers.size() % 2 == 1 && is_defined(numbers.back());
  if (size_comes_last && arguments.has("size")) throw ArgumentError("size", "the windows end with a size already.");
  const double size = size_comes_last ? numbers.back() : arguments.number("size");
  if (size != std::trunc(size) || size > builder_limit) {
    throw ArgumentError(size_comes_last ? "windows" : "size",
                        fmt::format("the size of a group must be a whole number up to {}.", builder_limit));
  }
  WindowRequest request{.group_size = static_cast<int>(std::max<double>(size, MassWindowSearch::use_all))};
  for (std::size_t i = 0; i + 1 < numbers.size(); i += 2) {
    request.windows.push_back(mass_window(numbers[i], numbers[i + 1]));
  }
  return request;
}

WindowRequest dilepton_request(const Arguments& arguments) {
  const std::vector<double> numbers = window_numbers(arguments, 4);
  if (numbers.size() % 4 != 0) {
    throw ArgumentError("windows", "each of several pairs needs four values: sign, flavour, mass and width.");
  }
  const auto relation = [](double value) {
    if (is_defined(value) && value != 0 && std::abs(value) != 1) {
      throw ArgumentError("windows", "a pair's sign and flavour are each +1 (same), -1 (different) or 0 (any).");
    }
    return is_defined(value) ? static_cast<int>(value) : 0;
  };
  WindowRequest request;
  for (std::size_t i = 0; i < numbers.size(); i += 4) {
    MassWindow& window = request.windows.emplace_back(mass_window(numbers[i + 2], numbers[i + 3]));
    window.sign = relation(numbers[i]);
    if (window.sign != 0) arguments.context.require(Need::charges);
    window.flavour = relation(numbers[i + 1]);
  }
  return request;
}

std::string in_words(const MassWindow& window, int group_size) {
  const auto kind = [](int relation, std::string_view same, std::string_view different) {
    return relation == 0 ? "" : relation > 0 ? same : different;
  };
  const std::string group = fmt::format("{}{}{}", kind(window.sign, "SS ", "OS "), kind(window.flavour, "SF ", "DF "),
                                        group_size == 2  ? "pair"
                                        : group_size > 0 ? fmt::format("group of {}", group_size)
                                                         : "group");
  if (!is_defined(window.target)) return "heaviest " + group;
  if (!is_defined(window.width)) return fmt::format("{} nearest {} GeV", group, window.target);
  const std::string offset = window.target == 0 ? "m" : fmt::format("|m - {}|", window.target);
  return fmt::format("{} with {} {} {} GeV", group, offset, window.width < 0 ? ">=" : "<=", std::abs(window.width));
}

/// AEACuS tries every object for a subset. These limits lie beyond what it can finish.
std::size_t subset_limit(const WindowRequest& request) {
  if (request.group_size > 0 && request.group_size <= 3) return MassWindowSearch::capacity;
  return request.windows.size() == 1 ? 20 : 14;
}

ListStep window_step(Arguments& arguments, const WindowRequest& request, ModuleKind kind) {
  std::vector<std::string> words;
  words.reserve(request.windows.size());
  for (const MassWindow& window : request.windows) words.push_back(in_words(window, request.group_size));
  arguments.description = text::join(words, " and ");

  const bool builds = kind == ModuleKind::builder;
  const std::size_t limit = builds ? builder_limit : subset_limit(request);
  return [search = MassWindowSearch(request.windows, request.group_size), builds, limit,
          notice = limit_notice(arguments, limit),
          taken = ObjectVector()](const Event& event, ObjectVector& objects) mutable {
    const bool too_many = take_hardest(objects, limit, taken);
    if (too_many) event.note(notice);
    if (builds) return replace_by_composites(event, search.best(taken), objects);
    // A subset keeps the order that the list has within each group.
    std::erase_if(objects, [&](const Object* object) { return std::ranges::find(taken, object) == taken.end(); });
    const Groups groups = search.best(objects);
    objects.clear();
    for (const Group& group : groups) objects.insert(objects.end(), group.members.begin(), group.members.end());
  };
}

Module window_module(Module module, WindowRequest (*request)(const Arguments&)) {
  module.step = [request, kind = module.kind](Arguments& arguments) {
    return window_step(arguments, request(arguments), kind);
  };
  return module;
}

ListStep every_combination(Arguments& arguments) {
  const int given = arguments.integer("size", 0, builder_limit), size = given == 0 ? 2 : given;
  arguments.description = size == 2 ? "all pairs" : fmt::format("all groups of {}", size);
  return [search = MassWindowSearch({{.target = 0}}, size), notice = limit_notice(arguments, builder_limit),
          taken = ObjectVector()](const Event& event, ObjectVector& objects) mutable {
    if (take_hardest(objects, builder_limit, taken)) event.note(notice);
    replace_by_composites(event, search.all(taken), objects);
  };
}

}  // namespace

std::vector<Module> resonance_steps() {
  const std::vector<Parameter> windows{
      {"", "windows", ParameterType::numbers,
       "A target mass and a width in GeV for each of up to six groups. The size may follow them. A negative width asks "
       "for a mass outside the window. Without a width any mass is allowed, and without a target the heaviest group "
       "wins."},
      {"", "size", ParameterType::number,
       "How many objects a group has. 0 allows any number. -1 does too, but every object must then be in some group.",
       0}};
  const std::vector<Parameter> pairs{
      {"", "windows", ParameterType::numbers,
       "Sign, flavour, target mass and width for each pair, up to six. Sign and flavour are +1 for the same, -1 for "
       "different and 0 for any. Mass and width are as for WIN; those of a lone pair may be left out."}};
  return {
      window_module({.kind = ModuleKind::subset,
                     .key = "WIN",
                     .name = "in_mass_windows",
                     .help = "Keeps the objects of the groups that best fit some mass windows.",
                     .formula = "The groups of EFF:WIN, one after the other. It takes the 64 hardest objects for "
                                "groups of up to three; else the 20 hardest for one window, and 14 for several.",
                     .parameters = windows},
                    resonance_request),
      window_module({.kind = ModuleKind::subset,
                     .key = "DIL",
                     .name = "in_dileptons",
                     .help = "Keeps the leptons of the pairs that best fit a sign, a flavour and a mass window each.",
                     .formula = "The pairs of EFF:DIL, one after the other. It takes the 64 hardest objects.",
                     .parameters = pairs},
                    dilepton_request),
      window_module({.kind = ModuleKind::builder,
                     .key = "WIN",
                     .name = "resonances",
                     .help = "Sums groups of objects that best fit some mass windows, one object for each window.",
                     .formula = "No object is in two groups. The groups are chosen to make the sum of ((m - target) / "
                                "width)^2 least, where no term may exceed 1, and a negative width turns its fraction "
                                "upside down. Next in importance is the least sum of (m - target)^2 over the windows "
                                "without a width, and last the greatest sum of m^2 over those without a target. If any "
                                "window cannot be filled, the list is empty. It takes the 12 hardest objects.",
                     .parameters = windows},
                    resonance_request),
      window_module({.kind = ModuleKind::builder,
                     .key = "DIL",
                     .name = "dileptons",
                     .help = "Sums pairs of leptons that best fit a sign, a flavour and a mass window each.",
                     .formula = "As WIN with groups of two, of the pairs with the right sign and flavour. It takes "
                                "the 12 hardest objects.",
                     .parameters = pairs},
                    dilepton_request),
      {.kind = ModuleKind::builder,
       .key = "PRS",
       .name = "combinations",
       .help = "Sums every pair, or every group of some size.",
       .formula = "They come lightest first, and may share objects. It takes the 12 hardest objects.",
       .parameters = {{"", "size", ParameterType::number, "How many objects a group has.", 2}},
       .step = every_combination}};
}

}  // namespace cutflow::objects
