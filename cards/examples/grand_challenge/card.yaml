# The top-pair analysis of the IRIS-HEP Analysis Grand Challenge, on CMS open data of 2015. Its cuts, bins and
# variations are those of github.com/iris-hep/analysis-grand-challenge at c37bf59. See docs/grand-challenge.md.
title: "Analysis Grand Challenge: top pairs with one lepton"
luminosity: 3378/pb
energy: 13 TeV
read: {weights: false}    # The challenge counts every event once.
parameters: {jet_scale: 1.0, jet_smearing: 0.0}
corrections: [corrections.json]
objects:
  electrons: {where: [pt > 30, abs_eta < 2.1, cutBased == 4, sip3d < 4]}
  muons: {where: [pt > 30, abs_eta < 2.1, tightId, sip3d < 4, pfRelIso04_all < 0.15]}
  light: {from: [electrons, muons]}
  drawn: {from: Jet, define: {stored_pt: pt, deviation: gauss()}}
  good:
    from: drawn
    define: {pt: pt * jet_scale * (1 + jet_smearing * deviation)}
    where: [pt > 30, abs_eta < 2.4, "bit(jetId, 2)"]
  tagged: {from: good, where: btagCSVV2 > 0.5}
  top:
    combine: {a: good, b: good, c: good}
    where: any(j in tagged for j in parts)
    highest: pt
cuts:
  - count(light) == 1
  - count(good) >= 4
regions:
  one_b: {cuts: [count(tagged) == 1], label: 4j1b}
  two_b: {cuts: [count(tagged) >= 2], label: 4j2b}
histograms:
  ht: {of: sum(good.pt), bins: 25, range: [50, 550], regions: [one_b], label: HT, unit: GeV}
  m_bjj: {of: "top[0].mass", bins: 25, range: [50, 550], regions: [two_b], label: m(bjj), unit: GeV}
variations:
  pt_scale: {up: {jet_scale: 1.03}}
  pt_res: {up: {jet_smearing: 0.05}}
  btag_var_{n}:
    for: {n: [0, 1, 2, 3]}
    up: {weight: 'correction("btag", "up", good[{n}].pt)'}
    down: {weight: 'correction("btag", "down", good[{n}].pt)'}
  scale_var: {rate: 2.5%, samples: [wjets]}
  lumi: {rate: 3%}
