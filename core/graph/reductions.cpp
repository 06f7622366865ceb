#include "cutflow/core/graph/reductions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "cutflow/core/graph/machine.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::graph {
namespace {

/// Row by row and not owner by owner, since a loop over a few rows ends where no processor can guess.
template <class Combine>
void accumulate(Call& call, Node domain, double start, Combine combine) {
  double* out = call.out();
  std::fill_n(out, call.size(), start);
  call.machine.loop(call.node, domain, call.operation.domain, [&] {
    const double* values = call.in(0);
    const Row* owners = call.machine.owners(domain, call.operation.domain);
    for (std::size_t row = 0, size = call.machine.size(domain); row < size; ++row) {
      out[owners[row]] = combine(out[owners[row]], values[row]);
    }
  });
}

/// `sign` is +1 for the greatest, and -1 for the least.
void find_extreme(Call& call, Node domain, double sign, std::vector<std::uint8_t>& seen) {
  double* out = call.out();
  std::fill_n(out, call.size(), undefined);
  seen.assign(call.size(), 0);
  call.machine.loop(call.node, domain, call.operation.domain, [&] {
    const double* values = call.in(0);
    const Row* owners = call.machine.owners(domain, call.operation.domain);
    for (std::size_t row = 0, size = call.machine.size(domain); row < size; ++row) {
      const double x = values[row], so_far = out[owners[row]];
      const int wins = static_cast<int>(sign * x > sign * so_far) | static_cast<int>(!is_defined(x)) |
                       static_cast<int>(std::exchange(seen[owners[row]], 1) == 0);
      out[owners[row]] = std::array{so_far, x}[wins];
    }
  });
}

/// `decisive` is the truth that settles it: true for `any`.
void settle(Call& call, Node domain, bool decisive) {
  // While it runs: 0 if nothing is known against the rest, 1 after an undefined value, 2 once it is settled.
  accumulate(call, domain, 0, [decisive](double so_far, double x) {
    const bool settles = decisive ? std::abs(x) > 0 : x == 0;
    const double rank = 2 * static_cast<int>(settles) + static_cast<int>(!is_defined(x));
    return so_far > rank ? so_far : rank;
  });
  const std::array results{decisive ? 0.0 : 1.0, undefined, decisive ? 1.0 : 0.0};
  double* out = call.out();
  for (std::size_t row = 0, size = call.size(); row < size; ++row) out[row] = results[static_cast<int>(out[row])];
}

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
      if (best_.size() == count_ && count_ > 1) std::make_heap(best_.begin(), best_.end());
    } else if (count_ == 0 || !(entry < best_.front())) {
      return;
    } else if (count_ == 1) {
      best_.front() = entry;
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

/// Most files have their objects in order already, so this looks for the lists that are not.
void find_order(Call& call, std::vector<Row>& order) {
  const Node domain = call.operation.domain;
  const std::size_t size = call.size();
  const Row *starts = call.machine.starts(domain),
            *owners = call.machine.owners(domain, call.machine.graph().owner_of(domain));
  const double* first_keys = call.in(0);
  const auto before = [&](Row a, Row b) {
    const double* keys = first_keys;
    for (std::size_t i = 1; keys[a] == keys[b] && i < call.operation.inputs.size(); ++i) keys = call.in(i);
    return keys[a] < keys[b] || (is_defined(keys[a]) && !is_defined(keys[b]));
  };
  double* shifts = nullptr;
  for (std::size_t row = 1; row < size; ++row) {
    if ((static_cast<int>(owners[row] == owners[row - 1]) &
         static_cast<int>(!(first_keys[row - 1] < first_keys[row]))) == 0)
      continue;
    if (shifts == nullptr) std::fill_n(shifts = call.out(), size, 0.0);
    const Row first = starts[owners[row]], end = starts[owners[row] + 1];
    order.resize(end - first);
    std::iota(order.begin(), order.end(), first);
    // For a short list, insertion beats a merge sort and its buffer.
    constexpr std::size_t short_list = 64;
    if (order.size() > short_list) std::ranges::stable_sort(order, before);
    for (std::size_t i = row - first; order.size() <= short_list && i < order.size(); ++i) {
      for (std::size_t j = i; j > 0 && before(order[j], order[j - 1]); --j) std::swap(order[j], order[j - 1]);
    }
    for (Row place = first; place < end; ++place) shifts[place] = static_cast<double>(order[place - first]) - place;
    row = end;
  }
  if (shifts == nullptr) call.out_as(nullptr);
}

}  // namespace

Node reduce(Graph& graph, Reduction reduction, Node value, Node domain, Node outer) {
  auto run = [reduction, domain, seen = std::vector<std::uint8_t>()](Call& call) mutable {
    switch (reduction) {
      case Reduction::sum:
        return accumulate(call, domain, 0, std::plus());
      case Reduction::product:
        return accumulate(call, domain, 1, std::multiplies());
      case Reduction::min:
        return find_extreme(call, domain, -1, seen);
      case Reduction::max:
        return find_extreme(call, domain, 1, seen);
      default:
        return settle(call, domain, reduction == Reduction::any);
    }
  };
  const std::string name = fmt::format("reduce {}", static_cast<int>(reduction));
  return graph.add({.name = name, .inputs = {lift(graph, value, domain)}, .domain = outer, .run = run});
}

Node reduce(Graph& graph, const Function& function, Node value, Node domain) {
  const auto run = [&function, domain](Call& call) {
    const double* values = call.in(0);
    const Row* starts = call.machine.starts(domain);
    double* out = call.out();
    for (std::size_t row = 0, size = call.size(); row < size; ++row) {
      out[row] =
          starts[row] == starts[row + 1] ? undefined : function({values + starts[row], values + starts[row + 1]});
    }
  };
  const std::string name = fmt::format("reduce by {}", function.name);
  return graph.add(
      {.name = name, .inputs = {lift(graph, value, domain)}, .domain = graph.owner_of(domain), .run = run});
}

Node best_rows(Graph& graph, const Ranking& ranking, Node value, Node domain, Node outer) {
  return graph.add(
      {.name = fmt::format("best {} {}", ranking.count, static_cast<int>(ranking.order)),
       .inputs = {lift(graph, value, domain), lift(graph, ranking.key, domain), lift(graph, ranking.second, domain)},
       .domain = outer,
       .run = BestRows(ranking, domain),
       .makes = Makes::rows});
}

Node sorting(Graph& graph, std::vector<Node> keys, Node domain) {
  for (Node& key : keys) key = lift(graph, key, domain);
  auto run = [order = std::vector<Row>()](Call& call) mutable { find_order(call, order); };
  return graph.add({.name = "sorting", .inputs = std::move(keys), .domain = domain, .run = run, .eager = 1});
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
