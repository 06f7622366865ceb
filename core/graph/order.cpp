#include "cutflow/core/graph/order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

#include "cutflow/core/graph/machine.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/graph/search_lanes.hpp"
#include "cutflow/core/graph/strides.hpp"

namespace cutflow::graph {
namespace {

/// The kernel of best_rows().
class BestRows {
 public:
  BestRows(const Ranking& ranking, Node domain) : count_(ranking.count), order_(ranking.order), domain_(domain) {}

  void operator()(Call& call) {
    const Node outer = call.operation.owner;
    Row* starts = call.make_starts();
    std::fill_n(starts, call.size() + 1, 0);
    chosen_.clear();
    Row owner = 0;
    std::size_t arrival = 0;
    call.machine.loop(call.node, domain_, outer, [&] {
      const double *values = call.in(0), *keys = call.in(1), *seconds = call.in(2);
      const Row* owners = call.machine.owners(domain_, outer);
      for (std::size_t row = 0, size = call.machine.size(domain_); row < size; ++row) {
        if (owners[row] != owner) starts[std::exchange(owner, owners[row]) + 1] = close();
        if (keys[row] <= worst_useful_)
          offer({keys[row], is_defined(seconds[row]) ? seconds[row] : HUGE_VAL, arrival++, values[row]});
      }
    });
    if (call.size() > 0) starts[owner + 1] = close();
    for (std::size_t row = 0, size = call.size(); row < size; ++row)
      starts[row + 1] = std::max(starts[row], starts[row + 1]);
    std::ranges::copy(chosen_, call.out(chosen_.size()));
  }

 private:
  struct Entry {
    double key, second;
    std::size_t arrival;
    double value;
    bool operator<(const Entry& other) const {
      return key != other.key         ? key < other.key
             : second != other.second ? second < other.second
                                      : arrival < other.arrival;
    }
  };

  /// The best so far are a heap, with the worst of them on top.
  void offer(const Entry& entry) {
    if (best_.size() < count_) {
      best_.push_back(entry);
      if (best_.size() == count_) std::make_heap(best_.begin(), best_.end());
    } else if (count_ == 0 || !(entry < best_.front())) {
      return;
    } else {
      std::pop_heap(best_.begin(), best_.end());
      best_.back() = entry;
      std::push_heap(best_.begin(), best_.end());
    }
    if (best_.size() == count_) worst_useful_ = best_.front().key;
  }

  Row close() {
    if (best_.size() > 1 && order_ == Ranking::Order::as_given) std::ranges::sort(best_, {}, &Entry::arrival);
    if (best_.size() > 1 && order_ != Ranking::Order::as_given) std::sort(best_.begin(), best_.end());
    if (order_ == Ranking::Order::best_last) std::ranges::reverse(best_);
    for (const Entry& entry : best_) chosen_.push_back(entry.value);
    best_.clear();
    worst_useful_ = HUGE_VAL;
    return static_cast<Row>(chosen_.size());
  }

  std::size_t count_;
  Ranking::Order order_;
  Node domain_;
  double worst_useful_ = HUGE_VAL;
  std::vector<Entry> best_;
  std::vector<double> chosen_;
};

/// The same for one row of each owner, as most cards ask, without a branch that depends on the keys.
class BestRow {
 public:
  explicit BestRow(Node domain) : domain_(domain) {}

  void operator()(Call& call) {
    const Node outer = call.operation.owner;
    const std::size_t owner_count = call.size();
    best_.assign(owner_count, {});
    bool continues = false;
    call.machine.loop(call.node, domain_, outer, [&] {
      const bool continued = std::exchange(continues, call.machine.ends_within_owner(domain_, outer));
      const double *values = call.in(0), *keys = call.in(1);
      const Row* owners = call.machine.owners(domain_, outer);
      const std::span<const Row> leaders = find_leaders(call.machine, keys, owners);
      const auto are_rivals = [owners](Row a, Row b) { return owners[a] == owners[b]; };
      const bool has_ties = continued || continues || std::ranges::adjacent_find(leaders, are_rivals) != leaders.end();
      const double* seconds = has_ties ? call.in(2) : nullptr;
      for (const Row row : leaders) {
        const double key = keys[row], second = has_ties && is_defined(seconds[row]) ? seconds[row] : HUGE_VAL;
        Entry& best = best_[owners[row]];
        if (!(key >= best.key) || (key == best.key && second < best.second)) best = {key, second, values[row]};
      }
    });
    Row *starts = call.make_starts(), count = 0;
    double* out = call.out(owner_count + 1);
    for (std::size_t row = 0; row < owner_count; ++row) {
      starts[row] = count;
      out[count] = best_[row].value;
      count += static_cast<Row>(is_defined(best_[row].key));
    }
    starts[owner_count] = count;
  }

 private:
  struct Entry {
    double key = undefined, second = 0, value = 0;
  };

