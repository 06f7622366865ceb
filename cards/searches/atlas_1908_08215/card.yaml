# ATLAS's search for charginos and sleptons with two leptons and a large MT2 (arXiv:1908.08215).
#
# It leaves out the control regions, and jets from pile-up. The fit takes the errors of its bins as independent.
# Both leptons must fire the trigger, so it also leaves out the dimuon trigger that needs one muon at the first level.
# The selection and the counts are as CheckMATE 2 and GAMBIT give them.
title: Two leptons and MT2
energy: 13 TeV
luminosity: 139/fb
read: {detector: atlas_run2}
include: [standard/atlas_objects, standard/met_significance]

functions:
  # The chance that a lepton fires a trigger, as ATLAS measured it (arXiv:1909.00761 and 2004.13447).
  fires(l): 0.96 if l.flavour == electron else 0.68 if l.abs_eta < 1.05 else 0.85 if l.abs_eta < 2.4 else 0

objects:
  signal_leptons:
    from: baseline_leptons
    where: ["flavour == muon or default(tight, true)", "default(isolated, true)", is_from_beam_line(this)]
  signal_jets: {from: baseline_jets, where: abs_eta < 2.4}

values:
  first: signal_leptons[0]
  second: signal_leptons[1]
  same_flavour: first.flavour == second.flavour
  n_jets: {formula: count(signal_jets), label: Jets}
  m_ll: {formula: (first + second).mass, label: m(ll), unit: GeV}
  met_sig: {formula: "object_met_significance(baseline_jets, baseline_leptons)", label: MET significance}
  mt2_ll: {formula: "mt2(first, second, met)", label: MT2, unit: GeV}

cuts:
  - name: two_leptons
    cut: count(baseline_leptons) == 2 and count(signal_leptons) == 2 and first.charge != second.charge
    label: Two leptons of opposite charge
  - {name: trigger, weight: fires(first) * fires(second), label: Dilepton trigger}
  - {name: lepton_pt, cut: second.pt > 25, label: Both above 25 GeV}
  - {name: low_mass, cut: m_ll > 25}
  - {name: b_veto, veto: any(has_tag_85(j) for j in signal_jets), label: No b jet}

