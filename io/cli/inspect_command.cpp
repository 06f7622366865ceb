#include <fmt/format.h>

#include <array>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/run/bad_files.hpp"
#include "cutflow/io/run/cores.hpp"
#include "cutflow/io/run/engine.hpp"
#include "cutflow/io/run/options/reading_options.hpp"

namespace cutflow::cli {
namespace {

/// How many objects of each kind some events have.
struct Census {
  static constexpr std::array kinds{"photons",
                                    "electrons",
                                    "muons",
                                    "taus",
                                    "jets",
                                    "other objects",
                                    "missing momenta",
                                    "generator jets",
                                    "fat jets",
                                    "at the hadron level",
                                    "at the parton level"};
  std::array<std::uint64_t, kinds.size()> objects{};
  std::uint64_t tagged = 0;
  std::size_t auxiliary = 0;

  void add(const Object& object) {
    constexpr auto last_type = static_cast<std::size_t>(ObjectType::missing);
    std::size_t kind = static_cast<std::size_t>(object.type);
    if (object.level != Level::detector) {
      kind = kinds.size() - (object.level == Level::hadron ? 2 : 1);
    } else if (object.type == ObjectType::jet && object.jet_class != JetClass::reconstructed) {
      kind = last_type + (object.jet_class == JetClass::fat ? 2 : 1);
    } else {
      tagged += static_cast<std::uint64_t>(object.tag() > 0);
    }
    ++objects[kind];
    auxiliary = std::max(auxiliary, object.auxiliary.size());
  }

  void add(const Census& other) {
    for (std::size_t kind = 0; kind < kinds.size(); ++kind) objects[kind] += other.objects[kind];
    tagged += other.tagged;
    auxiliary = std::max(auxiliary, other.auxiliary);
  }

