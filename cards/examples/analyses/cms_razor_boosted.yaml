# The boosted categories of the CMS razor search, arXiv:1812.06302. It shows fat jets, their substructure and subjets.
# It reads NanoAOD of Run 2. The lepton vetoes and the b-tagging thresholds are those of the ADL4HEP collection.
title: "CMS-SUS-16-017: razor variables with boosted W bosons and top quarks"
luminosity: 35.9/fb
energy: 13 TeV
objects:
  ak4: {from: Jet, where: pt > 30 and abs_eta < 2.4}
  bjets: {from: ak4, where: btagDeepB > 0.4941}
  megajets: {from: ak4, least_mass_hemispheres: 2}
  ak8: {from: FatJet, where: pt > 200 and abs_eta < 2.4}
  w_jets: {from: ak8, where: 65 < msoftdrop < 105 and tau2 / tau1 < 0.40}
  top_jets:
    from: ak8
    where:
      - pt > 400 and 105 < msoftdrop < 210 and tau3 / tau2 < 0.65
      - SubJet[subJetIdx1].btagDeepB > 0.1522 or SubJet[subJetIdx2].btagDeepB > 0.1522
  veto_electrons:
    from: Electron
    where: [pt > 5, abs_eta < 2.5, miniPFRelIso_all < 0.1, abs(dxy) < 0.05, abs(dz) < 0.1]
  veto_muons:
    from: Muon
    where: [pt > 5, abs_eta < 2.4, softId, miniPFRelIso_all < 0.2, abs(dxy) < 0.2, abs(dz) < 0.5]
  veto_taus:
    from: Tau
    where: [pt > 18, abs_eta < 2.5, idMVAnewDM2017v2 >= 4]
cuts:
  - {cut: count(veto_electrons) + count(veto_muons) + count(veto_taus) == 0, label: No lepton}
  - count(ak4) >= 4
  - razor_mass(ak4) > 800
  - razor_ratio(ak4, met) > 0.08
  - delta_phi(megajets[0], megajets[1]) < 2.8
regions:
  w:
    cuts: [count(w_jets) >= 1, count(bjets) >= 1]
    bins: {count(ak4): [4, 6, .inf]}
  top: [count(w_jets) == 0, count(top_jets) >= 1, count(ak4) >= 6]