regions:
  DF-0J:
    - {name: category, cut: not same_flavour and n_jets == 0, label: Different flavour and no jet}
    - {name: m_ll, cut: m_ll > 100}
    - {name: met, cut: met > 110}
    - {name: met_sig, cut: met_sig > 10}
  SR-DF-0J-INC100: {extends: DF-0J, cuts: [mt2_ll >= 100], observed: 95, background: 96 +- 15}
  SR-DF-0J-INC160: {extends: DF-0J, cuts: [mt2_ll >= 160], observed: 21, background: 18.8 +- 2.4}
  SR-DF-0J-EXC100: {extends: DF-0J, cuts: [100 <= mt2_ll < 120], observed: 47, background: 45 +- 9}
  SR-DF-0J-EXC120: {extends: DF-0J, cuts: [120 <= mt2_ll < 160], observed: 27, background: 33 +- 5}
  SR-DF-0Ja: {extends: DF-0J, cuts: [100 <= mt2_ll < 105], observed: 14, background: 14 +- 4}
  SR-DF-0Jb: {extends: DF-0J, cuts: [105 <= mt2_ll < 110], observed: 14, background: 11.3 +- 2.9}
  SR-DF-0Jc: {extends: DF-0J, cuts: [110 <= mt2_ll < 120], observed: 19, background: 20 +- 4}
  SR-DF-0Jd: {extends: DF-0J, cuts: [120 <= mt2_ll < 140], observed: 16, background: 21.7 +- 3}
  SR-DF-0Je: {extends: DF-0J, cuts: [140 <= mt2_ll < 160], observed: 11, background: 11 +- 2}
  SR-DF-0Jf: {extends: DF-0J, cuts: [160 <= mt2_ll < 180], observed: 8, background: 6.3 +- 0.9}
  SR-DF-0Jg: {extends: DF-0J, cuts: [180 <= mt2_ll < 220], observed: 9, background: 6.5 +- 1.2}
  SR-DF-0Jh: {extends: DF-0J, cuts: [220 <= mt2_ll < 260], observed: 0, background: 3.2 +- 0.6}
  SR-DF-0Ji: {extends: DF-0J, cuts: [mt2_ll >= 260], observed: 4, background: 2.9 +- 0.5}

  DF-1J:
    - {name: category, cut: not same_flavour and n_jets == 1, label: Different flavour and one jet}
    - {name: m_ll, cut: m_ll > 100}
    - {name: met, cut: met > 110}
    - {name: met_sig, cut: met_sig > 10}
  SR-DF-1J-INC100: {extends: DF-1J, cuts: [mt2_ll >= 100], observed: 75, background: 75 +- 9}
  SR-DF-1J-INC160: {extends: DF-1J, cuts: [mt2_ll >= 160], observed: 15, background: 15.1 +- 2.7}
  SR-DF-1J-EXC100: {extends: DF-1J, cuts: [100 <= mt2_ll < 120], observed: 38, background: 39 +- 6}
  SR-DF-1J-EXC120: {extends: DF-1J, cuts: [120 <= mt2_ll < 160], observed: 22, background: 21.3 +- 2.8}
  SR-DF-1Ja: {extends: DF-1J, cuts: [100 <= mt2_ll < 105], observed: 12, background: 14.7 +- 2.9}
  SR-DF-1Jb: {extends: DF-1J, cuts: [105 <= mt2_ll < 110], observed: 12, background: 9.9 +- 2}
  SR-DF-1Jc: {extends: DF-1J, cuts: [110 <= mt2_ll < 120], observed: 14, background: 14.3 +- 2.4}
  SR-DF-1Jd: {extends: DF-1J, cuts: [120 <= mt2_ll < 140], observed: 15, background: 14.8 +- 2.2}
  SR-DF-1Je: {extends: DF-1J, cuts: [140 <= mt2_ll < 160], observed: 7, background: 6.5 +- 1}
  SR-DF-1Jf: {extends: DF-1J, cuts: [160 <= mt2_ll < 180], observed: 4, background: 4.4 +- 0.9}
  SR-DF-1Jg: {extends: DF-1J, cuts: [180 <= mt2_ll < 220], observed: 5, background: 5.6 +- 1}
  SR-DF-1Jh: {extends: DF-1J, cuts: [220 <= mt2_ll < 260], observed: 3, background: 2.4 +- 0.7}
  SR-DF-1Ji: {extends: DF-1J, cuts: [mt2_ll >= 260], observed: 3, background: 2.7 +- 0.8}

  SF-0J:
    - {name: category, cut: same_flavour and n_jets == 0, label: Same flavour and no jet}
    - {name: m_ll, cut: m_ll > 121.2}
    - {name: met, cut: met > 110}
    - {name: met_sig, cut: met_sig > 10}
  SR-SF-0J-INC100: {extends: SF-0J, cuts: [mt2_ll >= 100], observed: 147, background: 144 +- 12}
  SR-SF-0J-INC160: {extends: SF-0J, cuts: [mt2_ll >= 160], observed: 37, background: 37.3 +- 3}
  SR-SF-0J-EXC100: {extends: SF-0J, cuts: [100 <= mt2_ll < 120], observed: 53, background: 56 +- 6}
  SR-SF-0J-EXC120: {extends: SF-0J, cuts: [120 <= mt2_ll < 160], observed: 57, background: 51 +- 5}
  SR-SF-0Ja: {extends: SF-0J, cuts: [100 <= mt2_ll < 105], observed: 14, background: 15.8 +- 2.3}
  SR-SF-0Jb: {extends: SF-0J, cuts: [105 <= mt2_ll < 110], observed: 15, background: 13.9 +- 1.9}
  SR-SF-0Jc: {extends: SF-0J, cuts: [110 <= mt2_ll < 120], observed: 24, background: 26.9 +- 3.2}
  SR-SF-0Jd: {extends: SF-0J, cuts: [120 <= mt2_ll < 140], observed: 37, background: 33.3 +- 3.4}
  SR-SF-0Je: {extends: SF-0J, cuts: [140 <= mt2_ll < 160], observed: 20, background: 17.4 +- 2.4}
  SR-SF-0Jf: {extends: SF-0J, cuts: [160 <= mt2_ll < 180], observed: 12, background: 10.4 +- 1.2}
  SR-SF-0Jg: {extends: SF-0J, cuts: [180 <= mt2_ll < 220], observed: 12, background: 13.4 +- 1.6}
  SR-SF-0Jh: {extends: SF-0J, cuts: [220 <= mt2_ll < 260], observed: 5, background: 6.7 +- 1.1}
  SR-SF-0Ji: {extends: SF-0J, cuts: [mt2_ll >= 260], observed: 8, background: 6.8 +- 1}

  SF-1J:
    - {name: category, cut: same_flavour and n_jets == 1, label: Same flavour and one jet}
    - {name: m_ll, cut: m_ll > 121.2}
    - {name: met, cut: met > 110}
    - {name: met_sig, cut: met_sig > 10}
  SR-SF-1J-INC100: {extends: SF-1J, cuts: [mt2_ll >= 100], observed: 120, background: 124 +- 12}
  SR-SF-1J-INC160: {extends: SF-1J, cuts: [mt2_ll >= 160], observed: 29, background: 36 +- 5}
  SR-SF-1J-EXC100: {extends: SF-1J, cuts: [100 <= mt2_ll < 120], observed: 55, background: 48 +- 8}
  SR-SF-1J-EXC120: {extends: SF-1J, cuts: [120 <= mt2_ll < 160], observed: 36, background: 40 +- 4}
  SR-SF-1Ja: {extends: SF-1J, cuts: [100 <= mt2_ll < 105], observed: 12, background: 17 +- 4}
  SR-SF-1Jb: {extends: SF-1J, cuts: [105 <= mt2_ll < 110], observed: 13, background: 13.7 +- 2.5}
  SR-SF-1Jc: {extends: SF-1J, cuts: [110 <= mt2_ll < 120], observed: 30, background: 17 +- 4}
  SR-SF-1Jd: {extends: SF-1J, cuts: [120 <= mt2_ll < 140], observed: 21, background: 23.3 +- 2.8}
  SR-SF-1Je: {extends: SF-1J, cuts: [140 <= mt2_ll < 160], observed: 15, background: 17 +- 2.3}
  SR-SF-1Jf: {extends: SF-1J, cuts: [160 <= mt2_ll < 180], observed: 11, background: 9.4 +- 1.9}
  SR-SF-1Jg: {extends: SF-1J, cuts: [180 <= mt2_ll < 220], observed: 8, background: 12.3 +- 1.6}
  SR-SF-1Jh: {extends: SF-1J, cuts: [220 <= mt2_ll < 260], observed: 5, background: 6.5 +- 1.4}
  SR-SF-1Ji: {extends: SF-1J, cuts: [mt2_ll >= 260], observed: 5, background: 8 +- 2.7}

fits:
  MT2-bins:
    regions: [
      SR-DF-0Ja, SR-DF-0Jb, SR-DF-0Jc, SR-DF-0Jd, SR-DF-0Je, SR-DF-0Jf, SR-DF-0Jg, SR-DF-0Jh, SR-DF-0Ji,
      SR-DF-1Ja, SR-DF-1Jb, SR-DF-1Jc, SR-DF-1Jd, SR-DF-1Je, SR-DF-1Jf, SR-DF-1Jg, SR-DF-1Jh, SR-DF-1Ji,
      SR-SF-0Ja, SR-SF-0Jb, SR-SF-0Jc, SR-SF-0Jd, SR-SF-0Je, SR-SF-0Jf, SR-SF-0Jg, SR-SF-0Jh, SR-SF-0Ji,
      SR-SF-1Ja, SR-SF-1Jb, SR-SF-1Jc, SR-SF-1Jd, SR-SF-1Je, SR-SF-1Jf, SR-SF-1Jg, SR-SF-1Jh, SR-SF-1Ji]
