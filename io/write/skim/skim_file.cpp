#include "cutflow/io/write/skim/skim_file.hpp"

#include <fmt/format.h>

#include <cstring>
#include <filesystem>
#include <utility>

#include "cutflow/core/functions/kernels.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/input_guard.hpp"
#include "cutflow/io/read/columnar/skim_metadata.hpp"
#include "cutflow/io/write/json/json_out.hpp"

namespace cutflow {
namespace {

std::string task_for(const std::string& path) {
  return skim_format_of(path) == SkimFormat::root ? "write_root" : "write_parquet";
}

/// The footer of a Parquet file is followed by its length and the magic word.
bool has_skim_footer(const root::Storage& storage) {
  constexpr std::uint64_t tail_bytes = 8;
  if (storage.size() < tail_bytes) return false;
  const root::Buffer tail = storage.read(storage.size() - tail_bytes, tail_bytes);
  std::uint32_t length = 0;
  std::memcpy(&length, tail.bytes().data(), sizeof(length));
  if (!tail.bytes().ends_with("PAR1") || length > storage.size() - tail_bytes) return false;
  const root::Buffer footer = storage.read(storage.size() - tail_bytes - length, length);
  return footer.bytes().find(columnar::skim_parquet_key) != std::string_view::npos;
}

template <class T>
T narrowed(double value, double low_part) {
  if constexpr (std::is_integral_v<T> && sizeof(T) == sizeof(std::int64_t)) {
    return static_cast<T>(LargeNumber{value, low_part}.as_integer());
  } else {
    return static_cast<T>(value);
  }
}

std::string header_for(const SkimLayout& layout, const std::string& tree, const cards::SkimDefinition& options) {
  std::string header;
  JsonOut out(header);
  out.object({}, JsonOut::one_line, [&] {
    out.words("tree", tree);
    out.words("compression", options.compression);
    out.count("level", static_cast<std::uint64_t>(options.level));
    out.objects("columns", JsonOut::one_line, layout.columns(), [&](const TypedColumn& column) {
      out.words("name", column.name);
      out.words("type", columnar::numpy_types[static_cast<std::size_t>(column.type)]);
      out.count("group", column.group);
      out.words_or_null("counter", column.counter);
      out.flag("has_own_counter", column.has_own_counter);
    });
  });
  return header;
}

}  // namespace

SkimFormat skim_format_of(const std::string& path) {
  const std::string extension = text::lower(std::filesystem::path(path).extension().string());
  if (extension == ".root") return SkimFormat::root;
  return extension == ".parquet" || extension == ".parq" || extension == ".pq" ? SkimFormat::parquet : SkimFormat::lhco;
}

void check_can_write_skim(const std::string& path) { check_package(task_for(path), "--skim " + path); }

bool is_own_skim(const std::string& path) try {
  if (is_stream(path)) return false;
  const InputGuard apart;  // Keeps this check from noting the file as an input of the run.
  const std::shared_ptr<const root::Storage> storage = root::open_storage(path);
  return has_skim_footer(*storage) || columnar::skim_record_in(root::File(storage)) != nullptr;
} catch (const UserError&) {
  return false;
}

std::size_t SkimLayout::append(const TypedColumn& column, std::size_t counter) {
  if (!places_.emplace(column.name, columns_.size()).second) {
    throw UserError(
        fmt::format("the skim would have two columns {}; give what the card adds another name, or 'drop' "
                    "the file's column",
                    text::quoted(column.name)));
  }
  columns_.push_back(column);
  counters_.push_back(counter);
  return columns_.size() - 1;
}

std::size_t SkimLayout::add(const TypedColumn& column) {
  if (column.counter.empty()) return append(column, SIZE_MAX);
  const auto known = places_.find(column.counter);
  const bool has_counter = known != places_.end() && counters_[known->second] == known->second;
  return append(column,
                has_counter ? known->second : append({column.counter, root::NumberType::int32}, columns_.size()));
}

void SkimBatch::append_numbers(std::size_t column, std::span<const double> numbers, std::span<const double> low_parts) {
  const TypedColumn& typed = layout_->columns()[column];
  const bool is_flag = typed.type == root::NumberType::boolean;
  append(column, numbers.size(), [&]<class T>(T* room) {
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      if (std::is_integral_v<T> && !is_flag && !is_defined(numbers[i]))
        throw UserError(
            fmt::format("the skim's column {} of whole numbers is undefined in an event; give it a default()",
                        text::quoted(typed.name)));
      room[i] = is_flag ? static_cast<T>(std::abs(numbers[i]) > 0)
                        : narrowed<T>(numbers[i], low_parts.empty() ? 0 : low_parts[i]);
    }
  });
}

void SkimBatch::set_lengths(std::size_t column, std::span<const std::uint32_t> lengths) {
  UnsetVector<char>& known = bytes_[layout_->counter_of(column)];
  if (known.empty()) {
    known.resize(lengths.size_bytes());
    std::memcpy(known.data(), lengths.data(), known.size());
  } else if (std::memcmp(known.data(), lengths.data(), known.size()) != 0) {
    const TypedColumn& list = layout_->columns()[column];
    throw UserError(fmt::format("the list {} is not as long as the others that {} counts; leave it out with 'drop'",
                                text::quoted(list.name), text::quoted(list.counter)));
  }
}

SkimFile::SkimFile(const std::string& path, const SkimLayout& layout, const std::string& tree,
                   const cards::SkimDefinition& options)
    : file_(path), call_(task_for(path), path, &file_), pending_(layout, 0) {
  call_.send(header_for(layout, tree, options));
}

void SkimFile::write(const SkimBatch& batch) {
  pending_.events_ += batch.events_;
  for (std::size_t column = 0; column < batch.bytes_.size(); ++column) {
    const UnsetVector<char>& more = batch.bytes_[column];
    UnsetVector<char>& bytes = pending_.bytes_[column];
    bytes.resize(bytes.size() + more.size());
    std::ranges::copy(more, bytes.end() - std::ssize(more));
    pending_bytes_ += more.size();
  }
  // Each message becomes a basket of every branch, or a row group. Python pays for each, and memory for their size.
  constexpr std::size_t for_each_column = 256 << 10, least = 4 << 20, most = 64 << 20;
  if (pending_bytes_ >= std::clamp(for_each_column * batch.bytes_.size(), least, most)) send_pending();
}

/// The message has the count of events and the size of each column, then the columns, each padded to eight bytes.
void SkimFile::send_pending() {
  if (pending_.events_ == 0) return;
  std::vector<std::uint64_t> sizes{std::exchange(pending_.events_, 0)};
  for (const UnsetVector<char>& bytes : pending_.bytes_) sizes.push_back(bytes.size());
  std::vector<std::string_view> parts{{reinterpret_cast<const char*>(sizes.data()), std::span(sizes).size_bytes()}};
  constexpr std::array<char, 8> padding{};
  for (const UnsetVector<char>& bytes : pending_.bytes_) {
    parts.emplace_back(bytes.data(), bytes.size());
    parts.emplace_back(padding.data(), -bytes.size() % padding.size());
  }
  call_.send(parts);
  for (UnsetVector<char>& bytes : pending_.bytes_) bytes.clear();
  pending_bytes_ = 0;
}

void SkimFile::finish(const std::string& metadata) {
  send_pending();
  pending_.bytes_.clear();
  call_.send(std::string_view());
  call_.send(metadata);
  call_.finish();
  file_.finish();
}

}  // namespace cutflow
