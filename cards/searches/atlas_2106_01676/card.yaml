# ATLAS's search for charginos and neutralinos with three leptons, through WZ or Wh (arXiv:2106.01676).
#
# It leaves out the control regions, jets from pile-up and the inclusive regions. The fit for Wh takes its bins' errors
# as independent. Only the regions SR-WZ are checked against official cut flows. In SR-offWZ, tight isolation stands in
# for the classifier that the third lepton must pass, and the triggers are thresholds without losses. Both keep too
# many soft leptons, so a limit from those regions is likely to be too strong.
#
# The selection follows ATLAS's SimpleAnalysis, and the counts and the thresholds of the triggers are from CheckMATE 2.
title: Three leptons
energy: 13 TeV
luminosity: 139/fb
read: {detector: atlas_run2}
include: [standard/atlas_objects, standard/met_significance]

parameters: {electron_pt: 4.5, muon_pt: 3, z_mass: 91.19}

objects:
  identified: {from: baseline_leptons, where: [abs_eta < 2.5, "default(medium, true)", is_from_beam_line(this)]}
  tight_leptons: {from: identified, where: "default(isolated_tight, true)"}
  loose_leptons: {from: identified, where: "default(isolated, true)"}
  signal_jets: {from: baseline_jets, where: abs_eta < 2.8}

  # The pairs of the same flavour and opposite charges.
  pairs:
    combine: {a: baseline_leptons, b: baseline_leptons}
    where: a.flavour == b.flavour and a.charge != b.charge
  z_pair: {from: pairs, lowest: abs(mass - z_mass)}
  w_lepton: {from: baseline_leptons, without: z_pair}
  light_pair: {from: pairs, lowest: mass}
  unpaired: {from: baseline_leptons, without: light_pair}

  # Without such a pair: the lepton whose flavour and charge differ from both others, and the one nearest to it in phi.
  odd_lepton:
    from: baseline_leptons
    where: count(l for l in baseline_leptons if l.flavour != this.flavour and l.charge != this.charge) == 2
  near_lepton: {from: baseline_leptons, without: odd_lepton, lowest: "delta_phi(this, odd_lepton[0])"}

values:
  pt_1: {formula: "baseline_leptons[0].pt", label: pT(l1), unit: GeV}
  pt_2: {formula: "baseline_leptons[1].pt", label: pT(l2), unit: GeV}
  pt_3: {formula: "baseline_leptons[2].pt", label: pT(l3), unit: GeV}
  n_jets: {formula: count(signal_jets), label: Jets}
  ht: {formula: sum(signal_jets.pt), label: HT, unit: GeV}
  ht_leptons: {formula: sum(baseline_leptons.pt), label: HT(leptons), unit: GeV}
  m_ll: {formula: "z_pair[0].mass", label: m(ll), unit: GeV}
  m_3l: {formula: sum(baseline_leptons).mass, label: m(3l), unit: GeV}
  mt_w: {formula: "massless_mt(w_lepton[0])", label: mT, unit: GeV}
  met_sig: {formula: "object_met_significance(baseline_jets, baseline_leptons)", label: MET significance}
  dr_near: {formula: "delta_r(odd_lepton[0], near_lepton[0])", label: "dR(OS, near)"}
  has_b_jet: any(has_tag_85(j) for j in signal_jets)

  # For off-shell bosons.
  n_jets_30: {formula: count(j for j in signal_jets if j.pt > 30), label: Jets above 30 GeV}
  m_min: {formula: min(pairs.mass), label: Least m(ll), unit: GeV}
  m_max: {formula: max(pairs.mass), label: Greatest m(ll), unit: GeV}
  mt_min: {formula: "massless_mt(unpaired[0])", label: mT(least m(ll)), unit: GeV}
  mt2_100: {formula: "mt2(light_pair[0], unpaired[0], met, hidden_a=100, hidden_b=100)", label: MT2(100), unit: GeV}
  dr_3l:
    formula: min(delta_r(a, b) for a in baseline_leptons for b in baseline_leptons if a != b)
    label: Least dR(l, l)
  pt_ratio: {formula: sum(baseline_leptons).pt / met, label: pT(3l)/MET}
  is_no_conversion: >-
    baseline_leptons[2].flavour == muon or abs(m_3l - z_mass) > 20 and 0.6 < min(delta_r(p.a, p.b) for p in pairs) < 2.4
  is_triggered: >-
    met > 200 or leptons_above(electron, 18) >= 2
    or leptons_above(muon, 27.3) >= 1 or leptons_above(muon, 14.7) >= 2 or leptons_above(muon, 6.5) >= 3

