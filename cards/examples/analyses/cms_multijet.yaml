# The CMS search in jets and missing momentum, arXiv:1908.04722. It shows isolation worked out from tracks, and a veto
# on isolated tracks. It reads Delphes files that have the branch Track. The selection follows the ADL4HEP collection.
# Six of the twelve aggregate regions are here, with the counts that CheckMATE has for them.
title: "CMS-SUS-19-006: jets and missing transverse momentum"
luminosity: 137/fb
energy: 13 TeV
objects:
  all_jets: {from: Jet, where: pt > 30 and abs_eta < 5}
  central: {from: all_jets, where: abs_eta < 2.4}
  bjets: {from: central, where: "bit(btag, 0)"}
  electrons: {where: pt > 10 and abs_eta < 2.5}
  muons: {where: pt > 10 and abs_eta < 2.4}
  photons: {where: pt > 100 and abs_eta < 2.4}
  isolated_leptons:
    - from: [electrons, muons]
    - define: {cone: "min(0.2, max(0.05, 10 / pt))"}
    # The inner cone leaves out the lepton's own track.
    - define: {nearby: "sum(t.pt for t in Track if 0.01 < delta_r(this, t) < cone)"}
    - where: nearby < (0.1 if flavour == electron else 0.2) * pt
  isolated_tracks:
    - from: Track
    - define: {is_lepton: "abs(PID) in (11, 13)"}
    - where: abs_eta < 2.4 and pt > (5 if is_lepton else 10) and mt(this, met) < 100
    - where: sum(t.pt for t in Track if t != this and delta_r(this, t) < 0.3) < (0.2 if is_lepton else 0.1) * pt
values:
  ht: {formula: sum(central.pt), label: HT}
  recoil: -1 * sum(all_jets)
  mht: {formula: recoil.pt, label: MHT}
cuts:
  - count(central) >= 2
  - ht > 300
  - mht > 300
  - mht < ht
  - count(isolated_leptons) == 0
  - count(isolated_tracks) == 0
  - count(photons) == 0
  - all(delta_phi(j, recoil) > 0.5 for j in central[:2])
  - all(delta_phi(j, recoil) > 0.3 for j in central[2:4])
regions:
  A1: {cuts: [count(bjets) == 0, ht > 600, mht > 600], observed: 11281, background: 11303 +- 120}
  A2: {cuts: [count(central) >= 4, count(bjets) == 0, ht > 1700, mht > 850], observed: 74, background: 69.5 +- 6.1}
  A3: {cuts: [count(central) >= 6, count(bjets) == 0, ht > 600, mht > 600], observed: 505, background: 485 +- 18}
  A6: {cuts: [count(central) >= 4, count(bjets) >= 2], observed: 10216, background: 10182 +- 122}
  A7: {cuts: [count(bjets) >= 2, ht > 600, mht > 600], observed: 287, background: 299 +- 14}
  A8: {cuts: [count(central) >= 6, count(bjets) >= 2, ht > 350, mht > 350], observed: 1637, background: 1652 +- 34}
