#include <algorithm>
#include <array>

#include "cutflow/cuts/mt2/roles.hpp"

namespace cutflow::cuts {
namespace {

/// The objects that one leg is given. A one-step leg has no secondary.
struct LegObjects {
  const Object* visible = nullptr;
  const Object* secondary = nullptr;

  bool has(const Object* object) const { return object != nullptr && (object == visible || object == secondary); }
  double mass2() const {
    if (secondary == nullptr) return System::of(*visible).mass2;
    // In a fixed order, so that rounding cannot tell these objects from the same two swapped.
    const auto [first, second] =
        std::minmax(visible, secondary, [](const Object* a, const Object* b) { return harder(*a, *b); });
    return (System::of(*first) + System::of(*second)).mass2;
  }
  double secondary_pt() const { return secondary == nullptr ? 0 : secondary->pt; }
};

/// One leg as the card describes it, and the objects that it can be given in the present event.
class LegPlan {
 public:
  LegPlan(const Arguments& arguments, const std::string& leg)
      : visible_(arguments.list("visible_" + leg)),
        secondary_(arguments.list("secondary_" + leg)),
        hidden_mass_(non_negative(arguments, "hidden_" + leg)) {
    if (!arguments.has("visible_" + leg)) {
      throw ArgumentError("mode", "this mode needs a list of visible objects for each leg.");
    }
    if (!arguments.has("secondary_" + leg)) return;
    if (!is_defined(arguments.number("mediator_" + leg))) {
      throw ArgumentError("secondary_" + leg, "a leg with a secondary object needs the mass of its mediator.");
    }
    mediator_mass_ = non_negative(arguments, "mediator_" + leg);
  }

  bool same_as(const LegPlan& other) const {
    return visible_.index == other.visible_.index && secondary_.index == other.secondary_.index &&
           hidden_mass_ == other.hidden_mass_ && mediator_mass_ == other.mediator_mass_;
  }

  /// Returns whether a list was over the limit.
  bool fill(const Event& event) {
    const bool many_visibles = visibles_.fill(event.list(visible_));
    const bool many_secondaries = secondaries_.fill(event.list(secondary_));
    choices.clear();
    for (const Object* visible : visibles_.objects()) {
      if (event.list(secondary_).empty()) choices.push_back({visible, nullptr});
      for (const Object* secondary : secondaries_.objects()) {
        if (secondary != visible) choices.push_back({visible, secondary});
      }
    }
    return many_visibles || many_secondaries;
  }

  mt2::Leg leg(const LegObjects& given) const {
    const mt2::Particle visible = particle_of(*given.visible);
    return given.secondary == nullptr
               ? mt2::one_step(visible, hidden_mass_)
               : mt2::two_step(visible, particle_of(*given.secondary), mediator_mass_, hidden_mass_);
  }

  std::vector<LegObjects> choices;

 private:
  ListSlot visible_, secondary_;
  double hidden_mass_, mediator_mass_ = 0;
  Candidates visibles_, secondaries_;
};

class GeneralRoles {
 public:
  explicit GeneralRoles(Arguments& arguments)
      : a_(arguments, "a"),
        b_(arguments, "b"),
        lightest_only_(arguments.number("lightest_legs") != 0),
        limited_(Candidates::declare_notice(arguments)) {}

  void operator()(const Event& event, Mt2Queue& queue) {
    const bool limited_a = a_.fill(event), limited_b = b_.fill(event);
    if (limited_a || limited_b) event.note(limited_);
    if (!lightest_only_) {
      return each_assignment([&](const LegObjects& a, const LegObjects& b) { queue.add(a_.leg(a), b_.leg(b)); });
    }
    std::array<double, 5> least{};
    const LegObjects *best_a = nullptr, *best_b = nullptr;
    each_assignment([&](const LegObjects& a, const LegObjects& b) {
      // Ties are common, and fall as they do in AEACuS.
      const std::array rank{a.mass2() + b.mass2(), -System::of(*b.visible).transverse_energy(), -b.secondary_pt(),
                            -a.secondary_pt(), -a.visible->pt};
      if (best_a != nullptr && !(rank < least)) return;
      least = rank;
      best_a = &a;
      best_b = &b;
    });
    if (best_a != nullptr) queue.add(a_.leg(*best_a), b_.leg(*best_b));
  }

 private:
  template <class Visit>
  void each_assignment(Visit visit) const {
    const bool alike = a_.same_as(b_);  // Then swapping the legs changes no value.
    for (std::size_t i = 0; i < a_.choices.size(); ++i) {
      for (std::size_t j = alike ? i + 1 : 0; j < b_.choices.size(); ++j) {
        const LegObjects &a = a_.choices[i], &b = b_.choices[j];
        if (a.has(b.visible) || a.has(b.secondary)) continue;
        // Of two such mirror images, AEACuS ranks the one whose leg b has the harder secondary.
        const bool mirrored = alike && a.secondary_pt() > b.secondary_pt();
        visit(mirrored ? b : a, mirrored ? a : b);
      }
    }
  }

  LegPlan a_, b_;
  bool lightest_only_;
  NoticeSlot limited_;
};

}  // namespace

Roles general_roles(Arguments& arguments) { return GeneralRoles(arguments); }

}  // namespace cutflow::cuts
