# Jets and MT2: the inclusive search of CMS-SUS-19-005, arXiv:1909.03460.
# It leaves out the search for disappearing tracks, the trigger and the filters against noise.
# No official cut flow was found, so it is checked against the limits alone.
title: Jets and MT2
energy: 13 TeV
luminosity: 137/fb
read: {detector: cms_run2}
include: [standard/cms_objects, bins.yaml]

objects:
  bjets: {from: all_jets, where: [abs_eta < 2.4, btag > 0]}
  forward_and_central: {from: wide_jets, where: abs_eta < 4.7}
  hemispheres: {from: central_jets, lund_hemispheres: {convention: published}}

values:
  n_jets: {formula: count(central_jets), label: Jets}
  n_b: {formula: count(bjets), label: b jets}
  ht: {formula: sum(central_jets.pt), label: HT, unit: GeV}
  m_t2: {formula: "mt2(hemispheres[0], hemispheres[1], met)", label: MT2, unit: GeV}
  dphi: {formula: "min(delta_phi(j, met) for j in forward_and_central[:4])", label: "Δφ(jets, MET)"}

cuts:
  - {name: ht, cut: ht > 250}
  - {name: met, cut: met > (30 if ht >= 1200 and n_jets >= 2 else 250), label: "MET > 250 GeV, or 30 GeV at high HT"}
  - {name: dphi, cut: dphi > 0.3}
  - {name: balance, cut: (met + sum(central_jets)).pt < 0.5 * met, label: "|MET - MHT| < MET / 2"}
  - {name: lepton, cut: count(veto_muons) == 0 and not any(veto_electrons.abs_eta < 2.4), label: No electron or muon}
  - {name: track, veto: has_electron_track or has_muon_track or has_hadron_track, label: No isolated track}
  - name: m_t2
    cut: n_jets == 1 or m_t2 > (400 if ht >= 1500 else 200)
    label: One jet, or MT2 > 200 GeV (400 GeV from HT = 1500 GeV)

fits:
  # The correlations, in per cent, are those of CMS's covariance for HEPData, in cmstas/MT2Analysis (commit 8f22785).
  # That matrix is singular, so ours are 0.99 of its.
  bins: {regions: [1j_*, HT*], correlation: correlation.json}

# The super regions of the paper's table 6, which overlap. Their counts are from CheckMATE 2's cms_sus_19_005.
regions:
  2j_loose: {cuts: [n_jets >= 2, ht > 1200, m_t2 > 1200], observed: 41, background: 37 +- 14}
  2j_tight: {cuts: [n_jets >= 2, ht > 1500, m_t2 > 1400], observed: 13, background: 10.7 +- 4.2}
  4j_loose: {cuts: [n_jets >= 4, ht > 1200, m_t2 > 1000], observed: 72, background: 54 +- 13}
  4j_tight: {cuts: [n_jets >= 4, ht > 1500, m_t2 > 1400], observed: 10, background: 6.4 +- 2.5}
  7j_loose: {cuts: [n_jets >= 7, ht > 1200, m_t2 > 600], observed: 72, background: 63 +- 13}
  7j_tight: {cuts: [n_jets >= 7, ht > 1500, m_t2 > 800], observed: 14, background: 14.9 +- 4.3}
  10j_loose: {cuts: [n_jets >= 10, ht > 1200, m_t2 > 400], observed: 25, background: 17.3 +- 4}
  10j_tight: {cuts: [n_jets >= 10, ht > 1500, m_t2 > 600], observed: 5, background: 3.6 +- 1.2}
  2b_loose: {cuts: [n_jets >= 2, n_b >= 2, ht > 1200, m_t2 > 600], observed: 33, background: 32 +- 4.5}
  2b_tight: {cuts: [n_jets >= 2, n_b >= 2, ht > 1500, m_t2 > 600], observed: 12, background: 12 +- 2.8}
  3b_loose: {cuts: [n_jets >= 2, n_b >= 3, ht > 1200, m_t2 > 400], observed: 16, background: 17.6 +- 4}
  3b_tight: {cuts: [n_jets >= 2, n_b >= 3, ht > 1500, m_t2 > 400], observed: 5, background: 7.5 +- 2.1}
  4b_loose: {cuts: [n_jets >= 2, n_b >= 4, ht > 1200, m_t2 > 400], observed: 2, background: 2.1 +- 0.7}
  4b_tight: {cuts: [n_jets >= 2, n_b >= 4, ht > 1500, m_t2 > 400], observed: 1, background: 0.8 +- 0.4}
  7j_3b_loose: {cuts: [n_jets >= 7, n_b >= 3, ht > 1200, m_t2 > 400], observed: 8, background: 10.9 +- 3}
  7j_3b_tight: {cuts: [n_jets >= 7, n_b >= 3, ht > 1500, m_t2 > 400], observed: 4, background: 4.6 +- 2}
  7j_4b_loose: {cuts: [n_jets >= 7, n_b >= 4, ht > 1200, m_t2 > 400], observed: 2, background: 1.7 +- 0.7}
  7j_4b_tight: {cuts: [n_jets >= 7, n_b >= 4, ht > 1500, m_t2 > 400], observed: 1, background: 0.7 +- 0.4}
  10j_4b_loose: {cuts: [n_jets >= 10, n_b >= 4, ht > 1200, m_t2 > 400], observed: 1, background: 0.6 +- 0.5}
  10j_4b_tight: {cuts: [n_jets >= 10, n_b >= 4, ht > 1500, m_t2 > 400], observed: 0, background: 0.1 +- 0.5}
