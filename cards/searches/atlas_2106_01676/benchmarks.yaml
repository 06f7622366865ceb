format_version: 1
source: >-
  The cut flows are ATLAS's, as GAMBIT gives them, without the regions in which ATLAS has no event. The limits are from
  SModelS.
remarks: >-
  We keep about 7 % too many events with three leptons, and GAMBIT 10 % with the same efficiencies. We added the cuts on
  impact parameters after seeing that excess, and they explain a third of it. The detector has no jets from pile-up,
  which moves events into the regions without jets. ATLAS's table has a row with scale factors of 0.95, which we
  leave out, as its branches add up without them. So our limits are a quarter too strong. The detector has the jet
  resolution of Run 2, which we looked up after these benchmarks had shown too few soft jets.
defaults:
  settings: ["Tune:pp = 21"]
benchmarks:
  WZ_300_200:
    model: wino_wz_leptonic
    point: {wino: 300, neutralino: 200}
    events: 35000
    prescale: {met: {40: 8}, mt: {85: 8}, leptons: {3: 8}}
    cross_section: 386.9 fb
    limit: 429 fb
    branching: 0.0327
    published: {
      SR-WZ-01/preselection: 227, SR-WZ-01/b_veto: 209, SR-WZ-01/m_3l: 203, SR-WZ-01/on_z: 196,
      SR-WZ-01/jets: 76.4, SR-WZ-01: 20.9, SR-WZ-02: 4.86, SR-WZ-03: 0.78, SR-WZ-04: 0.14, SR-WZ-05: 4.64,
        SR-WZ-06: 0.16,
      SR-WZ-09/jets: 97.5, SR-WZ-09: 8.75, SR-WZ-10: 3.46, SR-WZ-11: 0.54, SR-WZ-13: 7.19, SR-WZ-14: 1.53,
        SR-WZ-15: 0.09,
      SR-WZ-17/jets: 22.2, SR-WZ-17/ht_leptons: 20.9, SR-WZ-17: 2.53, SR-WZ-18: 3.12, SR-WZ-19: 1.09, SR-WZ-20: 1.13}
    remarks: >-
      We exclude this point, and ATLAS does not. SR-WZ-05 has both our largest excess and a deficit in the data. Pythia
      decays the bosons without their polarisation. Even ATLAS's own yields give 293 fb in a fit with independent bins,
      which is why the card has correlations.
  WZ_600_100:
    model: wino_wz_leptonic
    point: {wino: 600, neutralino: 100}
    events: 2000
    cross_section: 20.1372 fb
    limit: 17.7 fb
    branching: 0.0327
    published: {
      SR-WZ-01/preselection: 23.9, SR-WZ-01/b_veto: 21.9, SR-WZ-01/m_3l: 21.7, SR-WZ-01/on_z: 20.1,
      SR-WZ-01/jets: 7.72, SR-WZ-01: 0.09, SR-WZ-02: 0.11, SR-WZ-03: 0.16, SR-WZ-04: 0.54, SR-WZ-05: 0.37,
        SR-WZ-06: 0.49, SR-WZ-07: 2.21, SR-WZ-08: 2.14,
      SR-WZ-09/jets: 9.9, SR-WZ-09: 0.17, SR-WZ-10: 0.32, SR-WZ-11: 0.15, SR-WZ-12: 0.38, SR-WZ-13: 0.49,
        SR-WZ-14: 1.37, SR-WZ-15: 2.77, SR-WZ-16: 1.69,
      SR-WZ-17/jets: 2.4, SR-WZ-17/ht_leptons: 0.65, SR-WZ-17: 0.02, SR-WZ-18: 0.11, SR-WZ-19: 0.12, SR-WZ-20: 0.13}
    remarks: >-
      No region has three official events, and ours have large statistical errors.
