#include "cutflow/core/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <tuple>

namespace cutflow::text {
namespace {

char to_lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }
char to_upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }
bool continues_character(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80U; }

/// Twice the number of edits between two names. Two swapped letters cost a little less than one wrong letter.
std::size_t edit_cost(std::string_view a, std::string_view b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost[i][j] = 2 * (i + j);
      if (i == 0 || j == 0) continue;
      const std::size_t replaced = cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 2);
      cost[i][j] = std::min({cost[i - 1][j] + 2, cost[i][j - 1] + 2, replaced});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string lower(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), to_lower);
  return result;
}

std::string upper(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), to_upper);
  return result;
}

bool same_but_for_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, to_lower, to_lower);
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> found;
  for (text = trim(text); !text.empty(); text = trim(text.substr(found.back().size()))) {
    found.emplace_back(text.begin(), std::ranges::find_if(text, is_space));
  }
  return found;
}

std::vector<std::string_view> lines(std::string_view text) {
  std::vector<std::string_view> found;
  while (!text.empty()) {
    found.push_back(text.substr(0, text.find('\n')));
    text.remove_prefix(std::min(text.size(), found.back().size() + 1));
  }
  return found;
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  std::string result;
  for (const std::string& piece : pieces) {
    if (&piece != pieces.data()) result += separator;
    result += piece;
  }
  return result;
}

std::vector<std::string> wrap(std::string_view text, std::size_t columns) {
  std::vector<std::string> wrapped(1);
  for (const std::string_view word : words(text)) {
    if (!wrapped.back().empty() && width(wrapped.back()) + 1 + width(word) > columns) wrapped.emplace_back();
    if (!wrapped.back().empty()) wrapped.back() += ' ';
    wrapped.back() += word;
  }
  return wrapped;
}

std::size_t width(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

std::string quoted(std::string_view text) {
  std::size_t shown = std::min<std::size_t>(text.size(), 60);
  while (shown > 0 && shown < text.size() && continues_character(text[shown])) --shown;
  std::string result(text.substr(0, shown));
  for (char& c : result) {
    if ((c >= 0 && c < ' ') || c == '\x7f') c = is_space(c) ? ' ' : '?';
  }
  return "'" + result + (shown < text.size() ? "...'" : "'");
}

bool is_plain_name(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_name_character); }

std::string some_of(std::span<const std::string> names, std::size_t most) {
  const std::size_t named = std::min(names.size(), most);
  return join(names.first(named), ", ") +
         (named < names.size() ? " and " + std::to_string(names.size() - named) + " more" : "");
}

std::string some_quoted(std::span<const std::string> names, std::size_t most) {
  std::vector<std::string> shown(names.size());
  for (std::size_t i = 0; i < std::min(names.size(), most); ++i) shown[i] = text::quoted(names[i]);
  return some_of(shown, most);
}

std::string plain_symbols(std::string_view text) {
  using Pair = std::pair<std::string_view, std::string_view>;
  static constexpr std::array<Pair, 36> symbols{{
      {"\u2212", "-"},  {"\u2010", "-"},  {"\u2011", "-"},  {"\u2012", "-"},  {"\u2013", "-"}, {"\u2014", "-"},
      {"\uFE63", "-"},  {"\uFF0D", "-"},  {"\u00A0", " "},  {"\u2002", " "},  {"\u2003", " "}, {"\u2004", " "},
      {"\u2005", " "},  {"\u2006", " "},  {"\u2007", " "},  {"\u2008", " "},  {"\u2009", " "}, {"\u200A", " "},
      {"\u202F", " "},  {"\u205F", " "},  {"\u3000", " "},  {"\u200B", ""},   {"\u2060", ""},  {"\uFEFF", ""},
      {"\u00AD", ""},   {"\u201C", "\""}, {"\u201D", "\""}, {"\u201E", "\""}, {"\u2018", "'"}, {"\u2019", "'"},
      {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"\u00D7", "*"},  {"\u2217", "*"}, {"\u02C6", "^"},
  }};
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    Pair next{text.substr(0, 1), text.substr(0, 1)};
    if (static_cast<unsigned char>(text.front()) >= 0x80) {
      const auto* known = std::ranges::find_if(symbols, [&](const Pair& pair) { return text.starts_with(pair.first); });
      if (known != symbols.end()) next = *known;
    }
    result += next.second;
    text.remove_prefix(next.first.size());
  }
  return result;
}

std::optional<double> number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  const auto used = static_cast<std::size_t>(end - text.data());
  if (error != std::errc()) return std::nullopt;
  if (used == text.size()) return value;
  if (to_lower(text[used]) != 'd' || text.find_first_of("dDeE") != used) return std::nullopt;
  return number(std::string(text).replace(used, 1, "e"));
}

std::uint64_t stable_hash(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325U;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001B3U;
  return hash;
}

std::string suggestion(std::string_view wrong, std::span<const std::string> names) {
  constexpr std::size_t longest = 64;
  if (wrong.size() > longest) return {};
  const std::string* nearest = nullptr;
  // No hint is better than a far one: a third of the letters may be wrong, and one in a short name.
  std::size_t least = 2 * std::max<std::size_t>(wrong.size() / 3, wrong.size() > 1 ? 1 : 0) + 1;
  const std::string folded = lower(wrong);
  for (const std::string& name : names) {
    const std::size_t cost = name.size() > longest || name == wrong ? least : edit_cost(folded, lower(name));
    if (cost < least) std::tie(nearest, least) = std::pair(&name, cost);
  }
  return nearest != nullptr ? " Did you mean '" + *nearest + "'?" : "";
}

}  // namespace cutflow::text
