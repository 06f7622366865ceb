#include "cutflow/io/read/root/ttree/archive.hpp"

#include <fmt/format.h>

#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/ttree/ttree.hpp"

namespace cutflow::root {
namespace {

constexpr std::uint32_t new_class_tag = 0xFFFF'FFFF, class_tag_flag = 0x8000'0000;
/// A tag is the place of what it refers to, counted from the start of the key, plus this.
constexpr std::size_t tag_offset = 2;

bool is_collection(std::string_view name) { return name == "TObjArray" || name == "TList"; }

bool is_read(std::string_view name) {
  return is_collection(name) || is_ttree_class(name) || name == "TNamed" || name == "TBranch" ||
         name == "TBranchElement" || name == "TBranchObject" || name.starts_with("TLeaf") ||
         name.starts_with("TStreamer") || name == "TFriendElement";
}

}  // namespace

Archive::Archive(StoredRecord record, const Streamers& streamers)
    : streamers_(streamers), key_(record.key()), content_(record.content()), cursor_(content_.bytes()) {
  read_class(key_.class_name, instances_.emplace_back(Instance{key_.class_name}), 0);
}

void Archive::read_class(std::string_view class_name, Instance& into, std::size_t depth) {
  if (class_name == "TObject") return skip_tobject();
  if (class_name == "TArrayD" || class_name == "TArrayI") {
    cursor_.take(std::uint64_t{cursor_.count()} * (class_name == "TArrayD" ? 8 : 4));
    return;
  }
  if (depth > limits::root_depth) damaged(fmt::format("objects are nested more than {} deep", limits::root_depth));
  const auto byte_count = cursor_.read<std::uint32_t>();
  if ((byte_count & byte_count_flag) == 0) damaged("no length comes before " + text::quoted(class_name));
  const std::size_t end = cursor_.position() + (byte_count & ~byte_count_flag);
  const auto version = cursor_.read<std::int16_t>();
  if (is_collection(class_name)) {
    read_items(class_name == "TList", into, depth);
  } else if (is_read(class_name)) {
    const ClassLayout* layout = streamers_.by_version(class_name, version);
    if (layout == nullptr) {
      damaged(fmt::format("it has no streamer information for version {} of {}", version, text::quoted(class_name)));
    }
    for (const Member& member : layout->members) {
      read_member(member, into, depth + 1);
      // What follows (the user's own objects) is of no use here.
      if (class_name == "TTree" && member.name == "fFriends") break;
    }
  }
  leave_at(end);
}

void Archive::read_items(bool with_options, Instance& into, std::size_t depth) {
  skip_tobject();
  cursor_.string();  // Its name.
  const std::uint32_t size = cursor_.count();
  if (!with_options) cursor_.take(4);  // The lowest index.
  for (std::uint32_t i = 0; i < size; ++i) {
    const Instance* item = read_pointer(depth + 1);
    into.items.push_back(item);
    if (item != nullptr) count_member();
    if (with_options) cursor_.string();
  }
}

void Archive::read_member(const Member& member, Instance& into, std::size_t depth) {
  count_member();
  Instance::Value value;
  switch (member.type) {
    case type_code::base:
      return read_class(member.name, into, depth);
    case type_code::string:
      value = cursor_.string();
      break;
    case type_code::pointer:
      value = read_pointer(depth);
      break;
    case type_code::object:
    case type_code::other_object:
    case type_code::tobject:
    case type_code::tnamed: {
      Instance& inner = instances_.emplace_back(Instance{member.type_name});
      // The tree's list of all leaves repeats those of the branches, also of those that were passed over.
      const bool repeats = &into == &top() && member.name == "fLeaves";
      read_class(repeats ? "list of leaves" : std::string_view(member.type_name), inner, depth);
      value = &inner;
      break;
    }
    default:
      value = read_numbers(member, into);
  }
  constexpr std::size_t most_members = 200;  // A search by name stays short.
  if (into.members.size() == most_members) damaged("a class of ROOT's own has too many members");
  into.members.emplace_back(member.name, value);
}

Instance::Value Archive::read_numbers(const Member& member, const Instance& owner) {
  const std::int64_t code = member.type % type_code::fixed_array, form = member.type - code;
  const std::optional<Encoding> encoding = Encoding::of_code(code);
  if (!encoding || form > type_code::counted_array) {
    damaged(fmt::format("the member {} has the unknown type {}", text::quoted(member.name), member.type));
  }
  if (form == 0) {
    const char* stored = cursor_.take(encoding->width()).data();
    std::int64_t whole = 0;
    if (encoding->is_integer()) {
      encoding->decode(stored, {&whole, 1});
      return whole;
    }
    double real = 0;
    encoding->decode(stored, {&real, 1});
    return real;
  }
  std::int64_t length = member.length;
  if (form == type_code::counted_array) length = cursor_.read<char>() == 0 ? 0 : owner.integer(member.counter);
  if (length < 0 || length > INT32_MAX) damaged("an array has an impossible length");
  return StoredArray{encoding->type, cursor_.take(static_cast<std::uint64_t>(length) * encoding->width())};
}

const Instance* Archive::read_pointer(std::size_t depth) {
  const std::size_t start = cursor_.position();
  const auto word = cursor_.read<std::uint32_t>();
  if (word == 0) return nullptr;
  if ((word & byte_count_flag) == 0) {
    const auto known = by_tag_.find(word);
    if (known == by_tag_.end()) damaged("an object refers to one that is not there");
    return known->second;
  }
  const std::size_t end = cursor_.position() + (word & ~byte_count_flag);
  Instance& instance = instances_.emplace_back(Instance{read_class_name()});
  by_tag_[start + key_.header_bytes + tag_offset] = &instance;
  if (is_read(instance.class_name)) {
    read_class(instance.class_name, instance, depth);
  } else {
    instance.raw = cursor_.take(end - cursor_.position());
  }
  leave_at(end);
  return &instance;
}

std::string_view Archive::read_class_name() {
  const auto tag = cursor_.read<std::uint32_t>();
  if (tag == new_class_tag) return cursor_.c_string();
  // The name stands where the class first came, which may be inside an object that was passed over.
  constexpr std::size_t longest_name = 1024;
  const std::uint64_t place = std::uint64_t{tag ^ class_tag_flag} - tag_offset - key_.header_bytes;
  if (place >= cursor_.position()) damaged("an object is of no known class");
  Cursor first(content_.bytes().substr(place, longest_name));
  if (first.read<std::uint32_t>() != new_class_tag) damaged("an object is of no known class");
  return first.c_string();
}

void Archive::skip_tobject() {
  constexpr std::uint32_t is_referenced = 1U << 4;
  if ((cursor_.read<std::uint16_t>() & byte_count_flag >> 16) != 0) cursor_.take(4);
  cursor_.take(4);  // Its identifier.
  if ((cursor_.read<std::uint32_t>() & is_referenced) != 0) cursor_.take(2);
}

void Archive::leave_at(std::size_t end) {
  if (cursor_.position() > end) damaged("an object is longer than it says");
  cursor_.seek(end);
}

void Archive::count_member() {
  if (++members_ > limits::root_members) {
    throw UserError(fmt::format("its description has more than {} members, which is the limit", limits::root_members));
  }
}

}  // namespace cutflow::root
