#pragma once

#include <deque>
#include <unordered_map>

#include "cutflow/io/read/root/ttree/instance.hpp"
#include "cutflow/io/read/root/ttree/streamers.hpp"

namespace cutflow::root {

/// The objects of one record. Those that make up a tree or streamer information are read member by member, as the
/// streamers say; all others are passed over. The streamers must outlive it.
class Archive {
 public:
  Archive(StoredRecord record, const Streamers& streamers);
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;

  const Instance& top() const { return instances_.front(); }

 private:
  void read_class(std::string_view class_name, Instance& into, std::size_t depth);
  void read_items(bool with_options, Instance& into, std::size_t depth);
  void read_member(const Member& member, Instance& into, std::size_t depth);
  Instance::Value read_numbers(const Member& member, const Instance& owner);
  const Instance* read_pointer(std::size_t depth);
  std::string_view read_class_name();
  void skip_tobject();
  void leave_at(std::size_t end);
  void count_member();

  const Streamers& streamers_;
  Key key_;
  Buffer content_;
  Cursor cursor_;
  std::deque<Instance> instances_;
  std::unordered_map<std::uint64_t, const Instance*> by_tag_;
  std::size_t members_ = 0;
};

}  // namespace cutflow::root
