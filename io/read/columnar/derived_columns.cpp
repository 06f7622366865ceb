#include "cutflow/io/read/columnar/derived_columns.hpp"

#include <fmt/format.h>

#include <map>
#include <numeric>

#include "cutflow/core/error.hpp"
#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/object.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::columnar {
namespace {

using Numbers = UnsetVector<double>;
/// Appends the values of one entry of a derived column, given that entry's values in each source column.
using Recipe = std::function<void(std::span<const std::span<const double>>, Numbers&)>;

class DerivedSlice : public root::StoredSlice {
 public:
  DerivedSlice(std::vector<std::shared_ptr<const root::StoredSlice>> sources, Recipe recipe, std::size_t entries)
      : sources_(std::move(sources)), recipe_(std::move(recipe)), entries_(entries) {}

  void unpack_idle() const override {
    for (const auto& source : sources_) source->unpack_idle();
  }

  void read(root::Values<double>& values) const override {
    std::vector<root::Values<double>> given(sources_.size());
    for (std::size_t i = 0; i < given.size(); ++i) sources_[i]->read(given[i]);
    std::vector<std::span<const double>> own(given.size());
    values.numbers.clear();
    values.offsets.assign(1, 0);
    for (std::size_t entry = 0; entry < entries_; ++entry) {
      for (std::size_t i = 0; i < given.size(); ++i) own[i] = given[i][entry];
      recipe_(own, values.numbers);
      values.offsets.push_back(static_cast<std::uint32_t>(values.numbers.size()));
    }
  }

  void read(root::Values<std::int64_t>& values) const override {
    root::Values<double> reals;
    read(reals);
    values.offsets = reals.offsets;
    values.numbers.clear();
    for (const double real : reals.numbers)
      values.numbers.push_back(std::abs(real) < 0x1p63 ? static_cast<std::int64_t>(real) : 0);
  }

 private:
  std::vector<std::shared_ptr<const root::StoredSlice>> sources_;
  Recipe recipe_;
  std::size_t entries_;
};

class DerivedColumn : public root::StoredColumn {
 public:
  DerivedColumn(const root::Tree& tree, const std::string& name, std::vector<ColumnPointer> sources, Recipe recipe)
      : StoredColumn(tree.storage(), fmt::format("{}: {}", tree.storage()->name(), text::quoted(name))),
        sources_(std::move(sources)),
        recipe_(std::move(recipe)) {}

  double entry_bytes() const override {
    return std::accumulate(sources_.begin(), sources_.end(), 0.0,
                           [](double sum, const ColumnPointer& source) { return sum + source->entry_bytes(); });
  }

  std::shared_ptr<const root::StoredSlice> slice(std::uint64_t first, std::uint64_t end, Carry& carry) const override {
    if (!carry) carry = std::make_shared<std::vector<Carry>>(sources_.size());
    auto& carries = *static_cast<std::vector<Carry>*>(carry.get());
    std::vector<std::shared_ptr<const root::StoredSlice>> slices(sources_.size());
    for (std::size_t i = 0; i < slices.size(); ++i) slices[i] = sources_[i]->stored().slice(first, end, carries[i]);
    return std::make_shared<DerivedSlice>(std::move(slices), recipe_, end - first);
  }

  void locate(std::uint64_t first, std::uint64_t end, std::vector<root::ByteRange>& ranges) const override {
    for (const ColumnPointer& source : sources_) {
      if (source->stored().storage() == storage()) source->stored().locate(first, end, ranges);
    }
  }

