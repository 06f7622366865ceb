#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// An ordered map for JSON objects that moves its members when it grows. The library's own deep-copies them.
template <class Key, class Value, class... Rest>
struct JsonMembers : nlohmann::ordered_map<Key, Value, Rest...> {
  using Base = nlohmann::ordered_map<Key, Value, Rest...>;
  using Base::Base;

  Value& operator[](const Key& key) {
    if (this->size() == this->capacity()) {
      typename Base::Container larger;
      larger.reserve(std::max<std::size_t>(4, 2 * this->size()));
      for (auto& [name, value] : *this) larger.emplace_back(name, std::move(value));
      this->swap(larger);
    }
    return Base::operator[](key);
  }
};
using StoredJson = nlohmann::basic_json<JsonMembers>;

class CompactReader;

/// A value in a stored result that knows its path, for error messages. Its parent JsonField must outlive it.
class JsonField {
 public:
  explicit JsonField(const StoredJson& json, const JsonField* parent = nullptr, std::string_view key = {},
                     std::size_t index = 0)
      : json_(json), parent_(parent), key_(key), index_(index) {}
  /// The top of a text. The file is null unless the text is that of a compact result.
  JsonField(const StoredJson& json, CompactReader* file) : json_(json), file_(file) {}

  CompactReader* compact_file() const { return parent_ == nullptr ? file_ : parent_->compact_file(); }

  void require(bool holds, std::string_view error) const {
    if (!holds) throw UserError(fmt::format("{} {}", parent_ == nullptr ? "the result" : path(), error));
  }

  bool has(std::string_view key) const { return json_.contains(key); }
  bool null() const { return json_.is_null(); }
  bool is_true() const { return json_ == true; }
  bool is_zero() const { return json_.is_number_unsigned() && json_ == 0U; }

  JsonField operator[](std::string_view key) const {
    if (!has(key)) require(false, fmt::format("has no '{}'", key));
    return JsonField(*json_.find(key), this, key);
  }

  template <class Read>
  auto list(const Read& read) const {
    require(json_.is_array(), "must be a list");
    std::vector<decltype(read(*this))> items;
    for (const StoredJson& item : json_) items.push_back(read(JsonField(item, this, {}, items.size())));
    return items;
  }

  /// The members of an object, in their order. None if there is no such key.
  template <class Read>
  auto members_of(std::string_view key, const Read& read) const {
    std::vector<std::pair<std::string, decltype(read(*this))>> members;
    if (!has(key)) return members;
    const JsonField all = (*this)[key];
    all.require(all.json_.is_object(), "must hold names with their values");
    for (auto item = all.json_.begin(); item != all.json_.end(); ++item) {
      members.emplace_back(item.key(), read(JsonField(*item, &all, item.key())));
    }
    return members;
  }

  /// These accessors allow a missing key, as in a result from an earlier release.
  std::string words_of(std::string_view key) const { return has(key) ? (*this)[key].words() : ""; }
  bool flag_of(std::string_view key) const { return has(key) && (*this)[key].flag(); }
  std::optional<double> number_of(std::string_view key, double least, double most) const {
    return has(key) ? (*this)[key].number_if_any(least, most) : std::nullopt;
  }
  std::vector<std::string> texts_of(std::string_view key) const {
    return has(key) ? (*this)[key].list(std::mem_fn(&JsonField::words)) : std::vector<std::string>();
  }
  Settings settings_of(std::string_view key) const { return members_of(key, std::mem_fn(&JsonField::words)); }

  std::string words() const {
    require(json_.is_string() || null(), "must be text");
    return null() ? "" : json_.get<std::string>();
  }

  bool flag() const {
    require(json_.is_boolean(), "must be true or false");
    return json_.get<bool>();
  }

  /// A count of at most `most`. The default is small enough that the counts of all shards add up without overflow.
  std::uint64_t count(std::uint64_t most = 1ULL << 47U) const {
    require(json_.is_number_unsigned() && json_.get<std::uint64_t>() <= most, "must be a count");
    return json_.get<std::uint64_t>();
  }

  double any_number() const {
    if (null()) return undefined;
    if (json_.is_number()) return json_.get<double>();
    require(json_ == "inf" || json_ == "-inf", "must be a number");
    return json_ == "inf" ? HUGE_VAL : -HUGE_VAL;
  }

  double number(double least, double most) const {
    const double value = any_number();
    require(value >= least && value <= most, "is out of range");
    return value;
  }

  std::optional<double> number_if_any(double least, double most) const {
    return null() ? std::nullopt : std::optional(number(least, most));
  }

 private:
  std::string path() const {
    const std::string before = parent_->parent_ == nullptr ? "" : parent_->path();
    if (key_.empty()) return fmt::format("{}[{}]", before, index_);
    return fmt::format("{}{}{}", before, before.empty() ? "" : ".", key_);
  }

  const StoredJson& json_;
  const JsonField* parent_ = nullptr;
  std::string_view key_;
  std::size_t index_ = 0;
  CompactReader* file_ = nullptr;
};

inline constexpr double largest_sum = 1e250, largest_setting = 1e30, least_luminosity = 1 / largest_setting / 2;

inline void check_format_version(const JsonField& top, std::uint64_t known) {
  const std::uint64_t version = top["format_version"].count();
  top.require(version == known, fmt::format("has format_version {}, but this cutflow reads {}", version, known));
}

/// Calls read(), and puts the name of the file before any error in its text.
template <class Read>
auto with_file_name(const std::string& name, const Read& read) {
  try {
    return read();
  } catch (const UserError& cause) {
    if (std::string_view(cause.what()).starts_with(name + ':')) throw;
    throw UserError(fmt::format("{}: {}", name, cause.what()));
  } catch (const StoredJson::exception& damage) {
    std::string_view cause = damage.what();
    cause = cause.substr(0, cause.find("; last read"));
    throw UserError(fmt::format("{}: this is damaged or cut short: {:.200}", name,
                                cause.substr(std::min(cause.find(": "), cause.size() - 2) + 2)));
  }
}

/// The value of an enum that has this key.
template <class Enum>
Enum keyed_from(const JsonField& field, std::span<const std::string_view> keys, std::string_view error) {
  const auto found = std::ranges::find(keys, field.words());
  field.require(found != keys.end(), error);
  return static_cast<Enum>(found - keys.begin());
}

std::vector<Fit> fits_from(const JsonField& card, std::span<const Flow> flows);

}  // namespace cutflow