  /// The rows of a window that have the least key of their owner.
  std::span<const Row> find_leaders(Machine& machine, const double* keys, const Row* owners) {
    const std::size_t size = machine.size(domain_);
    static constexpr std::array<double, 2> floors{-HUGE_VAL, HUGE_VAL};  // The second forgets the last owner's keys.
    double *least = least_.reserve(best_.size()), so_far = HUGE_VAL;
    Row latest = 0;
#pragma GCC unroll 4
    for (std::size_t row = 0; row < size; ++row) {
      const double floor = floors[static_cast<std::size_t>(owners[row] != latest)];
      so_far = so_far > floor ? so_far : floor;
      so_far = keys[row] < so_far ? keys[row] : so_far;
      least[latest = owners[row]] = so_far;
    }
    double* limits = limits_.reserve(size);
    gather(least, owners, size, limits);
    Row* leaders = leaders_.reserve(size);
    return {leaders, lanes::select_at_most({keys, size}, limits, leaders)};
  }

  Node domain_;
  std::vector<Entry> best_;
  Room<double> least_, limits_;
  Room<Row> leaders_;
};

/// Most files have their objects in order already, so this looks for the lists that are not.
class Sorter {
 public:
  void operator()(Call& call) {
    const Node domain = call.operation.domain;
    const std::size_t size = call.size(), lists = call.machine.size(call.machine.graph().owner_of(domain));
    const Row *starts = call.machine.starts(domain), *list = starts;
    const double* keys = call.in(0);
    std::uint8_t* falls = falls_.reserve(size);
    lanes::mark_falls({keys, size}, falls);
    for (std::size_t i = 0; i < lists; ++i) falls[starts[i]] = 0;

    double* shifts = nullptr;
    for (std::size_t row = 0; const void* fall = std::memchr(falls + row, 1, size - row); row = list[1]) {
      if (shifts == nullptr) std::fill_n(shifts = call.out(), size, 0.0);
      row = static_cast<std::size_t>(static_cast<const std::uint8_t*>(fall) - falls);
      while (list[1] <= row) ++list;
      sort(call, list[0], list[1], row);
      for (Row place = list[0]; place < list[1]; ++place)
        shifts[place] = static_cast<double>(order_[place - list[0]]) - place;
    }
    if (shifts == nullptr) call.out_as(nullptr);
  }

 private:
  /// The rows before `sorted_end` are in order.
  void sort(Call& call, Row first, Row end, std::size_t sorted_end) {
    const double* first_keys = call.in(0);
    const auto before = [&](Row a, Row b) {
      const double* keys = first_keys;
      for (std::size_t i = 1; keys[a] == keys[b] && i < call.operation.inputs.size(); ++i) keys = call.in(i);
      return keys[a] < keys[b] || (is_defined(keys[a]) && !is_defined(keys[b]));
    };
    order_.resize(end - first);
    std::iota(order_.begin(), order_.end(), first);
    // For a short list, insertion beats a merge sort and its buffer.
    constexpr std::size_t short_list = 64;
    if (order_.size() > short_list) return static_cast<void>(std::ranges::stable_sort(order_, before));
    for (std::size_t i = sorted_end - first; i < order_.size(); ++i) {
      for (std::size_t j = i; j > 0 && before(order_[j], order_[j - 1]); --j) std::swap(order_[j], order_[j - 1]);
    }
  }

  Room<std::uint8_t> falls_;
  std::vector<Row> order_;
};

}  // namespace

Node best_rows(Graph& graph, const Ranking& ranking, Node value, Node domain, Node outer) {
  return graph.add(
      {.name = fmt::format("best {} {}", ranking.count, static_cast<int>(ranking.order)),
       .inputs = {lift(graph, value, domain), lift(graph, ranking.key, domain), lift(graph, ranking.second, domain)},
       .domain = outer,
       .run = ranking.count == 1 ? Kernel(BestRow(domain)) : BestRows(ranking, domain),
       .makes = Makes::rows,
       .eager = 2});
}

Node sorting(Graph& graph, std::vector<Node> keys, Node domain) {
  for (Node& key : keys) key = lift(graph, key, domain);
  return graph.add({.name = "sorting", .inputs = std::move(keys), .domain = domain, .run = Sorter(), .eager = 1});
}

Node sorted(Graph& graph, Node value, Node sorting) {
  const Node domain = graph.domain_of(sorting);
  if (graph.domain_of(value) != domain) return value;
  const auto run = [](Call& call) {
    const double *values = call.in(0), *shifts = call.in(1);
    if (shifts == nullptr) return call.out_as(values);
    double* out = call.out();
    for (std::ptrdiff_t row = 0, size = static_cast<std::ptrdiff_t>(call.size()); row < size; ++row) {
      out[row] = values[row + static_cast<std::ptrdiff_t>(shifts[row])];
    }
  };
  return graph.add({.name = "sorted", .inputs = {value, sorting}, .domain = domain, .run = run, .moved = 1});
}

}  // namespace cutflow::graph
