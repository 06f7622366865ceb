# ATLAS's search for top squarks with one lepton, jets and missing momentum (arXiv:1711.11520).
#
# It leaves out the three regions that use boosted decision trees, and the control regions. ATLAS's limits split
# tN_med, bWN, bffN and the regions bCsoft into bins, whose counts we did not find, so ours are weaker there.
# Where ATLAS reclusters a top quark or a W with ever smaller radii, we take two steps, with cones for anti-kt.
# We found no official cut flow. ATLAS's efficiencies check tN_med and tN_high, and nothing checks the other regions.
# The selection is as GAMBIT gives it, the counts are from GAMBIT and SModelS, and the resolution from SimpleAnalysis.
title: Top squarks with one lepton
energy: 13 TeV
luminosity: 36.1/fb
read: {detector: atlas_run2}
include: [standard/atlas_objects]

parameters: {electron_pt: 5, muon_pt: 4, b_jets_stay: true}

corrections:
  - {name: noise, edges: &jet_eta [0, 0.8, 1.2, 2.1, 2.8], values: [3.34, 3.05, 3.29, 2.56]}
  - {name: sampling, edges: *jet_eta, values: [0.627, 0.693, 0.658, 0.607]}
  - {name: constant, edges: *jet_eta, values: [0.0234, 0.0224, 0.0300, 0.0250]}

functions:
  resolution(j): >-
    norm(correction("noise", j.abs_eta) / j.pt, correction("sampling", j.abs_eta) / sqrt(j.pt),
         correction("constant", j.abs_eta))
  pull(m, expected, spread): (m - expected) ** 2 / (m ** 2 * spread)

  # A jet of radius 3 shrinks to fit a particle of mass m. Each step at most halves the radius, and keeps the most jets.
  core_of(js, m): sum(shrunk(shrunk(js, m, 1.5), m, 0.75))
  shrunk(js, m, least): fuller_cone(js, max(2 * m / sum(js).pt + 0.5, least))
  fuller_cone(js, r): fuller(js, cone(js, r), cone((j for j in js if distance(j, js[0]) >= r), r))
  cone(js, r): (j for j in js if distance(j, js[0]) < r)
  fuller(js, a, b): (j for j in js if (j in a if count(a) >= count(b) else j in b))

objects:
  signal_leptons: {from: baseline_leptons, where: ["default(isolated, true)", is_from_beam_line(this)]}
  signal_taus: {from: taus, where: [pt > 20, abs_eta < 2.5, "not is_near(this, baseline_leptons, 0.1)"]}
  signal_jets:
    from: baseline_jets
    where: [pt > 25, abs_eta < 2.5]
    define: {pt_variance: resolution(this) ** 2}    # relative to pT squared
  b_jets: {from: signal_jets, where: has_tag_77(this)}
  light_jets: {from: signal_jets, without: b_jets}
  # The two jets that are most like b jets, and of equals the harder.
  b_like: {from: signal_jets, highest: {by: 2 if has_tag_77(this) else 1 if has_tag_85(this) else 0, count: 2}}
  other_jets: {from: signal_jets, without: b_like}

  reclustered_top:
    from: signal_jets
    cluster: {algorithm: anti_kt, radius: 3.0}
    define: {core: "core_of(parts, 175)"}
    highest: core.pt
  reclustered_w:
    from: light_jets
    cluster: {algorithm: anti_kt, radius: 3.0}
    define: {core: "core_of(parts, 80)"}
    highest: core.pt
  hadronic_top:
    combine: {q1: other_jets, q2: other_jets, b: b_like}
    lowest: >-
      pull(mass, 170, q1.pt_variance + q2.pt_variance + b.pt_variance)
      + pull((q1 + q2).mass, 80, q1.pt_variance + q2.pt_variance)
  leptonic_b: {from: b_like, without: hadronic_top}

