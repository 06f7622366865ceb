#pragma once

#include "cutflow/io/base/package_call.hpp"
#include "cutflow/io/read/columnar/number_types.hpp"
#include "cutflow/io/read/columnar/skim_source.hpp"

namespace cutflow {

using columnar::TypedColumn;

enum class SkimFormat : std::uint8_t { lhco, root, parquet };

/// By the extension of the path.
SkimFormat skim_format_of(const std::string& path);
/// Throws a UserError, which says what to install, if such a skim cannot be written.
void check_can_write_skim(const std::string& path);
/// Whether the path holds a ROOT or Parquet skim that cutflow has written.
bool is_own_skim(const std::string& path);

/// The columns of a skim, with the counters of its lists among them.
class SkimLayout {
 public:
  /// Adds the column, after its counter if that is new, and returns its place. Throws a UserError if a name is taken.
  std::size_t add(const TypedColumn& column);

  const std::vector<TypedColumn>& columns() const { return columns_; }
  /// The place of a list's counter.
  std::size_t counter_of(std::size_t column) const { return counters_[column]; }

 private:
  std::size_t append(const TypedColumn& column, std::size_t counter);

  std::vector<TypedColumn> columns_;
  std::vector<std::size_t> counters_;  ///< A counter has its own place here, and a plain column SIZE_MAX.
  std::map<std::string, std::size_t> places_;
};

/// Consecutive events of a skim, each column as the bytes of its numbers.
class SkimBatch {
 public:
  SkimBatch(const SkimLayout& layout, std::size_t events)
      : layout_(&layout), events_(events), bytes_(layout.columns().size()) {}

  /// Calls fill(numbers) with room for so many more numbers of the column, in its own type.
  template <class Fill>
  void append(std::size_t column, std::size_t count, const Fill& fill) {
    columnar::with_type(layout_->columns()[column].type, [&]<class T>(T) {
      UnsetVector<char>& bytes = bytes_[column];
      bytes.resize(bytes.size() + count * sizeof(T));
      fill(reinterpret_cast<T*>(bytes.data() + bytes.size()) - count);
    });
  }
  /// The numbers must fit the column's type. An undefined condition is false.
  void append_numbers(std::size_t column, std::span<const double> numbers, std::span<const double> low_parts = {});
  /// Gives a list its lengths in all events. Throws a UserError if another list with its counter has other lengths.
  void set_lengths(std::size_t column, std::span<const std::uint32_t> lengths);

 private:
  friend class SkimFile;

  const SkimLayout* layout_;
  std::size_t events_;
  std::vector<UnsetVector<char>> bytes_;
};

/// A ROOT or Parquet file that the Python package writes, while the engine reads on. It appears only on commit().
class SkimFile {
 public:
  /// The layout must outlive it.
  SkimFile(const std::string& path, const SkimLayout& layout, const std::string& tree,
           const cards::SkimDefinition& options);

  void write(const SkimBatch& batch);
  /// `metadata` is JSON.
  void finish(const std::string& metadata);
  void commit() { file_.commit(); }

 private:
  void send_pending();

  OutputFile file_;
  PackageCall call_;
  SkimBatch pending_;
  std::size_t pending_bytes_ = 0;
};

}  // namespace cutflow
