#pragma once

#include "cutflow/io/read/root/basket.hpp"
#include "cutflow/io/read/root/tree.hpp"

namespace cutflow::root {

/// Where the values of one leaf are. It never changes, so any thread may use it. Errors name the file and the branch.
class Column {
 public:
  /// A basket's place in the tree and in the file.
  struct Extent {
    std::uint64_t first = 0, end = 0;  ///< Entries.
    std::uint64_t seek = 0, bytes = 0;
    std::string embedded;  ///< The basket itself, if the tree holds it.
  };

  Column(const Tree& tree, const Leaf& leaf);

  const std::string& name() const { return name_; }
  /// "file: branch 'name'".
  std::string place() const;
  const EntryShape& shape() const { return shape_; }
  /// The mean size of an entry, unpacked.
  double entry_bytes() const { return entry_bytes_; }
  /// They hold every entry of the tree, in order, and none is empty.
  const std::vector<Extent>& extents() const { return extents_; }
  Basket unpack(const Extent& extent) const;

 private:
  void find_extents(const Instance& branch, std::uint64_t entries);
  UnsetVector<std::uint32_t> offsets_from_counter(const Extent& extent, std::uint32_t data_bytes) const;

  std::shared_ptr<const Storage> storage_;
  std::string name_;
  EntryShape shape_;
  double entry_bytes_ = 0;
  std::vector<Extent> extents_;
  std::shared_ptr<const Column> counter_;
};

}  // namespace cutflow::root