functions:
  leptons_above(kind, least): count(l for l in baseline_leptons if l.flavour == kind and l.pt > least)

cuts:
  - name: three_leptons
    cut: count(electron_candidates) + count(muon_candidates) == 3 and count(identified) == 3
    label: Three leptons

regions:
  on-shell:
    - {name: isolation, cut: count(tight_leptons) == 3, label: Tight isolation}
    - {name: preselection, cut: pt_1 > 25 and pt_2 > 20 and pt_3 > 10 and met > 50}
    # ATLAS's cut flows keep 98.2 and 98.3 % of the two signals here.
    - {name: trigger, weight: 0.98, label: Dilepton trigger}
    - {name: b_veto, veto: has_b_jet, label: No b jet}
  SFOS:
    extends: on-shell
    cuts:
      - {name: pair, cut: count(pairs) >= 1, label: A pair of one flavour and opposite charges}
      - {name: resonances, cut: m_ll > 12}
      - {name: m_3l, cut: abs(m_3l - z_mass) > 15, label: "|m(3l) - mZ| > 15 GeV"}

  WZ: {extends: SFOS, cuts: [{name: on_z, cut: 75 < m_ll < 105}]}
  WZ-0j: {extends: WZ, cuts: [{name: jets, cut: n_jets == 0}]}
  WZ-low: {extends: WZ, cuts: [{name: jets, cut: n_jets >= 1 and ht < 200}]}
  WZ-high: {extends: WZ, cuts: [{name: jets, cut: ht >= 200}, {name: ht_leptons, cut: ht_leptons < 350}]}
  SR-WZ-01: {extends: WZ-0j, cuts: [100 <= mt_w < 160, met < 100], observed: 331, background: 314 +- 33}
  SR-WZ-02: {extends: WZ-0j, cuts: [100 <= mt_w < 160, 100 <= met < 150], observed: 31, background: 35 +- 6}
  SR-WZ-03: {extends: WZ-0j, cuts: [100 <= mt_w < 160, 150 <= met < 200], observed: 3, background: 4.1 +- 1}
  SR-WZ-04: {extends: WZ-0j, cuts: [100 <= mt_w < 160, met >= 200], observed: 2, background: 1.2 +- 0.5}
  SR-WZ-05: {extends: WZ-0j, cuts: [mt_w >= 160, met < 150], observed: 42, background: 58 +- 5}
  SR-WZ-06: {extends: WZ-0j, cuts: [mt_w >= 160, 150 <= met < 200], observed: 7, background: 8 +- 0.9}
  SR-WZ-07: {extends: WZ-0j, cuts: [mt_w >= 160, 200 <= met < 350], observed: 3, background: 5.8 +- 1}
  SR-WZ-08: {extends: WZ-0j, cuts: [mt_w >= 160, met >= 350], observed: 1, background: 0.8 +- 0.4}
  SR-WZ-09: {extends: WZ-low, cuts: [100 <= mt_w < 160, 100 <= met < 150], observed: 77, background: 90 +- 20}
  SR-WZ-10: {extends: WZ-low, cuts: [100 <= mt_w < 160, 150 <= met < 250], observed: 11, background: 13.4 +- 2.4}
  SR-WZ-11: {extends: WZ-low, cuts: [100 <= mt_w < 160, 250 <= met < 300], observed: 0, background: 0.5 +- 0.4}
  SR-WZ-12: {extends: WZ-low, cuts: [100 <= mt_w < 160, met >= 300], observed: 0, background: 0.49 +- 0.24}
  SR-WZ-13: {extends: WZ-low, cuts: [mt_w >= 160, met < 150], observed: 111, background: 89 +- 11}
  SR-WZ-14: {extends: WZ-low, cuts: [mt_w >= 160, 150 <= met < 250], observed: 19, background: 16 +- 1.4}
  SR-WZ-15: {extends: WZ-low, cuts: [mt_w >= 160, 250 <= met < 400], observed: 5, background: 2.8 +- 0.6}
  SR-WZ-16: {extends: WZ-low, cuts: [mt_w >= 160, met >= 400], observed: 1, background: 1.3 +- 0.27}
  SR-WZ-17: {extends: WZ-high, cuts: [mt_w >= 100, 150 <= met < 200], observed: 13, background: 13.7 +- 2.6}
  SR-WZ-18: {extends: WZ-high, cuts: [mt_w >= 100, 200 <= met < 300], observed: 9, background: 9.2 +- 1.3}
  SR-WZ-19: {extends: WZ-high, cuts: [mt_w >= 100, 300 <= met < 400], observed: 3, background: 2.3 +- 0.4}
  SR-WZ-20: {extends: WZ-high, cuts: [mt_w >= 100, met >= 400], observed: 1, background: 1.09 +- 0.13}

  Wh-0j: {extends: SFOS, cuts: [m_ll <= 75, n_jets == 0]}
  Wh-nj: {extends: SFOS, cuts: [m_ll <= 75, n_jets >= 1 and ht < 200]}
  Wh-heavy: {extends: SFOS, cuts: [m_ll >= 105, n_jets == 0]}
  SR-Wh-SF-01: {extends: Wh-0j, cuts: [mt_w < 100, met < 100], observed: 152, background: 136 +- 13}
  SR-Wh-SF-02: {extends: Wh-0j, cuts: [mt_w < 100, 100 <= met < 150], observed: 14, background: 13.5 +- 1.7}
  SR-Wh-SF-03: {extends: Wh-0j, cuts: [mt_w < 100, met >= 150], observed: 8, background: 4.3 +- 0.9}
  SR-Wh-SF-04: {extends: Wh-0j, cuts: [100 <= mt_w < 160, met < 100], observed: 47, background: 50 +- 5}
  SR-Wh-SF-05: {extends: Wh-0j, cuts: [100 <= mt_w < 160, met >= 100], observed: 6, background: 4.3 +- 0.7}
  SR-Wh-SF-06: {extends: Wh-0j, cuts: [mt_w >= 160, met < 100], observed: 15, background: 20.2 +- 2.1}
  SR-Wh-SF-07: {extends: Wh-0j, cuts: [mt_w >= 160, met >= 100], observed: 19, background: 16 +- 2.1}
  SR-Wh-SF-08: {extends: Wh-nj, cuts: [mt_w < 50, met < 100], observed: 113, background: 108 +- 13}
  SR-Wh-SF-09: {extends: Wh-nj, cuts: [50 <= mt_w < 100, met < 100], observed: 184, background: 180 +- 17}
  SR-Wh-SF-10: {extends: Wh-nj, cuts: [mt_w < 100, 100 <= met < 150], observed: 28, background: 31 +- 4}
  SR-Wh-SF-11: {extends: Wh-nj, cuts: [mt_w < 100, met >= 150], observed: 5, background: 6.6 +- 0.9}
  SR-Wh-SF-12: {extends: Wh-nj, cuts: [100 <= mt_w < 160, met < 100], observed: 82, background: 90 +- 11}
  SR-Wh-SF-13: {extends: Wh-nj, cuts: [100 <= mt_w < 160, 100 <= met < 150], observed: 16, background: 18.7 +- 2.6}
  SR-Wh-SF-14: {extends: Wh-nj, cuts: [100 <= mt_w < 160, met >= 150], observed: 4, background: 2.5 +- 0.7}
  SR-Wh-SF-15: {extends: Wh-nj, cuts: [mt_w >= 160, met < 150], observed: 51, background: 46 +- 7}
  SR-Wh-SF-16: {extends: Wh-nj, cuts: [mt_w >= 160, met >= 150], observed: 5, background: 9.8 +- 1.6}
  SR-Wh-SF-17: {extends: Wh-heavy, cuts: [mt_w >= 100, met < 100], observed: 37, background: 43 +- 7}
  SR-Wh-SF-18: {extends: Wh-heavy, cuts: [mt_w >= 100, 100 <= met < 200], observed: 7, background: 12.6 +- 1.7}
  SR-Wh-SF-19: {extends: Wh-heavy, cuts: [mt_w >= 100, met >= 200], observed: 4, background: 1.8 +- 0.4}
  DFOS:
    extends: on-shell
    cuts: [{cut: count(odd_lepton) == 1, label: One lepton differs in flavour and charge}, met_sig > 8]
  SR-Wh-DF-1: {extends: DFOS, cuts: [n_jets == 0, pt_3 > 15, dr_near < 1.2], observed: 10, background: 4.5 +- 0.8}
  SR-Wh-DF-2: {extends: DFOS, cuts: [1 <= n_jets <= 2, pt_3 > 20, dr_near < 1.0], observed: 10, background: 7 +- 2.3}

  off-shell:
    - {cut: "count(loose_leptons) == 3 and baseline_leptons[2] in tight_leptons", label: Isolation}
    - {cut: is_triggered, label: Triggers}
    - {veto: has_b_jet, label: No b jet}
    - m_max < 75
    - dr_3l > 0.4
  low: {extends: off-shell, cuts: [pt_3 > 10, {cut: is_no_conversion, label: No converted photon}]}
  low-0j: {extends: low, cuts: [n_jets_30 == 0, met < 50, met_sig > 1.5]}
  low-nj: {extends: low, cuts: [n_jets_30 >= 1, met < 200, met_sig > 3]}
  low-0j-bcd: {extends: low-0j, cuts: [m_max < 60, mt_min < 50, pt_ratio < 1.1, dr_3l < 1.6]}
  low-nj-bcd: {extends: low-nj, cuts: [m_max < 60, mt_min < 50, pt_ratio < 1.0, dr_3l < 1.6]}
  low-0j-fg: {extends: low-0j, cuts: [pt_3 > 15, pt_ratio < 1.4, m_3l > 100]}
  low-nj-fg: {extends: low-nj, cuts: [pt_3 > 15, pt_ratio < 1.2]}
  high-0j: {extends: off-shell, cuts: [n_jets_30 == 0, met > 50, met_sig > 3, pt_1 > 25 and pt_2 > 15 and pt_3 > 10]}
  high-nj: {extends: off-shell, cuts: [n_jets_30 >= 1, met > 200, met_sig > 3]}
  SR-offWZ-low-0jb: {extends: low-0j-bcd, cuts: [12 <= m_min < 15, mt2_100 < 115], observed: 25, background: 32 +- 4}
  SR-offWZ-low-0jc: {extends: low-0j-bcd, cuts: [15 <= m_min < 20, mt2_100 < 120], observed: 42, background: 44 +- 4}
  SR-offWZ-low-0jd: {extends: low-0j-bcd, cuts: [20 <= m_min < 30, mt2_100 < 130], observed: 77, background: 54 +- 4}
  SR-offWZ-low-0je:
    extends: low-0j
    cuts: [30 <= m_min < 40, m_max < 60, mt_min < 60, pt_ratio < 1.3]
    observed: 101
    background: 91 +- 6
  SR-offWZ-low-0jf1: {extends: low-0j-fg, cuts: [40 <= m_min < 60, mt_min < 60], observed: 33, background: 32.3 +- 2.5}
  SR-offWZ-low-0jf2: {extends: low-0j-fg, cuts: [40 <= m_min < 60, mt_min > 90], observed: 7, background: 5.9 +- 1.1}
  SR-offWZ-low-0jg1: {extends: low-0j-fg, cuts: [m_min >= 60, mt_min < 60], observed: 34, background: 34.7 +- 2.8}
  SR-offWZ-low-0jg2: {extends: low-0j-fg, cuts: [m_min >= 60, mt_min > 90], observed: 9, background: 6.3 +- 1.1}
  SR-offWZ-low-njb: {extends: low-nj-bcd, cuts: [12 <= m_min < 15, mt2_100 < 115], observed: 6, background: 3.5 +- 0.6}
  SR-offWZ-low-njc: {extends: low-nj-bcd, cuts: [15 <= m_min < 20, mt2_100 < 120], observed: 13, background: 8 +- 1.2}
  SR-offWZ-low-njd:
    {extends: low-nj-bcd, cuts: [20 <= m_min < 30, mt2_100 < 130], observed: 17, background: 13.5 +- 1.5}
  SR-offWZ-low-nje:
    extends: low-nj
    cuts: [30 <= m_min < 40, m_max < 60, mt_min < 60, pt_ratio < 1.0]
    observed: 14
    background: 18.2 +- 3.4
  SR-offWZ-low-njf1: {extends: low-nj-fg, cuts: [40 <= m_min < 60, mt_min < 60], observed: 25, background: 23.4 +- 2.5}
  SR-offWZ-low-njf2: {extends: low-nj-fg, cuts: [40 <= m_min < 60, mt_min > 90], observed: 20, background: 17.9 +- 1.9}
  SR-offWZ-low-njg1: {extends: low-nj-fg, cuts: [m_min >= 60, mt_min < 60], observed: 22, background: 17 +- 3.5}
  SR-offWZ-low-njg2: {extends: low-nj-fg, cuts: [m_min >= 60, mt_min > 90], observed: 12, background: 12.4 +- 1.9}
  SR-offWZ-high-0jb:
    {extends: high-0j, cuts: [12 <= m_min < 15, mt2_100 < 115, mt_min < 50], observed: 1, background: 1.5 +- 0.7}
  SR-offWZ-high-0jc:
    {extends: high-0j, cuts: [15 <= m_min < 20, mt2_100 < 120, mt_min < 50], observed: 4, background: 4.3 +- 0.8}
  SR-offWZ-high-0jd:
    {extends: high-0j, cuts: [20 <= m_min < 30, mt2_100 < 130, mt_min < 60], observed: 11, background: 14 +- 1.6}
  SR-offWZ-high-0je:
    {extends: high-0j, cuts: [30 <= m_min < 40, mt2_100 < 140, mt_min < 60], observed: 13, background: 11.5 +- 1.6}
  SR-offWZ-high-0jf1:
    {extends: high-0j, cuts: [40 <= m_min < 60, mt2_100 < 160, mt_min < 70], observed: 37, background: 35.7 +- 3.2}
  SR-offWZ-high-0jf2:
    {extends: high-0j, cuts: [40 <= m_min < 60, mt2_100 < 160, mt_min > 90], observed: 14, background: 25.5 +- 2.4}
  SR-offWZ-high-0jg1:
    {extends: high-0j, cuts: [m_min >= 60, mt2_100 < 175, mt_min < 70], observed: 43, background: 39.5 +- 3}
  SR-offWZ-high-0jg2:
    {extends: high-0j, cuts: [m_min >= 60, mt2_100 < 175, mt_min > 90], observed: 17, background: 21 +- 7}
  SR-offWZ-high-nja:
    {extends: high-nj, cuts: [1 <= m_min < 12, mt2_100 < 112, pt_ratio < 0.2], observed: 3, background: 6 +- 1.6}
  SR-offWZ-high-njb:
    {extends: high-nj, cuts: [12 <= m_min < 15, mt2_100 < 115, pt_ratio < 0.2], observed: 2, background: 1.4 +- 0.6}
  SR-offWZ-high-njc:
    {extends: high-nj, cuts: [15 <= m_min < 20, mt2_100 < 120, pt_ratio < 0.3], observed: 2, background: 2.1 +- 0.8}
  SR-offWZ-high-njd:
    {extends: high-nj, cuts: [20 <= m_min < 30, mt2_100 < 130, pt_ratio < 0.3], observed: 2, background: 5.4 +- 1.4}
  SR-offWZ-high-nje:
    {extends: high-nj, cuts: [30 <= m_min < 40, mt2_100 < 140, pt_ratio < 0.3], observed: 2, background: 3 +- 1.1}
  SR-offWZ-high-njf:
    {extends: high-nj, cuts: [40 <= m_min < 60, mt2_100 < 160, pt_ratio < 1.0], observed: 11, background: 9.9 +- 2.5}
  SR-offWZ-high-njg:
    {extends: high-nj, cuts: [m_min >= 60, mt2_100 < 175, pt_ratio < 1.0], observed: 4, background: 6.8 +- 1.8}

fits:
  # The correlations, in per cent, are those of ATLAS's full likelihood, made linear and fitted to its control regions.
  WZ-bins: {regions: [SR-WZ-*], correlation: correlation_wz.json}
  Wh-bins: {regions: [SR-Wh-*]}
  offWZ-bins: {regions: [SR-offWZ-*], correlation: correlation_offwz.json}
