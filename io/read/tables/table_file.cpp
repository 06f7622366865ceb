#include "cutflow/io/read/tables/table_file.hpp"

#include <fmt/format.h>

#include <cstring>
#include <mutex>

#include "cutflow/cards/models/json_value.hpp"
#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/io/base/package_call.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/columnar/number_types.hpp"
#include "cutflow/io/read/columnar/skim_metadata.hpp"

namespace cutflow {
namespace {

/// The process that has the file open. It gives one column of one row group at a time.
struct TableServer {
  explicit TableServer(const std::string& name) : call("read_table", name) {}

  std::mutex mutex;
  PackageCall call;
  std::vector<std::uint64_t> group_starts{0};  ///< The first entry of each row group, and the end of the last.

  std::size_t group_of(std::uint64_t entry) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(group_starts, entry) - group_starts.begin()) - 1;
  }
};

/// A column's part of a row group. Slices share it, and the first to need it fetches it.
struct TablePage {
  std::size_t group = 0;
  std::once_flag fetched;
  std::string bytes;  ///< The offsets if the column has lists, then the numbers.
  columnar::ArrayView view;
};

class TableColumn final : public root::StoredColumn {
 public:
  TableColumn(const std::shared_ptr<const root::Storage>& file, std::shared_ptr<TableServer> server,
              const root::Leaf& leaf)
      : StoredColumn(file, fmt::format("{}: column {}", file->name(), text::quoted(leaf.name))),
        server_(std::move(server)),
        index_(leaf.index),
        shape_(leaf.shape.value_or(root::Shape())) {}

  double entry_bytes() const override {
    constexpr double usual_length = 4;
    return static_cast<double>(shape_.encoding.width() * shape_.group) * (shape_.varies ? usual_length : 1);
  }
  std::shared_ptr<const root::StoredSlice> slice(std::uint64_t first, std::uint64_t end, Carry& carry) const override;
  void locate(std::uint64_t /*first*/, std::uint64_t /*end*/, std::vector<ByteRange>& /*ranges*/) const override {}

  template <class T>
  void append(TablePage& page, std::uint64_t first, std::uint64_t end, root::Values<T>& values) const {
    std::call_once(page.fetched, [&] { fetch(page); });
    const std::uint64_t start = server_->group_starts[page.group];
    const std::uint64_t from = std::max(first, start) - start;
    const std::uint64_t to = std::min(end - start, page.view.entries);
    check_size(first, end, values.numbers.size() + page.view.start(to) - page.view.start(from));
    page.view.append_to(values, from, to);
  }

 private:
  void fetch(TablePage& page) const {
    {
      const std::lock_guard lock(server_->mutex);
      server_->call.send(fmt::format("[{}, {}]", index_, page.group));
      page.bytes = server_->call.receive();
    }
    const std::uint64_t entries = server_->group_starts[page.group + 1] - server_->group_starts[page.group];
    const std::size_t offset_bytes = shape_.varies ? (entries + 1) * sizeof(std::int64_t) : 0;
    const bool has_offsets = page.bytes.size() >= offset_bytes;
    page.view = {shape_, page.bytes.data() + (has_offsets ? offset_bytes : 0),
                 reinterpret_cast<const std::int64_t*>(page.bytes.data()), entries};
    if (!has_offsets || page.bytes.size() - offset_bytes != page.view.start(entries) * shape_.encoding.width())
      throw UserError(place() + ": it has not as many values as the file has rows");
  }

  std::shared_ptr<TableServer> server_;
  std::size_t index_;
  root::Shape shape_;
};

struct TableSlice final : root::StoredSlice {
  void unpack_idle() const override {}
  void read(root::Values<double>& values) const override { read_as(values); }
  void read(root::Values<std::int64_t>& values) const override { read_as(values); }

