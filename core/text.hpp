#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// Small tools for the text that users write. All of it is UTF-8; letter case is that of ASCII.
namespace cutflow::text {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
inline bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
/// Whether it is one or more letters, digits and underscores.
bool is_plain_name(std::string_view text);

std::string lower(std::string_view text);
std::string upper(std::string_view text);
bool same_but_for_case(std::string_view a, std::string_view b);
std::string_view trim(std::string_view text);
/// The pieces between runs of white space.
std::vector<std::string_view> words(std::string_view text);
std::vector<std::string_view> lines(std::string_view text);
std::string join(std::span<const std::string> pieces, std::string_view separator);
/// Lines of at most `columns` characters, broken between words. A longer word has a line of its own.
std::vector<std::string> wrap(std::string_view text, std::size_t columns);

/// The length in characters, as opposed to bytes.
std::size_t width(std::string_view text);
/// The text for a message: in single quotes, shortened, and with control characters shown as '?'.
std::string quoted(std::string_view text);
/// A shortened list, such as "a, b, c and 7 more".
std::string some_of(std::span<const std::string> names, std::size_t most = 5);
/// The same, with each name quoted.
std::string some_quoted(std::span<const std::string> names, std::size_t most);

/// Turns the minus signs, spaces, quotes and comparisons of PDFs and word processors into ASCII.
std::string plain_symbols(std::string_view text);

/// The whole of text as a number, correctly rounded. Takes a leading '+', Fortran's 1D3, "inf" and "nan".
std::optional<double> number(std::string_view text);

/// FNV-1a, which unlike std::hash is the same on every machine.
std::uint64_t stable_hash(std::string_view text);

/// " Did you mean 'X'?" with the nearest of the names, or nothing if none is near. It never offers `wrong`.
std::string suggestion(std::string_view wrong, std::span<const std::string> names);

}  // namespace cutflow::text
