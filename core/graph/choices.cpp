#include "cutflow/core/graph/choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/found_rows.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/size_limits.hpp"

namespace cutflow::graph {
namespace {

using ByMember = std::array<Row, size_limits::combined_objects>;

/// Steps through the ways to choose from lists of the given sizes.
class Odometer {
 public:
  Odometer() = default;
  Odometer(const Choice& choice, const ByMember& list_sizes) : sizes(list_sizes) { ended = !settle(choice, 0); }

  void advance(const Choice& choice) {
    ++number;
    for (std::size_t member = choice.members.size(); member-- > 0;) {
      ++places[member];
      if (settle(choice, member)) return;
    }
    ended = true;
  }

  ByMember sizes{}, places{};
  Row number = 0;
  bool ended = true;

 private:
  bool is_taken(const Choice& choice, std::size_t member) const {
    for (std::size_t earlier = 0; earlier < member; ++earlier) {
      if (places[earlier] == places[member] && choice.share_a_list(earlier, member)) return true;
    }
    return false;
  }

  /// Moves a member on to the first place that leaves room for all later ones, and places those.
  bool settle(const Choice& choice, std::size_t member) {
    for (; places[member] < sizes[member]; ++places[member]) {
      if (choice.permutes && is_taken(choice, member)) continue;
      if (member + 1 == choice.members.size()) return true;
      const std::optional<std::size_t> twin = choice.members[member + 1].twin;
      places[member + 1] = twin && !choice.permutes ? places[*twin] + 1 : 0;
      if (settle(choice, member + 1)) return true;
    }
    return false;
  }
};

/// Events have few different sizes of lists, so the places of the members are kept in pages, and copied from there.
class ChosenRows {
 public:
  explicit ChosenRows(Choice choice) : choice_(std::move(choice)) {}

  void operator()(KernelContext& context) {
    // The commonest counts of members get loops without an inner one.
    const std::size_t members = choice_.members.size();
    members == 2 ? find<2>(context) : members == 3 ? find<3>(context) : find<0>(context);
  }

 private:
  static constexpr Row page_size = 1024, page_count = 256;

  struct Page {
    ByMember sizes{};
    Row first = 0, size = 0;
    std::vector<Row> places;  ///< Member after member.
  };

  template <std::size_t Members>
  void find(KernelContext& context) {
    const std::size_t members = Members != 0 ? Members : choice_.members.size(), size = context.size();
    const Node domain = context.operation.domain;
    const double* numbers = context.in(0);
    const Row* parents = context.evaluator.parents(domain, events);
    const bool consecutive = context.evaluator.graph()[domain].makes == Makes::windows;
    std::array<const Row*, size_limits::combined_objects> offsets{};
    for (std::size_t i = 0; i < members; ++i) offsets[i] = context.evaluator.offsets(choice_.members[i].list);
    const FoundRows found(context, members);
    pages_.resize(page_count);

    ByMember firsts{}, sizes{};
    for (std::size_t row = 0, run = 1; row < size; row += run) {
      const Row event = parents[row], number = static_cast<Row>(numbers[row]), skipped = number % page_size;
      Row hash = number / page_size;
#pragma GCC unroll 3
      for (std::size_t i = 0; i < members; ++i) {
        firsts[i] = offsets[i][event];
        sizes[i] = offsets[i][event + 1] - firsts[i];
        hash = hash * 18 + sizes[i];
      }
      Page& page = pages_[hash % page_count];
      Row differences = page.first ^ (number - skipped);
#pragma GCC unroll 3
      for (std::size_t i = 0; i < members; ++i) differences |= page.sizes[i] ^ sizes[i];
      if (differences != 0) fill(page, sizes, number - skipped);

      const Row* places = page.places.data() + skipped;
      const std::size_t apart = page.size;
      if (!consecutive) {
#pragma GCC unroll 3
        for (std::size_t i = 0; i < members; ++i) found.part(i)[row] = firsts[i] + places[i * apart];
        continue;
      }
      run = std::min(apart - skipped, size - row);
      for (std::size_t done = 0; done < run; done += FoundRows::stride) {
#pragma GCC unroll 3
        for (std::size_t i = 0; i < members; ++i)
          shift_stride(places + i * apart + done, firsts[i], found.part(i) + row + done);
      }
    }
  }

  static void shift_stride(const Row* __restrict places, Row first, Row* __restrict rows) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < FoundRows::stride; ++i) rows[i] = first + places[i];
  }

  void fill(Page& page, ByMember sizes, Row first) {
    page.sizes = sizes;
    page.first = first;
    if (odometer_.sizes != page.sizes || odometer_.number > page.first) odometer_ = Odometer(choice_, page.sizes);
    while (odometer_.number < page.first) odometer_.advance(choice_);
    ways_.clear();
    for (; !odometer_.ended && ways_.size() < page_size; odometer_.advance(choice_)) ways_.push_back(odometer_.places);
    page.size = static_cast<Row>(ways_.size());
    page.places.clear();
    for (std::size_t i = 0; i < choice_.members.size(); ++i) {
      for (const ByMember& way : ways_) page.places.push_back(way[i]);
    }
    page.places.resize(page.places.size() + FoundRows::stride);
  }

  Choice choice_;
  Odometer odometer_;
  std::vector<Page> pages_;
  std::vector<ByMember> ways_;
};

}  // namespace

bool Choice::share_a_list(std::size_t earlier, std::size_t member) const {
  const std::optional<std::size_t> twin = members[member].twin;
  return twin && (*twin == earlier || share_a_list(earlier, *twin));
}

Node count_choices(Graph& graph, const Choice& choice) {
  Node ways = graph.constant(1);
  std::vector<double> taken;
  for (const Choice::Member& member : choice.members) {
    taken.push_back(member.twin ? taken[*member.twin] + 1 : 0);
    Node left = count_rows(graph, member.list, events);
    if (member.twin) left = apply(graph, Arithmetic::subtract, left, graph.constant(taken.back()));
    ways = apply(graph, Arithmetic::multiply, ways, left);
    if (member.twin && !choice.permutes)
      ways = apply(graph, Arithmetic::divide, ways, graph.constant(taken.back() + 1));
  }
  return ways;
}

Node chosen_rows(Graph& graph, const Choice& choice, Node numbers) {
  Operation operation{.name = choice.permutes ? "permutation" : "combination",
                      .inputs = {numbers},
                      .domain = graph.domain_of(numbers),
                      .run = ChosenRows(choice),
                      .transient = true};
  for (const Choice::Member& member : choice.members) {
    if (member.twin && choice.members[*member.twin].list != member.list)
      throw std::logic_error("twins have different lists");
    operation.name += fmt::format(" {}", member.twin ? *member.twin + 1 : 0);
    operation.inputs.push_back(member.list);
  }
  return graph.add(std::move(operation));
}

}  // namespace cutflow::graph
