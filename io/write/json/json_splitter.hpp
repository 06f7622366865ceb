#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace cutflow {

/// Takes apart a JSON object as it streams by, so that a large one is never in memory whole. It hands over each object
/// in the lists of the top level, and keeps the rest with a 0 in its place. Parsing the pieces finds any damage.
/// Within a piece, an `empty_tally` mostly becomes 0 too, which is far quicker to parse.
class JsonSplitter {
 public:
  using Take = std::function<void(std::string_view key, const std::string& item)>;
  explicit JsonSplitter(Take take) : take_(std::move(take)) {}

  /// Throws a UserError past the limits on depth and on the size of a piece.
  void take(std::string_view block);
  const std::string& rest() const { return rest_; }

 private:
  Take take_;
  std::string rest_, item_, key_;
  std::ptrdiff_t depth_ = 0;
  bool in_text_ = false, escaped_ = false, in_list_ = false, in_item_ = false;
};

}  // namespace cutflow