 private:
  std::vector<ColumnPointer> sources_;
  Recipe recipe_;
};

using Method = double (*)(const FourVector&);

Method method_named(std::string_view name) {
  static const std::map<std::string_view, Method> methods{
      {"Px", [](const FourVector& p) { return p.px; }},
      {"Py", [](const FourVector& p) { return p.py; }},
      {"Pz", [](const FourVector& p) { return p.pz; }},
      {"E", [](const FourVector& p) { return p.e; }},
      {"P", [](const FourVector& p) { return p.p(); }},
      {"Pt", [](const FourVector& p) { return p.pt(); }},
      {"Eta", [](const FourVector& p) { return p.pz == 0 ? 0 : std::asinh(p.pz / p.pt()); }},
      {"Phi", [](const FourVector& p) { return std::atan2(p.py, p.px); }},
      {"M", [](const FourVector& p) { return std::copysign(std::sqrt(std::abs(p.mass2())), p.mass2()); }},
      {"Rapidity", [](const FourVector& p) { return std::atanh(p.pz / p.e); }}};
  const auto found = methods.find(name == "Energy" ? "E" : name);
  return found == methods.end() ? nullptr : found->second;
}

/// Takes a final "[index]" off the name.
std::optional<std::size_t> take_index(std::string_view& name) {
  const std::size_t open = name.rfind('[');
  if (!name.ends_with(']') || open == name.npos || open == 0) return std::nullopt;
  const std::optional<double> index = text::number(text::trim(name.substr(open + 1, name.size() - open - 2)));
  if (!(index >= 0 && index < 1e9) || index != std::floor(index.value_or(0))) return std::nullopt;
  name = text::trim(name.substr(0, open));
  return static_cast<std::size_t>(index.value_or(0));
}

class Deriver {
 public:
  Deriver(const root::Tree& tree, const std::string& name, const std::function<ColumnPointer(const std::string&)>& open)
      : tree_(tree), name_(name), open_(open) {}

  ColumnPointer run() {
    std::string_view name = name_;
    if (name.starts_with('[') && name.ends_with(']')) return stack(name.substr(1, name.size() - 2));
    if (name.starts_with("mean(") && name.ends_with(')')) {
      add(name.substr(5, name.size() - 6));
      return made({real}, [](auto given, Numbers& out) {
        out.push_back(std::accumulate(given[0].begin(), given[0].end(), 0.0) / static_cast<double>(given[0].size()));
      });
    }
    if (name.starts_with("undefined(") && name.ends_with(')')) {
      return made({real, add(name.substr(10, name.size() - 11)).varies},
                  [](auto given, Numbers& out) { out.insert(out.end(), given[0].size(), undefined); });
    }
    if (const std::string_view suffix = column_part::starts; name.ends_with(suffix))
      return starts(name.substr(0, name.size() - suffix.size()));
    if (const std::size_t dot = name.rfind('.'); name.ends_with("()") && dot != name.npos) {
      return quantity(name.substr(0, dot), name.substr(dot + 1, name.size() - dot - 3));
    }
    const std::optional<std::size_t> index = take_index(name);
    return index ? element(name, *index) : nullptr;
  }

 private:
  static constexpr root::Encoding real{root::NumberType::float64};

  root::Shape add(std::string_view name) { return sources_.emplace_back(open_(std::string(name)))->shape(); }
  ColumnPointer made(const root::Shape& shape, Recipe recipe) {
    return std::make_shared<root::Column>(name_, shape,
                                          std::make_shared<DerivedColumn>(tree_, name_, sources_, std::move(recipe)));
  }
  [[noreturn]] void refuse(const std::string& cause) const {
    throw UserError(
        fmt::format("{}: {} cannot be read, since {}", tree_.storage()->name(), text::quoted(name_), cause));
  }

  ColumnPointer element(std::string_view array, std::size_t index) {
    const root::Shape shape = add(array);
    const bool of_objects = shape.varies && shape.group > 1;
    if ((of_objects || !shape.varies) && index >= shape.group)
      refuse(fmt::format("the array's length is {}, and indices count from 0", shape.group));
    const std::size_t step = of_objects ? shape.group : SIZE_MAX / 2;
    return made({shape.encoding, shape.varies}, [index, step](auto given, Numbers& out) {
      for (std::size_t i = index; i < given[0].size(); i += step) out.push_back(given[0][i]);
    });
  }

