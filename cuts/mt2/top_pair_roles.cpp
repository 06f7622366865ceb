#include "cutflow/cuts/mt2/roles.hpp"

namespace cutflow::cuts {
namespace {

class TopPairRoles {
 public:
  TopPairRoles(Arguments& arguments, TopHypothesis hypothesis)
      : hypothesis_(hypothesis),
        w_mass_(non_negative(arguments, "w_mass")),
        leptons_(arguments.list("leptons")),
        jets_(arguments.list("jets")),
        limited_(Candidates::declare_notice(arguments)) {}

  void operator()(const Event& event, Mt2Queue& queue) {
    const ObjectList leptons = event.list(leptons_);
    const auto lepton = std::ranges::find_if(leptons, [](const Object* object) { return object->p.e > 0; });
    if (lepton == leptons.end()) return;
    if (hypothesis_ == TopHypothesis::b) queue.hide((*lepton)->p);
    if (candidates_.fill(event.list(jets_))) event.note(limited_);

    // A composite has no tag, and so may be a b jet. A jet that the tagger could not judge is untagged.
    const auto tagged = [](const Object* jet) {
      return jet->type == ObjectType::jet ? std::islessgreater(jet->btag, 0.0) : jet->tag() != 0;
    };
    const ObjectList jets = candidates_.objects();
    const auto tags_wanted = std::min<std::ptrdiff_t>(2, std::ranges::count_if(jets, tagged));
    for (std::size_t i = 0; i < jets.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (static_cast<int>(tagged(jets[i])) + static_cast<int>(tagged(jets[j])) != tags_wanted) continue;
        assign(**lepton, *jets[j], *jets[i], queue);
        // The legs of MT2_b are alike, so the other order would give the same value.
        if (hypothesis_ != TopHypothesis::b) assign(**lepton, *jets[i], *jets[j], queue);
      }
    }
  }

 private:
  /// The lepton comes from the same top quark as near_jet.
  void assign(const Object& lepton, const Object& near_jet, const Object& far_jet, Mt2Queue& queue) const {
    const auto with_lost_w = [&](const Object& jet) { return mt2::one_step(particle_of(jet), w_mass_); };
    const auto through_w = [&](const Object& jet, const Object& daughter) {
      return mt2::two_step(particle_of(jet), particle_of(daughter), w_mass_, 0);
    };
    switch (hypothesis_) {
      case TopHypothesis::b:
        return queue.add(with_lost_w(near_jet), with_lost_w(far_jet));
      case TopHypothesis::bl:
        return queue.add(mt2::one_step(particle_of(System::of(near_jet) + System::of(lepton)), 0),
                         with_lost_w(far_jet));
      case TopHypothesis::w:
        return queue.add(through_w(near_jet, lepton), with_lost_w(far_jet));
      case TopHypothesis::tau:
      case TopHypothesis::hardest_tau:
        for (const Object* tau : candidates_.objects()) {
          if (tau == &near_jet || tau == &far_jet) continue;
          queue.add(through_w(near_jet, lepton), through_w(far_jet, *tau));
          if (hypothesis_ == TopHypothesis::hardest_tau) break;
        }
    }
  }

  TopHypothesis hypothesis_;
  double w_mass_;
  ListSlot leptons_, jets_;
  NoticeSlot limited_;
  Candidates candidates_;
};

}  // namespace

Roles top_pair_roles(Arguments& arguments, TopHypothesis hypothesis) {
  for (const std::string_view name : {"leptons", "jets"}) {
    if (!arguments.has(name)) throw ArgumentError("mode", "this mode needs a list of leptons and a list of jets.");
  }
  arguments.context.require(Need::btag);
  arguments.context.require(Need::btag_as_flag);
  return TopPairRoles(arguments, hypothesis);
}

}  // namespace cutflow::cuts
