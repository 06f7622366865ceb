#include "cutflow/core/graph/objects.hpp"

#include <algorithm>
#include <utility>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/copy_each.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::graph {
namespace {

/// An operation from `double(const Object&)`, which is undefined where there is no object.
template <class Read>
Node read_each(Graph& graph, const std::string& name, Node objects, bool with_momenta, Read read,
               Kind gives = Kind::number) {
  const auto run = [with_momenta, read](KernelContext& context) {
    const double* references = context.in(0);
    double* out = context.out();
    FileObjects& made = context.evaluator.objects;
    const std::size_t size = context.size();
    for (std::size_t row = 0; with_momenta && row < size; ++row) made.with_momentum(references[row]);
    if (with_momenta) made.finish_momenta();
    for (std::size_t row = 0; row < size; ++row) {
      const Object* object = made(references[row]);
      out[row] = object == nullptr ? undefined : read(*object);
    }
  };
  return each_row(graph, {.name = name, .inputs = {objects}, .run = run, .gives = gives, .takes = {Kind::reference}});
}

/// The storage behind a column of bundles.
struct Bundler {
  bool with_momenta = false;
  ObjectVector members;
  std::vector<ObjectList> lists;

  /// The objects of list i are those of the rows from start(i) up to start(i + 1).
  template <class Start>
  void fill(KernelContext& context, const Start& start) {
    const double* references = context.in(0);
    lists.resize(context.size());
    members.resize(start(lists.size()));
    double* out = context.out();
    FileObjects& made = context.evaluator.objects;
    const Object** end = members.data();
    for (std::size_t i = 0; i < lists.size(); ++i) {
      const Object** first = end;
      for (std::size_t row = start(i); row < start(i + 1); ++row) {
        *end = with_momenta ? made.with_momentum(references[row]) : made(references[row]);
        end += static_cast<int>(*end != nullptr);
      }
      out[i] = reference_to(&(lists[i] = ObjectList(first, end)));
    }
    made.finish_momenta();
  }
};

}  // namespace

Node addresses(Graph& graph, Node objects, bool with_momenta) {
  return read_each(
      graph, with_momenta ? "address with momentum" : "address", objects, with_momenta,
      [](const Object& object) { return reference_to(&object); }, Kind::reference);
}

Node quantity_of(Graph& graph, Node objects, const Quantity& quantity) {
  return read_each(graph, "quantity " + quantity.name, objects, quantity.needs_momentum,
                   [&quantity](const Object& object) { return quantity(object); });
}

Node type_of(Graph& graph, Node objects) {
  return read_each(graph, "type", objects, false,
                   [](const Object& object) { return static_cast<double>(object.type); });
}

Node identity_of(Graph& graph, Node objects) {
  const auto run = [](KernelContext& context) {
    const double* references = context.in(0);
    double* out = context.out();
    FileRow latest{UINT32_MAX}, stored;
    for (std::size_t row = 0, size = context.size(); row < size; ++row) {
      out[row] = references[row];
      if (out[row] > 0 && at_address(out[row])->origin != 0)
        out[row] = reference_to(FileRow::of(at_address(out[row])->origin));
      if (!(out[row] < 0)) continue;
      const FileRow own = row_of(out[row]);
      if (std::exchange(latest, own).collection != own.collection)
        stored.collection = context.evaluator.input().columns->stored_as(own.collection);
      stored.row = own.row;
      out[row] = reference_to(stored);
    }
  };
  return each_row(graph, {.name = "identity", .inputs = {objects}, .run = run, .takes = {Kind::reference}});
}

Node composites(Graph& graph, const Momentum& momentum, std::vector<Node> constituents) {
  const std::size_t count = constituents.size();
  constituents.insert(constituents.end(), {momentum.e, momentum.px, momentum.py, momentum.pz});
  auto run = [count, made = std::vector<Object>(), members = ObjectVector()](KernelContext& context) mutable {
    made.resize(context.size());
    members.resize(made.size() * count);
    for (std::size_t i = 0; i < count; ++i) {
      const double* references = context.in(i);
      for (std::size_t row = 0; row < made.size(); ++row)
        members[row * count + i] = context.evaluator.objects.with_momentum(references[row]);
    }
    context.evaluator.objects.finish_momenta();
    const double *e = context.in(count), *px = context.in(count + 1), *py = context.in(count + 2),
                 *pz = context.in(count + 3);
    double* out = context.out();
    for (std::size_t row = 0; row < made.size(); ++row) {
      const ObjectList own = ObjectList(members).subspan(row * count, count);
      out[row] = undefined;
      if (!is_defined(px[row] + py[row]) || std::ranges::count(own, nullptr) > 0) continue;
      made[row] = composite_of({e[row], px[row], py[row], pz[row]});
      made[row].constituents = own;
      out[row] = reference_to(&made[row]);
    }
  };
  return each_row(graph, {.name = "composite",
                          .inputs = std::move(constituents),
                          .run = run,
                          .gives = Kind::reference,
                          .takes = std::vector(count, Kind::reference)});
}