values:
  lepton: signal_leptons[0]
  n_jets: {formula: count(signal_jets), label: Jets}
  n_b: {formula: count(b_jets), label: b jets}
  pt_1: {formula: "signal_jets[0].pt", label: pT(j1), unit: GeV}
  pt_2: {formula: "signal_jets[1].pt", label: pT(j2), unit: GeV}
  pt_3: {formula: "signal_jets[2].pt", label: pT(j3), unit: GeV}
  pt_4: {formula: "signal_jets[3].pt", label: pT(j4), unit: GeV}
  pt_b1: {formula: "b_jets[0].pt", label: pT(b1), unit: GeV}
  pt_b2: {formula: "b_jets[1].pt", label: pT(b2), unit: GeV}
  pt_w: {formula: (lepton + met).pt, label: pT(W), unit: GeV}
  softness: {formula: lepton.pt / met, label: pT(l)/MET}
  dphi_2: {formula: "least_dphi(signal_jets[:2])", label: "dPhi(j1-2, MET)"}
  dphi_4: {formula: "least_dphi(signal_jets[:4])", label: "dPhi(j1-4, MET)"}
  dphi_b: {formula: least_dphi(b_jets), label: "dPhi(b, MET)"}
  dphi_lepton: {formula: "delta_phi(lepton, met)", label: "dPhi(l, MET)"}
  dr_bl: {formula: "delta_r(b_jets[0], lepton)", label: "dR(b, l)"}
  dr_bb: {formula: "delta_r(b_jets[0], b_jets[1])", label: "dR(b, b)"}
  mt_w: {formula: massless_mt(lepton), label: mT, unit: GeV}
  m_top: {formula: "reclustered_top[0].core.mass", label: m(reclustered top), unit: GeV}
  m_w: {formula: "reclustered_w[0].core.mass", label: m(reclustered W), unit: GeV}

  # In a top pair whose second lepton is lost, one leg hides a neutrino and the other a whole W.
  amt2:
    formula: >-
      min(mt2(b_like[0] + lepton, b_like[1], met, hidden_b=80), mt2(b_like[1] + lepton, b_like[0], met, hidden_b=80))
    label: amT2
    unit: GeV
  mt2_tau: {formula: "mt2(signal_taus[0], lepton, met)", label: MT2(tau), unit: GeV}

  seen: sum(signal_jets) + lepton
  # ATLAS's code smears each jet's px and py independently.
  seen_error: sqrt(sum(j.pt_variance * norm(j.px * seen.px, j.py * seen.py) ** 2 for j in signal_jets)) / seen.pt
  ht_sig: {formula: (seen.pt - 100) / seen_error, label: Missing HT significance}

  # The missing momentum across the leptonic top quark, in the rest frame of the pair.
  leptonic_top: lepton + leptonic_b[0]
  top_in_frame: boost(leptonic_top, leptonic_top + hadronic_top[0])
  met_in_frame: boost(vector(met.px, met.py), leptonic_top + hadronic_top[0])
  met_across:
    formula: met_in_frame.pt * sin(delta_phi(met_in_frame, top_in_frame))
    label: Perpendicular MET
    unit: GeV

cuts:
  - {name: lepton, cut: count(baseline_leptons) == 1 and count(signal_leptons) == 1, label: One lepton}
  - {name: met, cut: met > 230}
  - {name: two_jets, cut: n_jets >= 2}
  - {name: dphi, cut: dphi_2 > 0.4}

