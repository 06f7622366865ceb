# Jets and missing momentum: CMS-SUS-19-006, arXiv:1908.04722.
# It leaves out the jets that CMS takes for photons, most filters against noise, the early triggers of 2016 and 2017,
# and the calorimeter's fault of 2018. The last three steps are from CMS's own code, kpedro88/Analysis (commit e3c8117).
# The region ASR5 has no counts, since the published ones cannot be right: they exceed those of ASR2.
title: Jets and missing momentum
energy: 13 TeV
luminosity: 137/fb
read: {detector: cms_run2}
include: [standard/cms_objects, bins.yaml]

# The trigger's efficiency by HT, averaged over the three years by their luminosities.
corrections:
  - {name: trigger, edges: [300, 600, 900, 1200, 1500, 1800, .inf], values: [0.974, 0.984, 0.983, 0.983, 0.976, 0.964],
     flow: clamp}

objects:
  bjets: {from: central_jets, where: btag > 0}

values:
  n_jets: {formula: count(central_jets), label: Jets}
  n_b: {formula: count(bjets), label: b jets}
  ht: {formula: sum(central_jets.pt), label: HT, unit: GeV}
  missing_ht: -1 * sum(wide_jets)
  mht: {formula: missing_ht.pt, label: MHT, unit: GeV}
  ht_ratio: sum(wide_jets.pt) / ht

cuts:
  - {name: jets, cut: n_jets >= 2}
  - {name: ht, cut: ht > 300}
  - {name: mht, cut: mht > 300}
  - {name: mht_below_ht, cut: mht <= ht}
  - {name: muon, cut: count(veto_muons) == 0, label: No muon}
  - {name: muon_track, veto: has_muon_track, label: No isolated muon track}
  - {name: electron, cut: count(veto_electrons) == 0, label: No electron}
  - {name: electron_track, veto: has_electron_track, label: No isolated electron track}
  - {name: hadron_track, veto: has_hadron_track, label: No isolated hadron track}
  - {name: photon, veto: any(isolated_photons.pt > 100), label: No photon above 100 GeV}
  - {name: dphi_1, veto: "delta_phi(central_jets[0], missing_ht) <= 0.5", label: "Δφ(jet 1, MHT) > 0.5"}
  - {name: dphi_2, veto: "delta_phi(central_jets[1], missing_ht) <= 0.5", label: "Δφ(jet 2, MHT) > 0.5"}
  - {name: dphi_3, veto: "delta_phi(central_jets[2], missing_ht) <= 0.3", label: "Δφ(jet 3, MHT) > 0.3"}
  - {name: dphi_4, veto: "delta_phi(central_jets[3], missing_ht) <= 0.3", label: "Δφ(jet 4, MHT) > 0.3"}
  - name: forward_noise
    cut: ht_ratio < 1.2 or delta_phi(central_jets[0], missing_ht) >= 5.3 * ht_ratio - 4.78
    label: Filter against noise in forward jets
  - {name: jet_quality, weight: 0.99, label: Quality of the jets}
  # CMS gives events with two jets an error for the trigger, and no weight.
  - {name: trigger, weight: '1 if n_jets == 2 else correction("trigger", ht)', label: Trigger}

# The aggregate regions of the paper's table 9, which overlap. The backgrounds are those before the fit.
regions:
  ASR1: {cuts: [n_b == 0, mht > 600], observed: 11281, background: 12319 +- 458}
  ASR2: {cuts: [n_jets >= 4, n_b == 0, ht > 1700, mht > 850], observed: 74, background: 65.8 +- 7.7}
  ASR3: {cuts: [n_jets >= 6, n_b == 0, mht > 600], observed: 505, background: 489 +- 23}
  ASR4: {cuts: [n_jets >= 8, n_b <= 1, mht > 600], observed: 63, background: 54.3 +- 6}
  ASR5: {cuts: [n_jets >= 10, n_b <= 1, ht > 1700, mht > 850]}
  ASR6: {cuts: [n_jets >= 4, n_b >= 2], observed: 10216, background: 10091 +- 349}
  ASR7: {cuts: [n_b >= 2, mht > 600], observed: 287, background: 336 +- 30}
  ASR8: {cuts: [n_jets >= 6, n_b >= 2, mht > 350], observed: 1637, background: 1720 +- 59}
  ASR9: {cuts: [n_jets >= 4, n_b >= 2, mht > 600], observed: 224, background: 230 +- 18}
  ASR10: {cuts: [n_jets >= 8, n_b >= 3], observed: 168, background: 176 +- 16}
  ASR11: {cuts: [n_jets >= 6, n_b >= 1, mht > 600], observed: 282, background: 304 +- 21}
  ASR12: {cuts: [n_jets >= 10, n_b >= 3, mht > 850], observed: 0, background: 0.1 +- 1.2}