Node copies(Graph& graph, Node objects, Node pt, Node eta, Node phi, Node mass, Node btag, bool moves) {
  auto run = [moves, made = std::vector<Object>()](KernelContext& context) mutable {
    const double *pts = context.in(1), *etas = context.in(2), *phis = context.in(3);
    const double *masses = context.in(4), *tags = context.in(5);
    copy_each(context, made, [&](const Object& original, std::size_t row, Object& copy) {
      // An object may lack a quantity, but it is no object once a formula has taken away one that it had.
      const auto is_lost = [](double before, double after) { return is_defined(before) && !is_defined(after); };
      if (original.type == ObjectType::blank || !is_defined(pts[row]) || is_lost(original.eta, etas[row]) ||
          is_lost(original.phi, phis[row]) || is_lost(original.mass, masses[row]))
        return false;
      copy = original;
      if (is_defined(tags[row])) copy.btag = tags[row];
      if (!moves) return true;
      copy.pt = pts[row];
      copy.eta = etas[row];
      copy.phi = phis[row];
      copy.mass = masses[row];
      copy.p = copy.type == ObjectType::composite ? momentum_of(copy) : FourVector();
      return true;
    });
  };
  return each_row(graph, {.name = moves ? "moved copy" : "copy",
                          .inputs = {objects, pt, eta, phi, mass, btag},
                          .run = run,
                          .gives = Kind::reference,
                          .takes = {Kind::reference}});
}

Node exact_pt(Graph& graph, Node objects) {
  return read_each(graph, "exact pt", objects, false, [](const Object& object) {
    return object.type == ObjectType::blank ? undefined : std::isinf(object.eta) ? 0 : object.pt;
  });
}

Node exact_eta(Graph& graph, Node objects) {
  return read_each(graph, "exact eta", objects, false, [](const Object& object) {
    if (object.type == ObjectType::blank) return undefined;
    return std::abs(object.eta) == eta_limit ? pseudorapidity(object.pt, object.p.pz) : object.eta;
  });
}

Node recast(Graph& graph, Node objects) {
  return read_each(
      graph, "recast", objects, false,
      [](const Object& object) {
        object.recast = true;
        return reference_to(&object);
      },
      Kind::reference);
}

Node after(Graph& graph, Node value, Node other) {
  const auto run = [](KernelContext& context) {
    context.in(1);
    context.out_as(context.in(0));
  };
  return graph.add({.name = "after",
                    .inputs = {value, other},
                    .domain = graph.domain_of(value),
                    .run = run,
                    .gives = graph[value].gives});
}

Node bundle(Graph& graph, Node objects, Node domain, bool with_momenta) {
  auto run = [domain, bundler = Bundler{with_momenta}](KernelContext& context) mutable {
    bundler.fill(context, [offsets = context.evaluator.offsets(domain)](std::size_t i) { return offsets[i]; });
  };
  return graph.add({.name = with_momenta ? "bundle with momenta" : "bundle",
                    .inputs = {lift(graph, objects, domain)},
                    .domain = graph.owner_of(domain),
                    .run = run,
                    .gives = Kind::bundle,
                    .takes = {Kind::reference}});
}

Node bundle_each(Graph& graph, Node objects, bool with_momenta) {
  auto run = [bundler = Bundler{with_momenta}](KernelContext& context) mutable {
    bundler.fill(context, std::identity());
  };
  return each_row(graph, {.name = with_momenta ? "bundle each with momenta" : "bundle each",
                          .inputs = {objects},
                          .run = run,
                          .gives = Kind::bundle,
                          .takes = {Kind::reference}});
}

Node constituents_of(Graph& graph, Node objects) {
  return read_each(
      graph, "constituents", objects, false, [](const Object& object) { return reference_to(&object.constituents); },
      Kind::bundle);
}

Node ghosts_of(Graph& graph, Node jets) {
  const auto read = [](const Object& jet) {
    return jet.ghosts != nullptr ? reference_to(&jet.ghosts->constituents) : undefined;
  };
  return read_each(graph, "ghosts", jets, false, read, Kind::bundle);
}

Node unbundle(Graph& graph, Node bundles) {
  const auto run = [](KernelContext& context) {
    const double* lists = context.in(0);
    const auto list = [&](std::size_t row) {
      return is_defined(lists[row]) ? *at_address<ObjectList>(lists[row]) : ObjectList();
    };
    const std::size_t size = context.size();
    Row* offsets = context.make_offsets();
    offsets[0] = 0;
    for (std::size_t row = 0; row < size; ++row) offsets[row + 1] = offsets[row] + static_cast<Row>(list(row).size());
    double* out = context.out(offsets[size]);
    for (std::size_t row = 0; row < size; ++row) {
      for (const Object* object : list(row)) *out++ = reference_to(object);
    }
  };
  return graph.add({.name = "unbundle",
                    .inputs = {bundles},
                    .domain = graph.domain_of(bundles),
                    .run = run,
                    .makes = Makes::rows,
                    .gives = Kind::reference,
                    .takes = {Kind::bundle}});
}

}  // namespace cutflow::graph