  ColumnPointer starts(std::string_view lists) {
    return made(add(std::string(lists) + column_part::sizes), [](auto given, Numbers& out) {
      std::exclusive_scan(given[0].begin(), given[0].end(), std::back_inserter(out), 0.0);
    });
  }

  ColumnPointer stack(std::string_view items) {
    std::vector<std::optional<double>> constants;
    root::Shape shape{{root::NumberType::int64}, true};
    for (std::size_t start = 0, end = 0; start <= items.size(); start = end + 1) {
      end = std::min(items.find(',', start), items.size());
      const std::string_view item = text::trim(items.substr(start, end - start));
      const std::optional<double> constant = constants.emplace_back(text::number(item));
      if (constant ? *constant != std::floor(*constant) : !add(item).encoding.is_integer()) shape.encoding = real;
    }
    return made(shape, [constants](auto given, Numbers& out) {
      auto next = given.begin();
      for (const std::optional<double>& constant : constants) {
        const std::span<const double> values = constant ? std::span(&*constant, 1) : *next++;
        out.insert(out.end(), values.begin(), values.end());
      }
    });
  }

  ColumnPointer quantity(std::string_view vector, std::string_view method_name) {
    const Method method = method_named(method_name);
    if (method == nullptr) refuse("a four-vector offers only Px, Py, Pz, E, P, Pt, Eta, Phi, M and Rapidity");
    if (vector.ends_with(".P4()")) {
      const std::string prefix(vector.substr(0, vector.size() - 4));
      for (const char* member : {"PT", "Eta", "Phi"}) add(prefix + member);
      if (!tree_.find(prefix + "Mass").empty()) add(prefix + "Mass");
      return made({real, true}, [method](auto given, Numbers& out) {
        const std::size_t count = std::ranges::min(given, {}, &std::span<const double>::size).size();
        for (std::size_t i = 0; i < count; ++i) {
          out.push_back(method(FourVector::from_pt_eta_phi_mass(given[0][i], given[1][i], given[2][i],
                                                                given.size() > 3 ? given[3][i] : 0)));
        }
      });
    }
    const std::size_t first = take_index(vector).value_or(0);
    const std::string prefix = std::string(vector) + '.';
    if (tree_.find(prefix + "energy").empty() || tree_.find(prefix + "px").empty()) {
      if (tree_.find(vector).empty()) add(vector);  // For the advice on a misspelt name.
      refuse("there is no such four-vector");
    }
    const root::Shape shape = add(prefix + "energy");
    for (const char* member : {"px", "py", "pz"}) add(prefix + member);
    if (first >= shape.group) refuse("there is no such four-vector");
    return made({real, shape.varies}, [method, first, step = shape.group](auto given, Numbers& out) {
      const std::size_t count = std::ranges::min(given, {}, &std::span<const double>::size).size();
      for (std::size_t i = first; i < count; i += step)
        out.push_back(method({given[0][i], given[1][i], given[2][i], given[3][i]}));
    });
  }

  const root::Tree& tree_;
  const std::string& name_;
  const std::function<ColumnPointer(const std::string&)>& open_;
  std::vector<ColumnPointer> sources_;
};

}  // namespace

ColumnPointer derived_column(const root::Tree& tree, const std::string& name,
                             const std::function<ColumnPointer(const std::string&)>& open) {
  constexpr std::ptrdiff_t most_brackets = 300;  // Bounds the depth of nested columns.
  const auto opens = [](char c) { return c == '[' || c == '('; };
  return std::ranges::count_if(name, opens) > most_brackets ? nullptr : Deriver(tree, name, open).run();
}

std::string stacked(std::span<const std::string> names) { return '[' + text::join(names, ", ") + ']'; }

std::string first_branch_of(std::string_view name) {
  if (name.starts_with('[')) name = name.substr(1, name.find(',') == name.npos ? name.size() - 2 : name.find(',') - 1);
  take_index(name);
  return std::string(name);
}

}  // namespace cutflow::columnar
