#pragma once

#include <algorithm>
#include <array>

#include "cutflow/cards/models/corrections/correction.hpp"
#include "cutflow/core/object.hpp"

/// A correction is a tree of nodes, which many rows go down together.
namespace cutflow::cards::corrections {

using Row = std::uint32_t;
using Rows = std::span<const Row>;
template <class T>
using PerRow = std::array<T, Correction::most_rows>;

class Node;

/// A number, or else the node that is to give it.
struct Content {
  double constant = 0;
  const Node* node = nullptr;
  /// Nodes of a file that differ only in their cells or parameters are instances of one Node. So rows in different
  /// bins still share the next loop, and the numbers that they read lie close together.
  std::size_t instance = 0;
};

/// One evaluation of a correction for some rows.
struct Lookup {
  /// Leaves each row's result in its content.
  void run(Rows rows) const;
  /// Goes on from each row's content until that is a number.
  void descend(Rows rows) const;

  /// Records that a row has no value for an input, and makes its content undefined. `cause` starts with the input's
  /// value.
  void fail(Row row, std::size_t input, const std::string& cause) const;
  /// Fails the row and returns false, unless the number is an integer that a double holds exactly.
  bool require_whole(Row row, std::size_t input, double number) const;

  const Correction& correction;
  std::span<const CorrectionColumn> inputs;
  PerRow<Content>& contents;  ///< How far down the tree each row has come.
  std::vector<CorrectionFailure>& failures;
};

class Node {
 public:
  virtual ~Node() = default;
  /// Takes rows whose content is this node one level down the tree. None of their inputs is undefined.
  virtual void step(const Lookup& lookup, Rows rows) const = 0;
};
using NodePointer = std::unique_ptr<const Node>;

struct Tree {
  /// Takes ownership of a node.
  template <class Kind>
  Kind* add(std::unique_ptr<Kind> node) {
    Kind* added = node.get();
    nodes.push_back(std::move(node));
    return added;
  }

  Content root;
  std::vector<NodePointer> nodes;
};

/// The rows that are still being worked on.
class RowList {
 public:
  explicit RowList(Rows rows) : size_(rows.size()) { std::ranges::copy(rows, rows_.begin()); }

  std::span<Row> rows() { return {rows_.data(), size_}; }

  void keep_if(const auto& holds) {
    std::size_t kept = 0;
    for (const Row row : rows()) {
      rows_[kept] = row;
      kept += static_cast<std::size_t>(holds(row));
    }
    size_ = kept;
  }

 private:
  PerRow<Row> rows_;
  std::size_t size_;
};

}  // namespace cutflow::cards::corrections
