#include "cutflow/io/python/native/memory_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/number_types.hpp"
#include "cutflow/io/read/root/aliases.hpp"

namespace cutflow::python {
namespace {

using columnar::ArrayView;
using columnar::with_type;
using root::NumberType;

NumberType type_of(nb::dlpack::dtype given) {
  if (given == nb::dtype<bool>()) return NumberType::boolean;
  for (int code = 1; code <= static_cast<int>(NumberType::float64); ++code) {
    bool same = false;
    with_type(static_cast<NumberType>(code), [&]<class T>(T) { same = given == nb::dtype<T>(); });
    if (same) return static_cast<NumberType>(code);
  }
  throw nb::type_error("a column has an unknown type");
}

class ArraySlice final : public root::StoredSlice {
 public:
  ArraySlice(const ArrayView& view, std::uint64_t first, std::uint64_t end) : view_(view), first_(first), end_(end) {}

  void unpack_idle() const override {}
  void read(root::Values<double>& values) const override { convert(values); }
  void read(root::Values<std::int64_t>& values) const override { convert(values); }

 private:
  template <class Wanted>
  void convert(root::Values<Wanted>& values) const {
    values.numbers.clear();
    values.offsets.clear();
    view_.append_to(values, first_, end_);
  }

  ArrayView view_;
  std::uint64_t first_, end_;
};

class ArrayColumn final : public root::StoredColumn {
 public:
  ArrayColumn(std::shared_ptr<const root::Storage> owner, std::string where, const ArrayView& view)
      : StoredColumn(std::move(owner), std::move(where)), view_(view) {}

  double entry_bytes() const override {
    const std::uint64_t bytes = view_.shape.encoding.width() * view_.start(view_.entries);
    return static_cast<double>(bytes) / static_cast<double>(std::max<std::uint64_t>(view_.entries, 1));
  }
  std::shared_ptr<const root::StoredSlice> slice(std::uint64_t first, std::uint64_t end,
                                                 Carry& /*carry*/) const override {
    check_size(first, end, view_.start(end) - view_.start(first));
    return std::make_shared<ArraySlice>(view_, first, end);
  }
  void locate(std::uint64_t /*first*/, std::uint64_t /*end*/, std::vector<ByteRange>& /*ranges*/) const override {}

 private:
  ArrayView view_;
};

/// A card's random() tells inputs apart by their size, so a digest of the numbers stands in for it.
class ArrayStorage final : public root::Storage {
 public:
  ArrayStorage(const std::string& title, std::uint64_t digest) : Storage(title, digest) {}

 private:
  void fill(char* /*room*/, std::uint64_t /*offset*/, std::size_t /*count*/) const override {
    throw std::logic_error("arrays have no file to read");
  }
};

struct Arrays {
  std::shared_ptr<const root::Storage> storage;
  std::uint64_t entries = 0;
  std::vector<root::Leaf> leaves;
  std::vector<ArrayView> views;
};

class ArrayTable final : public root::StoredTable {
 public:
  explicit ArrayTable(std::shared_ptr<const Arrays> arrays) : arrays_(std::move(arrays)) {
    entries = arrays_->entries;
    for (root::Leaf leaf : arrays_->leaves) {
      leaf.table = this;
      (leaf.name.find(column_part::mark) == std::string::npos ? leaves : members).push_back(std::move(leaf));
    }
  }

  std::string_view format() const override { return "arrays"; }
  std::shared_ptr<const root::StoredColumn> open(const root::Leaf& leaf) const override {
    const std::string place = fmt::format("{}: column {}", arrays_->storage->name(), text::quoted(leaf.name));
    return std::make_shared<ArrayColumn>(arrays_->storage, place, arrays_->views[leaf.index]);
  }

 private:
  std::shared_ptr<const Arrays> arrays_;
};

ArrayView view_of(const nb::handle& column, std::uint64_t entries) {
  // Without conversions, since a converted copy would not outlive this function.
  const auto numbers = nb::cast<nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>>(column.attr("numbers"), false);
  ArrayView view{{{type_of(numbers.dtype())}, false, nb::cast<std::uint32_t>(column.attr("group"))}, numbers.data()};
  view.entries = entries;
  if (!column.attr("offsets").is_none()) {
    const auto offsets = nb::cast<nb::ndarray<const std::int64_t, nb::c_contig>>(column.attr("offsets"), false);
    if (offsets.size() != entries + 1 || *offsets.data() < 0 ||
        !std::is_sorted(offsets.data(), offsets.data() + entries + 1))
      throw nb::value_error("a column's offsets do not fit its events");
    view.shape.varies = true;
    view.offsets = offsets.data();
  }
  if (view.start(entries) > numbers.size()) throw nb::value_error("a column has too few numbers for its events");
  return view;
}

}  // namespace

std::function<root::Tree()> tree_over(const nb::handle& table, const std::string& name) {
  auto arrays = std::make_shared<Arrays>();
  arrays->storage = std::make_shared<ArrayStorage>(name, nb::cast<std::uint64_t>(table.attr("digest")));
  arrays->entries = nb::cast<std::uint64_t>(table.attr("events"));
  for (const auto [key, column] : nb::cast<nb::dict>(table.attr("columns"))) {
    root::Leaf leaf{
        .name = nb::cast<std::string>(key), .path = nb::cast<std::string>(key), .index = arrays->views.size()};
    // uproot keeps the names of ROOT's members, as in "lep_fP_fX".
    for (std::size_t place = 0; (place = leaf.name.find("_f", place)) != std::string::npos; ++place) {
      if (std::isupper(static_cast<unsigned char>(leaf.name[place + 2])) == 0) continue;
      if (leaf.route.empty()) leaf.route = leaf.name;
      leaf.route[place] = '.';
    }
    if (!root::is_stored_coordinate(leaf.route)) leaf.route.clear();
    const bool readable = !nb::isinstance<nb::str>(column);
    arrays->views.push_back(readable ? view_of(column, arrays->entries) : ArrayView());
    if (readable) {
      leaf.shape = arrays->views.back().shape;
    } else {
      leaf.holds = nb::cast<std::string>(column);
    }
    arrays->leaves.push_back(std::move(leaf));
  }
  return [arrays] { return root::Tree(arrays->storage, "arrays", std::make_unique<ArrayTable>(arrays)); };
}

}  // namespace cutflow::python
