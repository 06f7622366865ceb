#include "cutflow/io/write/json/json_splitter.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/write/json/json.hpp"

namespace cutflow {

void JsonSplitter::take(std::string_view block) {
  std::size_t kept = 0;
  const auto keep_up_to = [&](std::size_t end) {
    std::string& piece = in_item_ ? item_ : rest_;
    if (piece.size() + end - kept > size_limits::result_bytes)
      throw UserError(fmt::format("a part of this is past the limit of {} bytes", size_limits::result_bytes));
    piece.append(block, kept, end - kept);
    kept = end;
  };
  for (std::size_t i = 0; i < block.size(); ++i) {
    const char c = block[i];
    if (in_text_) {
      in_text_ = escaped_ || c != '"';
      escaped_ = !escaped_ && c == '\\';
      if (in_text_ && depth_ == 1) key_ += c;
    } else if (c == '"') {
      in_text_ = true;
      if (depth_ == 1) key_.clear();
    } else if (c == '{' && in_item_ && block.substr(i).starts_with(empty_tally)) {
      keep_up_to(i);
      item_ += " 0 ";
      kept += empty_tally.size();
      i = kept - 1;
    } else if (c == '[' || c == '{') {
      // Depth is limited, as each level of nesting costs a parser far more memory than its one byte of text.
      if (++depth_ > static_cast<std::ptrdiff_t>(size_limits::json_depth)) {
        throw UserError(fmt::format("this is nested past the limit of {} levels", size_limits::json_depth));
      }
      if (depth_ == 2) in_list_ = c == '[';
      if (depth_ != 3 || !in_list_ || c != '{') continue;
      keep_up_to(i);
      in_item_ = true;
    } else if ((c == ']' || c == '}') && --depth_ == 2 && in_item_) {
      keep_up_to(i + 1);
      take_(key_, item_);
      item_.clear();
      rest_ += " 0 ";
      in_item_ = false;
    }
  }
  keep_up_to(block.size());
}

}  // namespace cutflow