  std::string words() const {
    std::vector<std::string> parts;
    for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
      if (objects[kind] == 0) continue;
      std::string name = kinds[kind];
      if (objects[kind] == 1 && name.ends_with('s')) name.pop_back();
      if (objects[kind] == 1 && name.ends_with("momenta")) name = "missing momentum";
      parts.push_back(fmt::format("{} {}", objects[kind], name));
      if (kind == static_cast<std::size_t>(ObjectType::jet))
        parts.back() += fmt::format(" ({} with a b-tag above 0)", tagged);
    }
    return parts.empty() ? "none" : text::join(parts, ", ");
  }
};

std::string weights_in_words(const Segment& all) {
  if (all.weighted == 0) return "none";
  const Tally& tally = all.tally;
  return fmt::format("{} positive, {} negative, {} zero; their sum is {:.6g}",
                     all.weighted - tally.negative - tally.zero, tally.negative, tally.zero, tally.sum_w.value());
}

std::string cross_section_in_words(const CrossSection& cross_section) {
  if (!is_defined(cross_section.pb)) return "unknown";
  std::vector<std::string> sources;
  for (const CrossSectionSource source : cross_section.sources) sources.emplace_back(describe(source));
  const std::string error = is_defined(cross_section.error_pb) ? fmt::format(" +- {:.3g}", cross_section.error_pb) : "";
  return fmt::format("{:.6g}{} pb, from {}", cross_section.pb, error, text::join(sources, " and "));
}

/// The name, with its kind unless it holds numbers.
std::string name_with_kind(const std::string& name, const FileName& found, bool of_object) {
  if (!found.holds.empty()) return fmt::format("{} (cannot be read: {})", name, found.holds);
  if (found.kind == FileName::Kind::text) return name + " (text)";
  if (found.kind == FileName::Kind::texts) return name + " (texts)";
  if (found.kind == FileName::Kind::lists) return name + (of_object ? " (list)" : " (list of lists)");
  return name;
}

std::string members_in_words(const Schema& schema, const std::string& owner, std::vector<std::string> members) {
  const bool is_record = !schema.find(owner);
  for (std::string& member : members) {
    const FileName found = is_record ? schema.find(fmt::format("{}.{}", owner, member)) : schema.find(owner, member);
    member = name_with_kind(member, found, !is_record);
  }
  return text::join(members, ", ");
}

/// Lines of the form "Subject: text": one for each collection, object or record, and one for all other names.
std::vector<std::string> names_in(const Schema& schema) {
  using enum FileName::Kind;
  std::vector<std::string> lines, owners, others;
  for (const std::string& name : schema.names("")) {
    const FileName found = schema.find(name);
    const bool has_members = !found || found.kind == collection || found.kind == vector || found.kind == object;
    if (const auto members = has_members ? schema.names(name) : std::vector<std::string>(); !members.empty()) {
      const std::string_view kind = found.kind == object ? "(one object) " : !found ? "(a record) " : "";
      lines.push_back(fmt::format("{}:{}{}", name, kind, members_in_words(schema, name, members)));
      owners.push_back(name + '_');
    } else if (found || !found.holds.empty()) {
      const auto has_it = [&](const std::string& owner) { return name.starts_with(owner); };
      if (std::ranges::none_of(owners, has_it)) others.push_back(name_with_kind(name, found, /*of_object=*/false));
    }
  }
  if (!others.empty()) lines.push_back("Of the event:" + text::join(others, ", "));
  return lines;
}

std::string inspection_of(const std::string& path, ReadOptions options, bool lists_names, Engine& engine) {
  std::vector<std::string> names;
  // With a `bind` callback, the reader accepts any tree, as it does for a card.
  options.bind = [&](const Schema& schema) {
    if (lists_names) names = names_in(schema);
    return options.needs;
  };
  Census census;
  const Observer count = [&](const Chunk& chunk) -> Emit {
    Census part;
    for (const Object& object : chunk.events.objects) part.add(object);
    return [&census, part](std::uint64_t) { census.add(part); };
  };
  std::string report = path == "-" ? "standard input" : public_name(path);
  const std::unique_ptr<Reader> reader = open_events(path, options);
  SampleResult sample{.files = {engine.read(*reader, report, count)}};
  FileResult& file = sample.files.front();
  const Segment all = as_one(file.segments);

  const auto add_row = [&](std::string_view subject, std::string_view words) {
    constexpr std::size_t indent = 17, width = 100;
    report += fmt::format("\n  {:<{}} {}", fmt::format("{}:", subject), indent - 3,
                          text::join(text::wrap(words, width - indent), "\n" + std::string(indent, ' ')));
  };
  add_row("Format", file.format);
  add_row("Events", std::to_string(all.tally.events));
  if (file.skipped > 0) add_row("Skipped", std::to_string(file.skipped));
  add_row("Objects", census.words());
  if (census.auxiliary > 0) add_row("Extra columns", std::to_string(census.auxiliary));
  add_row("Weights", weights_in_words(all));
  const CrossSection cross_section = sample.cross_section();
  add_row("Cross section", cross_section_in_words(cross_section));
  for (const std::string& warning : cross_section.warnings) add_row("Note", warning);
  std::vector<std::string> details = reader->description().details;
  std::ranges::copy(lines_of(reader->description().account), std::back_inserter(details));
  details.insert(details.end(), names.begin(), names.end());
  for (const std::string& detail : details) {
    const std::size_t colon = detail.find(':');
    add_row(detail.substr(0, colon), detail.substr(colon + 1));
  }
  return report + "\n";
}

void inspect_files(const Invocation& invocation) {
  ReadOptions options = read_options_of(invocation);
  options.needs = Needs::everything();
  Engine engine({}, usable_cores());
  FileErrors errors;
  const char* gap = "";
  for (const std::string& path : invocation.operands) {
    errors.attempt([&] {
      write_file("-", gap + inspection_of(path, options, invocation.has("names"), engine));
      gap = "\n";
    });
  }
  errors.throw_if_any();
}

}  // namespace

Command inspect_command() {
  std::vector<Option> options = reading_options();
  options.push_back({"names", "", "List the collections and columns that a card can name."});
  return {.name = "inspect",
          .operands = "FILE...",
          .least_operands = 1,
          .summary = "Tell the format, events, objects, weights and cross section of event files.",
          .details = "Every event is read and checked. '-' is standard input.\n\n  cutflow inspect events.lhco.gz",
          .options = options,
          .run = inspect_files};
}

}  // namespace cutflow::cli
