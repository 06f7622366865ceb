#pragma once

#include <map>
#include <set>
#include <string>

namespace cutflow::tables {

/// Gives things of one kind names that another program accepts, and that stay distinct.
class UniqueNames {
 public:
  using Respell = std::string (*)(std::string name);

  /// A reserved name, or one that is taken, gets the suffix.
  UniqueNames(Respell respell, std::set<std::string> reserved, std::string suffix)
      : respell_(respell), taken_(std::move(reserved)), suffix_(std::move(suffix)) {}

  /// The same name on every call.
  const std::string& of(const std::string& ours) {
    const auto known = given_.find(ours);
    return known != given_.end() ? known->second : given_[ours] = fresh(ours);
  }

  /// A name that no other call gives.
  std::string fresh(const std::string& ours) {
    std::string name = respell_(ours);
    while (!taken_.insert(name).second) name += suffix_;
    return name;
  }

 private:
  Respell respell_;
  std::set<std::string> taken_;
  std::string suffix_;
  std::map<std::string, std::string> given_;
};

}  // namespace cutflow::tables
