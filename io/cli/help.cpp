#include "cutflow/io/cli/help.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"

namespace cutflow::cli {
namespace {

constexpr std::string_view purpose = "event selection and cut-flow tables for collider physics";
constexpr std::string_view exit_status = "Exit status: 0 done, 1 bad input or a failure, 2 bad usage.";
constexpr std::size_t help_width = 80;

std::string spelling(const Command& command, const Option& option) {
  const std::string_view name = long_name(option);
  const std::string letter = name == option.name ? "" : fmt::format("-{}, ", option.name.back());
  const char* gap = command.takes_raw_arguments ? "=" : " ";
  return fmt::format("{}--{}{}{}", letter, name, option.value.empty() ? "" : gap, option.value);
}

std::string help_row(std::string_view head, std::string_view words, std::size_t indent) {
  const std::string margin(indent, ' ');
  std::string start = "  " + std::string(head);
  start += start.size() + 2 > indent ? "\n" + margin : std::string(indent - start.size(), ' ');
  return start + text::join(text::wrap(words, help_width - indent), "\n" + margin) + "\n";
}

/// Wraps the paragraphs of a command's help. Indented lines are examples, and stay as they are.
std::string flowed(std::string_view details) {
  std::string result;
  for (const std::string_view line : text::lines(details)) {
    result += (line.starts_with(' ') ? std::string(line) : text::join(text::wrap(line, help_width), "\n")) + "\n";
  }
  return result;
}

/// A short list has no groups. In a long one, the command's own options come first.
std::string options_by_group(const Command& command) {
  constexpr std::size_t short_list = 20;
  const std::vector<Option> options = all_options(command);
  std::vector<std::pair<std::string_view, std::string>> groups{{"Options", ""}};
  for (const Option& option : options) {
    const bool is_plain = option.group.empty() || options.size() <= short_list;
    auto group =
        is_plain ? groups.begin() : std::ranges::find(groups, option.group, &decltype(groups)::value_type::first);
    if (group == groups.end()) group = groups.insert(group, {option.group, ""});
    group->second += help_row(spelling(command, option), option.help, 26);
  }
  std::string help;
  for (const auto& [heading, rows] : groups) help += fmt::format("{}{}:\n{}", help.empty() ? "" : "\n", heading, rows);
  return help;
}

std::string roff(std::string_view words) {
  std::string result = "\\&";
  for (const char c : words) result += c == '\\' ? "\\e" : c == '-' ? "\\-" : std::string(1, c);
  return result;
}

}  // namespace

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options = command.options;
  options.push_back({"quiet,q", "", "Print warnings and errors only."});
  options.push_back({"help,h", "", "Show this help."});
  return options;
}

std::string_view long_name(const Option& option) { return option.name.substr(0, option.name.find(',')); }

std::string usage_of(const Command& command) {
  return fmt::format("cutflow {}{}{}{}", command.name, command.operands.empty() ? "" : " ", command.operands,
                     command.options.empty() ? "" : " [OPTIONS]");
}

std::string help_of(const Command& command) {
  std::string help = fmt::format("Usage: {}\n\n{}\n", usage_of(command), flowed(command.summary));
  if (!command.details.empty()) help += flowed(command.details) + "\n";
  return help + options_by_group(command);
}

std::string overview() {
  std::string help = fmt::format("cutflow: {}\n\nUsage: cutflow COMMAND [ARGUMENTS]\n\nCommands:\n", purpose);
  for (const Command& command : commands()) help += help_row(command.name, command.summary, 13);
  return help +
         fmt::format("\n'cutflow COMMAND --help' tells more, and 'cutflow --version' the version.\n{}\n", exit_status);
}

std::string man_page() {
  std::string page = fmt::format(".TH CUTFLOW 1 \"\" \"cutflow " CUTFLOW_VERSION
                                 "\"\n.SH NAME\ncutflow \\- {}\n"
                                 ".SH SYNOPSIS\n.B cutflow\n.I COMMAND\n[ARGUMENTS]\n.SH COMMANDS\n",
                                 purpose);
  for (const Command& command : commands()) {
    page += fmt::format(".SS {}\n{}\n.PP\n", roff(usage_of(command)), roff(command.summary));
    for (const std::string_view line : text::lines(command.details)) {
      page += line.empty() ? ".PP\n" : line.starts_with(' ') ? ".nf\n" + roff(line) + "\n.fi\n" : roff(line) + "\n";
    }
    for (const Option& option : command.options)
      page += fmt::format(".TP\n.B {}\n{}\n", roff(spelling(command, option)), roff(option.help));
  }
  return page + fmt::format(".SH EXIT STATUS\n{}\n.SH SEE ALSO\nThe manual in share/doc/cutflow.\n", exit_status);
}

std::string bash_completion() {
  std::string names, cases;
  for (const Command& command : commands()) {
    names += fmt::format("{} ", command.name);
    cases += fmt::format("    {}) words=\"", command.name);
    for (const Option& option : all_options(command)) cases += fmt::format("--{} ", long_name(option));
    cases += "\" ;;\n";
  }
  return fmt::format(R"(_cutflow() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=""
  if ((COMP_CWORD == 1)); then
    words="{}--help --version"
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _cutflow cutflow
)",
                     names, cases);
}

}  // namespace cutflow::cli
