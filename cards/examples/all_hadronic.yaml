# With no lepton, top pairs have little missing momentum unless a lepton is lost or a jet is mismeasured.
title: Stop pairs without leptons

objects:
  leptons:
    where: [pt > 10, abs_eta < 2.5]
  jets:
    where: [pt > 30, abs_eta < 2.5]
  leading_jets:
    from: jets
    keep: 3
  bjets:
    from: jets
    where: btag > 0
  leading_b:
    from: bjets
    keep: 1

values:
  ht: scalar_sum(jets)
  dphi:                          # small where a mismeasured jet fakes the missing momentum
    met_delta_phi: {jets: leading_jets, met: met}
    label: dPhi(jets, MET)
  mt_b:                          # below the top mass if the missing momentum comes from this b jet's W
    transverse_mass: {jets: leading_b, met: met}
    label: MT(b, MET)
  significance:
    formula: met / sqrt(ht)
    label: MET / sqrt(HT)
    unit: GeV^1/2

cuts:
  - count(leptons) == 0
  - count(jets) >= 4
  - jets[0].pt > 80
  - count(bjets) >= 1
  - met > 150
  - dphi > 0.4
  - significance > 7
  - mt_b > 175

histograms:
  met: {edges: [150, 200, 250, 300, 400, 600]}
  leading_jet_pt: {of: "jets[0].pt", bins: 12, range: [0, 600]}