regions:
  hard: [{cut: lepton.pt > 25, label: pT(l) > 25 GeV}]
  four-jets: {extends: hard, cuts: [n_jets >= 4, n_b >= 1]}
  no-tau: {extends: four-jets, cuts: [{veto: mt2_tau <= 80, label: No tau with MT2 under 80 GeV}]}

  # For decays to a top quark and a neutralino.
  tN_med:
    extends: no-tau
    cuts: [pt_1 > 60 and pt_2 > 50 and pt_4 > 40, met > 250, met_across > 230, ht_sig > 14, mt_w > 160, amt2 > 175,
           dr_bl < 2, m_top > 150]
    observed: 50
    background: 36.3 +- 6.6
  tN_high:
    extends: no-tau
    cuts: [pt_1 > 100 and pt_2 > 80 and pt_3 > 50 and pt_4 > 30, met > 550, ht_sig > 27, mt_w > 160, amt2 > 175,
           dr_bl < 2, m_top > 130]
    observed: 8
    background: 3.8 +- 1.0
  bWN:
    extends: no-tau
    cuts: [pt_1 > 50, met > 300, mt_w > 130, amt2 < 110, dphi_lepton < 2.5]
    observed: 68
    background: 71 +- 16

  # For decays through a chargino.
  bC2x_diag:
    extends: no-tau
    cuts: [pt_3 > 75 and pt_4 > 30, pt_b2 > 30, dphi_2 > 0.7, ht_sig > 13, mt_w > 180, amt2 > 175, m_w > 50]
    observed: 22
    background: 21.3 +- 5.0
  bC2x_med:
    extends: no-tau
    cuts: [pt_1 > 200, pt_b2 > 140, dphi_2 > 0.9, ht_sig > 10, mt_w > 120, amt2 > 300, m_w > 50]
    observed: 4
    background: 5.8 +- 1.6
  bCbv:
    extends: hard
    cuts:
      - pt_1 > 120 and pt_2 > 80
      - n_b == 0
      - {cut: lepton.pt > 60, label: pT(l) > 60 GeV}
      - {cut: "delta_phi(signal_jets[0], met) > 2", label: "dPhi(j1, MET) > 2"}
      - dphi_2 > 0.8
      - met > 360
      - ht_sig > 16
      - mt_w > 200
      - 70 <= m_w <= 100
      - dphi_lepton > 1.2
    observed: 25
    background: 25.1 +- 3.8

  # For dark matter with a top pair.
  DM_low_loose:
    extends: four-jets
    cuts: [pt_2 > 60 and pt_3 > 40, met > 300, mt_w > 120, ht_sig > 14, amt2 > 140, dphi_lepton > 0.8, dphi_4 > 1.4]
    observed: 65
    background: 48.3 +- 8.2
  DM_low:
    extends: no-tau
    cuts: [pt_1 > 120 and pt_2 > 85 and pt_3 > 65, pt_b1 > 60, met > 320, mt_w > 170, ht_sig > 14, amt2 > 160,
           m_top > 130, dphi_lepton > 1.2, dphi_4 > 1.0]
    observed: 13
    background: 13.8 +- 3.6
  DM_high:
    extends: four-jets
    cuts: [pt_1 > 125 and pt_2 > 75 and pt_3 > 65, met > 380, mt_w > 225, amt2 > 190, m_top > 130, dphi_lepton > 1.2,
           dphi_4 > 1.0]
    observed: 5
    background: 7.4 +- 2.1

  # For a soft lepton, from a four-body decay or a higgsino.
  soft:
    - {cut: "lepton.flavour == muon or default(lepton.tight, true)", label: A muon or a tight electron}
    - n_b >= 1
    - mt_w < 160
  bffN:
    extends: soft
    cuts:
      - pt_1 > 400
      - {veto: "signal_jets[0] in b_jets", label: The first jet has no b tag}
      - met > 300
      - dphi_b < 1.5
      - softness < 0.02
      - {veto: n_jets >= 4 and m_top >= 150, label: No top quark}
    observed: 70
    background: 60.5 +- 6.1
  bCsoft_diag:
    extends: bffN
    cuts: [mt_w < 50]
    observed: 33
    background: 24.7 +- 3.1
  bCsoft_med:
    extends: soft
    cuts: [pt_3 > 40, pt_b1 > 120 and pt_b2 > 60, pt_w > 400, amt2 > 200, dphi_b > 0.8, softness < 0.03]
    observed: 19
    background: 13.7 +- 2.1
  bCsoft_high:
    extends: soft
    cuts: [pt_b2 > 100, pt_w > 500, amt2 > 300, dphi_b > 0.4, dr_bb > 0.8, softness < 0.03]
    observed: 2
    background: 1.8 +- 0.3
