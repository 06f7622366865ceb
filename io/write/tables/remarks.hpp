#pragma once

#include <string>
#include <vector>

namespace cutflow::tables {

/// Notes or warnings, each about some sample or about the whole result.
class Remarks {
 public:
  void add(std::string text) { remarks_.push_back({"", std::move(text)}); }
  /// An empty text is left out.
  void add(std::string subject, std::string text);
  void add_all(std::vector<std::string> texts);

  /// One sentence for each remark, after its subject. The brief form joins those that say the same of several.
  std::vector<std::string> sentences(bool brief) const;
  /// One sentence for each text, after up to so many of its subjects. If it has `all` subjects, it names none.
  std::vector<std::string> joined(std::size_t most_named, std::size_t all = 0) const;

 private:
  struct Remark {
    std::string subject, text;
  };

  std::vector<Remark> remarks_;
};

}  // namespace cutflow::tables
