#pragma once

#include <vector>

#include "cutflow/core/unset_vector.hpp"
#include "cutflow/io/read/root/numbers.hpp"
#include "cutflow/io/read/root/storage.hpp"

// A table of named columns of numbers: what a TTree and an RNTuple have in common. A format implements the three
// abstract classes here, and is used through Tree, Column and Slicer.
namespace cutflow::root {

/// What one entry of a column holds.
struct Shape {
  Encoding encoding;
  bool varies = false;      ///< The count of numbers differs from entry to entry.
  std::uint32_t group = 1;  ///< Numbers in a fixed entry, or in each element of another: the 3 of `x[n][3]`.
};

class StoredTable;

/// What a user calls a branch or a field: one named series of values.
struct Leaf {
  std::string name;  ///< Such as "Jet.PT" or "Jet_pt", without any array bounds.
  std::string path;  ///< With the branches or fields that hold it, such as "Jet/Jet.PT" or "Jet.pt".
  std::optional<Shape> shape;
  std::string holds;  ///< Where there is no shape, what it holds instead of plain numbers.
  const StoredTable* table = nullptr;
  std::size_t index = 0;  ///< The leaf's id within its table.
  /// The members that lead to the leaf, joined by dots, as in "event.muons.pt". Empty if that is just its name.
  std::string route;
  bool is_collection = false;  ///< It is a list of records. If it has a shape, its numbers count them.

  const std::string& whole_name() const { return route.empty() ? name : route; }

  bool is_scalar() const { return shape && !shape->varies && shape->group == 1; }
};

/// The numbers of consecutive entries.
template <class T>
struct Values {
  UnsetVector<T> numbers;
  UnsetVector<std::uint32_t> offsets;  ///< The offset of each entry in `numbers`, and the end of the last.

  std::size_t size(std::size_t entry) const { return offsets[entry + 1] - offsets[entry]; }
  std::span<const T> operator[](std::size_t entry) const { return {numbers.data() + offsets[entry], size(entry)}; }
};

/// Consecutive entries of a column, as their format holds them. Any threads may use it at once.
class StoredSlice {
 public:
  virtual ~StoredSlice() = default;
  /// Unpacks the baskets or pages that no other thread is unpacking.
  virtual void unpack_idle() const = 0;
  /// Reads the slice into `values`, replacing their contents.
  virtual void read(Values<double>& values) const = 0;
  virtual void read(Values<std::int64_t>& values) const = 0;
};

/// Where the values of a column are. It may outlive its table, and any thread may use it.
class StoredColumn : public std::enable_shared_from_this<StoredColumn> {
 public:
  /// State that one slice passes to the next, so that they share the baskets or pages that both need.
  using Carry = std::shared_ptr<void>;

  StoredColumn(std::shared_ptr<const Storage> storage, std::string place)
      : storage_(std::move(storage)), place_(std::move(place)) {}
  virtual ~StoredColumn() = default;

  const std::shared_ptr<const Storage>& storage() const { return storage_; }
  /// Such as "file: branch 'name'".
  const std::string& place() const { return place_; }
  /// The mean size of an entry, unpacked.
  virtual double entry_bytes() const = 0;
  /// The entries from `first` up to `end`. This reads nothing from the file yet.
  virtual std::shared_ptr<const StoredSlice> slice(std::uint64_t first, std::uint64_t end, Carry& carry) const = 0;
  /// Adds the parts of the file that these entries are likely to need. `end` may be past the last entry.
  virtual void locate(std::uint64_t first, std::uint64_t end, std::vector<ByteRange>& ranges) const = 0;

  /// Refuses a slice that would take too much memory.
  void check_size(std::uint64_t first, std::uint64_t end, std::uint64_t values) const;

 private:
  std::shared_ptr<const Storage> storage_;
  std::string place_;
};

/// A table whose entries go with those of another, as after TTree::AddFriend.
struct Friend {
  std::string alias, tree;
  std::string file;  ///< Empty if the friend is in the same file.
};

inline constexpr std::size_t most_friends = 100;

class StoredTable {
 public:
  StoredTable() = default;
  StoredTable(const StoredTable&) = delete;
  StoredTable& operator=(const StoredTable&) = delete;
  virtual ~StoredTable() = default;

  /// "TTree" or "RNTuple".
  virtual std::string_view format() const = 0;
  /// Opens the column of a leaf, which must belong to this table and have a shape.
  virtual std::shared_ptr<const StoredColumn> open(const Leaf& leaf) const = 0;

  std::uint64_t entries = 0;
  double weight = 1;
  std::vector<Leaf> leaves;
  /// What lies within leaves that hold no plain numbers: the members of whole objects, such as "lep.fP.fX", and the
  /// columns of core/event/column_parts.hpp.
  std::vector<Leaf> members;
  std::vector<Friend> friends;
  bool indexed = false;  ///< As a friend, ROOT would match its entries by the values of TTree::BuildIndex.
};

}  // namespace cutflow::root