  template <class T>
  void read_as(root::Values<T>& values) const {
    values.numbers.clear();
    values.offsets.assign(1, 0);
    for (const std::shared_ptr<TablePage>& page : pages) column->append(*page, first, end, values);
  }

  std::shared_ptr<const TableColumn> column;
  std::uint64_t first = 0, end = 0;
  std::vector<std::shared_ptr<TablePage>> pages;
};

std::shared_ptr<const root::StoredSlice> TableColumn::slice(std::uint64_t first, std::uint64_t end,
                                                            Carry& carry) const {
  auto slice = std::make_shared<TableSlice>();
  slice->column = std::static_pointer_cast<const TableColumn>(shared_from_this());
  slice->first = first;
  slice->end = end;
  auto open = std::static_pointer_cast<TablePage>(carry);
  for (std::uint64_t entry = first; entry < end; entry = server_->group_starts[open->group + 1]) {
    if (!open || open->group != server_->group_of(entry)) {
      open = std::make_shared<TablePage>();
      open->group = server_->group_of(entry);
    }
    slice->pages.push_back(open);
  }
  carry = std::move(open);
  return slice;
}

class ServedTable final : public root::StoredTable {
 public:
  ServedTable(std::shared_ptr<const root::Storage> storage, std::shared_ptr<TableServer> server,
              std::string_view file_format, const cards::JsonValue& description)
      : storage_(std::move(storage)), server_(std::move(server)), format_(file_format) {
    for (const cards::JsonValue& rows : description.items_of("row_groups"))
      server_->group_starts.push_back(entries += rows.count());
    std::size_t index = 0;
    for (const cards::JsonValue& column : description.items_of("columns")) add_leaf(column, index++);
  }

  std::string_view format() const override { return format_; }
  std::shared_ptr<const root::StoredColumn> open(const root::Leaf& leaf) const override {
    return std::make_shared<TableColumn>(storage_, server_, leaf);
  }

 private:
  void add_leaf(const cards::JsonValue& column, std::size_t index) {
    const std::string& name = column["name"].text();
    const std::string& type = column["type"].text();
    root::Leaf leaf{.name = name, .path = name, .table = this, .index = index};
    const auto* known = std::ranges::find(columnar::numpy_types, type);
    if (known == columnar::numpy_types.end()) {
      leaf.holds = type;
    } else {
      leaf.shape = {{static_cast<root::NumberType>(known - columnar::numpy_types.begin())},
                    column["varies"].flag(),
                    static_cast<std::uint32_t>(column["group"].count())};
    }
    (name.find(column_part::mark) == std::string::npos ? leaves : members).push_back(std::move(leaf));
  }

  std::shared_ptr<const root::Storage> storage_;
  std::shared_ptr<TableServer> server_;
  std::string_view format_;
};

}  // namespace

std::string_view table_format_of(const std::string& path, std::string_view start) {
  if (start.starts_with("PAR1")) return "Parquet";
  const std::string name = text::lower(path);
  return name.ends_with(".csv") || name.ends_with(".csv.gz") || name.ends_with(".tsv") ? "CSV" : "";
}

root::Tree open_table_file(const std::string& path, std::string_view format) {
  const std::shared_ptr<const root::Storage> storage = root::open_storage(path);
  if (is_url(path))
    throw UserError(fmt::format("{}: a {} file must be on a disk; download it first", storage->name(), format));
  const auto server = std::make_shared<TableServer>(storage->name());
  server->call.send(format);
  server->call.send(path);
  const auto document = cards::JsonValue::parse(storage->name(), server->call.receive());
  const cards::JsonValue description(*document);
  const std::optional<cards::JsonValue> metadata = description.find("skim");
  const auto skim = metadata ? columnar::parse_skim_record({metadata->text()}, storage->name()) : nullptr;
  root::Tree tree(storage, skim ? skim->reading.tree : "Events",
                  std::make_unique<ServedTable>(storage, server, format, description));
  tree.skim = skim;
  return tree;
}

}  // namespace cutflow
