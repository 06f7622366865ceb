#pragma once

#include "cutflow/io/read/root/ttree/instance.hpp"
#include "cutflow/io/read/root/ttree/streamers.hpp"

namespace cutflow::root {

/// How the numbers of a leaf lie in one entry of its branch.
struct EntryShape {
  enum class Form : std::uint8_t {
    fixed,         ///< The same count in every entry.
    counted,       ///< As many as there is room for: `x[n]`, or a member of a split TClonesArray or std::vector.
    flagged,       ///< Likewise, after a byte that says whether there are any: `float* x; //[n]` in a class.
    vector,        ///< A std::vector, after its byte count, version and size.
    four_vectors,  ///< TLorentzVectors in a split collection, each of which gives px, py, pz and E.
  };

  Encoding encoding;
  Form form = Form::fixed;
  std::uint32_t group = 1;  ///< Numbers in a fixed entry, or in each element of another: the 3 of `x[n][3]`.
  std::optional<std::uint32_t> component;           ///< The only one of each four-vector that is wanted.
  std::uint32_t bytes_before = 0, bytes_after = 0;  ///< Of the other leaves of a fixed entry.
};

/// A Leaf, as a TTree describes it.
struct BranchLeaf {
  std::string name, path;
  std::optional<EntryShape> shape;
  std::string holds;                  ///< Where there is no shape, what it holds instead of plain numbers.
  const Instance* branch = nullptr;   ///< The TBranch.
  const Instance* leaf = nullptr;     ///< The TLeaf.
  const Instance* counter = nullptr;  ///< The TLeaf that gives its length.
};

/// Those of the branch itself, whose path is given, and not of the branches within it. None of its TLeafs is null.
std::vector<BranchLeaf> leaves_of(const Instance& branch, const std::string& path, const Streamers& streamers);

}  // namespace cutflow::root
