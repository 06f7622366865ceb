#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace cutflow {

class Tallies;

/// A streaming JSON writer. Within a list, keys are ignored.
class JsonOut {
 public:
  using Write = std::function<void(std::string_view)>;
  /// `one_line` suits small objects, such as a bin or an error, and also applies to all that is nested in them.
  enum Layout : std::uint8_t { indented, one_line };

  /// Keeps an array of tallies outside the text, and returns its number. The numbers rise by one.
  using StoreArray = std::function<std::uint64_t(const Tallies&)>;

  explicit JsonOut(Write write, StoreArray store = {}) : store_array(std::move(store)), write_(std::move(write)) {}

  /// Appends to the text, which must outlive it.
  explicit JsonOut(std::string& text, StoreArray store = {})
      : JsonOut([&text](std::string_view piece) { text += piece; }, std::move(store)) {}

  /// The bytes of text so far.
  std::size_t size() const { return written_ + pending_.size(); }

  template <class Body>
  void object(std::string_view key, Layout layout, const Body& body) {
    const Level outer = open(key, '{', layout);
    body();
    close('}', outer);
  }
  template <class Body>
  void list(std::string_view key, Layout layout, const Body& body) {
    const Level outer = open(key, '[', layout);
    body();
    close(']', outer);
  }
  /// A list with an object for each item, whose members `put` writes.
  template <class Items, class Put>
  void objects(std::string_view key, Layout of_each, const Items& items, const Put& put) {
    list(key, indented, [&] {
      for (const auto& item : items) object({}, of_each, [&] { put(item); });
    });
  }

  /// An undefined number is null, and an infinite one is text.
  void number(std::string_view key, double value);
  void numbers(std::string_view key, std::span<const double> values);
  void count(std::string_view key, std::uint64_t value) { literal(key, std::to_string(value)); }
  void flag(std::string_view key, bool value) { literal(key, value ? "true" : "false"); }
  void null(std::string_view key) { literal(key, "null"); }
  void words(std::string_view key, std::string_view text);
  void words_or_null(std::string_view key, std::string_view text) { text.empty() ? null(key) : words(key, text); }
  void words_if_any(std::string_view key, std::string_view text) {
    if (!text.empty()) words(key, text);
  }
  void texts(std::string_view key, std::span<const std::string> items);
  /// Writes text that is already JSON.
  void literal(std::string_view key, std::string_view json);

  const StoreArray store_array;  ///< Empty if every tally is to stand in the text.

 private:
  struct Level {
    std::size_t depth = 0;
    bool keyed = false, flat = false, started = false;
  };
  Level open(std::string_view key, char bracket, Layout layout);
  void close(char bracket, const Level& outer);
  void quote(std::string_view text);

  Write write_;
  std::string pending_;
  std::size_t written_ = 0;
  Level level_;
};

}  // namespace cutflow
