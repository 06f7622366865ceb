# The selection of Card A in arXiv:1311.6219. For top pairs, MT2_bl, MT2_W and MT2_tau mostly stay below the top mass.
# Stop pairs often go past it.
title: Stop pairs with one lepton

objects:
  taus:                          # a built-in list, tightened until no tau passes
    where: false
    rejects_become_jets: true    # each tau that fails counts as a jet instead
  leptons:
    where: [pt >= 10, abs_eta <= 2.5]
  jets:
    where: [pt >= 25, abs_eta <= 2.5]
  loose_electrons:               # a list of our own
    from: leptons
    flavour: electron
  clean_jets:                    # an electron can be found as a jet too, so drop those jets
    from: jets
    separation: {delta_r: {min: 0.2}, compare_with: loose_electrons}
  hard_leptons:
    from: leptons
    where: pt >= 25
    separation: {delta_r: {min: 0.4}, compare_with: clean_jets}
  hard_jets:
    from: clean_jets
    where: pt >= 50
    keep: 4
  bjets:
    from: hard_jets
    where: btag > 0

values:
  # visible_met balances all visible objects, as AEACuS's MET_000 does. The file's own missing momentum is met.
  mt2_bl: mt2(mode=bl, leptons=hard_leptons, jets=hard_jets, met=visible_met)
  mt2_w: mt2(mode=w, leptons=hard_leptons, jets=hard_jets, met=visible_met)
  mt2_tau: mt2(mode=tau, leptons=hard_leptons, jets=hard_jets, met=visible_met)

cuts:
  - count(leptons) == 1
  - {cut: count(hard_leptons) == 1, label: The lepton is hard and isolated}
  - count(hard_jets) >= 4
  - 1 <= count(bjets) <= 2
  - visible_met >= 100
  - mt2_bl >= 175
  - mt2_w >= 175
  - mt2_tau >= 175
