#include "cutflow/io/read/root/ttree/streamers.hpp"

#include <fmt/format.h>

#include "cutflow/io/read/root/ttree/archive.hpp"

namespace cutflow::root {
namespace {

constexpr int any_version = -1;

Member member_from(const Instance& element) {
  return {.name = std::string(element.text("fName")),
          .type = element.class_name == "TStreamerBase" ? type_code::base : element.integer("fType"),
          .type_name = std::string(element.text("fTypeName")),
          .length = element.integer("fArrayLength"),
          .counter = std::string(element.text("fCountName")),
          .comment = std::string(element.text("fTitle"))};
}

}  // namespace

Streamers::Streamers() {
  constexpr int integer = 3, unsigned_integer = 13;
  const auto add = [&](const char* name, std::vector<Member> members) {
    layouts_[{name, any_version}] = {any_version, 0, std::move(members)};
  };
  // Only the first members of each: a byte count leads past the rest.
  add("TNamed", {{"TObject"}, {"fName", type_code::string}, {"fTitle", type_code::string}});
  add("TStreamerInfo",
      {{"TNamed"}, {"fCheckSum", unsigned_integer}, {"fClassVersion", integer}, {"fElements", type_code::pointer}});
  add("TStreamerElement", {{"TNamed"},
                           {"fType", integer},
                           {"fSize", integer},
                           {"fArrayLength", integer},
                           {"fArrayDim", integer},
                           {"fMaxIndex", type_code::fixed_array + integer, "", 5},
                           {"fTypeName", type_code::string}});
  add("TStreamerBasicPointer", {{"TStreamerElement"}, {"fCountVersion", integer}, {"fCountName", type_code::string}});
  add("TStreamerSTLstring", {{"TStreamerSTL"}});
  for (const char* name :
       {"TStreamerBase", "TStreamerBasicType", "TStreamerLoop", "TStreamerObject", "TStreamerObjectAny",
        "TStreamerObjectAnyPointer", "TStreamerObjectPointer", "TStreamerSTL", "TStreamerString"}) {
    add(name, {{"TStreamerElement"}});
  }
}

Streamers::Streamers(const File& file) : Streamers() {
  const ByteRange range = file.streamer_record();
  located([&] { return fmt::format("{}: streamer information at byte {}", file.storage()->name(), range.offset); },
          [&] {
            if (range.offset == 0) throw UserError("there is none, because the file was never closed");
            read(StoredRecord(*file.storage(), range.offset, range.size));
          });
}

void Streamers::read(const StoredRecord& record) {
  const Streamers built_in;
  const Archive archive(record, built_in);
  // References could repeat one long description without end.
  std::size_t kept = 0;
  const auto keep = [&](std::size_t bytes) {
    kept += bytes + 1;
    if (kept > record.key().content_bytes) damaged("the descriptions of classes repeat themselves");
  };
  for (const Instance* info : archive.top().items) {
    if (info == nullptr || info->class_name != "TStreamerInfo") continue;
    ClassLayout layout{info->integer("fClassVersion"), info->integer("fCheckSum")};
    for (const Instance* element : info->list("fElements")) {
      if (element == nullptr) damaged("a class has a member without a description");
      const Member& member = layout.members.emplace_back(member_from(*element));
      keep(member.name.size() + member.type_name.size() + member.counter.size() + member.comment.size());
    }
    const std::string name(info->text("fName"));
    keep(name.size());
    by_checksum_.try_emplace({name, layout.checksum}, layout);
    layouts_.try_emplace({name, layout.version}, layout);
  }
}

const ClassLayout* Streamers::by_version(std::string_view class_name, std::int64_t version) const {
  for (const std::int64_t wanted : {std::int64_t{any_version}, version}) {
    const auto found = layouts_.find({std::string(class_name), wanted});
    if (found != layouts_.end()) return &found->second;
  }
  return nullptr;
}

const ClassLayout* Streamers::by_checksum(std::string_view class_name, std::int64_t checksum) const {
  const auto found = by_checksum_.find({std::string(class_name), checksum});
  return found == by_checksum_.end() ? nullptr : &found->second;
}

}  // namespace cutflow::root
