# If two leptons come from W bosons, as in top pairs, their MT2 stays below the W mass. Stop pairs often go past it.
title: Stop pairs with two leptons

objects:
  leptons:
    where: [pt > 20, abs_eta < 2.5]
    flavour: not_tau
  jets:
    where: [pt > 30, abs_eta < 2.5]
  bjets:
    from: jets
    where: btag > 0

values:
  m_ll: invariant_mass(leptons)
  mt2_ll:                        # the long form of a value, which can take a label
    mt2: {mode: general, visible_a: leptons, visible_b: leptons, met: met}
    label: MT2(ll)

cuts:                            # the preselection, which all regions share
  - count(leptons) == 2
  - {cut: "leptons[0].charge != leptons[1].charge", label: Opposite charges}
  - m_ll > 20
  - veto: leptons[0].flavour == leptons[1].flavour and 76 < m_ll < 106
    label: No Z candidate
  - count(bjets) >= 1

regions:
  top_control:
    - mt2_ll < 80
  signal:
    - met > 100
    - mt2_ll > 100

histograms:                      # filled at the end of each region
  mt2_ll: {bins: 15, range: [0, 300]}
