format_version: 1
source: >-
  The cut flows are those of ATLAS-CONF-2019-040, as CheckMATE 2's validation note gives them. The cross sections and
  the limits are from SModelS.
remarks: >-
  ATLAS made the cut flows of SR-4j with a looser cut on the later jets than its regions have. Its tables for gluinos
  that decay directly start above the cross section times the luminosity, so ours are scaled to their first row. Our
  fits take their bins as independent. ATLAS's limits for gluinos also use boosted decision trees, which the card lacks.

  ATLAS merges matrix elements by the method CKKW-L, at a quarter of the mass. Its job options of the time, in Athena's
  MadGraphControl, keep MadGraph's default list of particles for the merging cut, which its later ones replace. That
  list holds the squarks and gluinos, so an event with a hard jet is lost if one of them has a pT below the merging
  scale. We infer that ATLAS's signals lack those events, and `Merging:gapPT` drops them from ours. It has no free
  parameter. We looked for this after the compressed benchmarks had come out 1.2 to 2.0 times too high without it. We
  also tried a damped shower, with `SpaceShower:pTdampFudge = 0.3`, which gave 0.6 to 1.0 for them.

  Pythia's own radiation is not at fault. For gluinos of 1400 GeV, it gives 10.8 % of the pairs a pT above 400 GeV.
  MadGraph 3.5 with one further parton gives 11.4 % with MLM matching, and 9.5 % with CKKW-L and the right list. Your
  own events will have no gap, so for a compressed spectrum your limit may be a third stronger than ATLAS's.
benchmarks:
  gluino_1400_1000:
    model: gluino_qq
    point: {gluino: 1400, neutralino: 1000}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 350"]
    events: 25000
    prescale: {met: {250: 100, 380: 20, 560: 4}}
    cross_section: 28.4 fb
    limit: 15.23 fb
    set: {dphi_4j: 0.2}
    normalise_to: preselection
    published: {
      preselection: 2562, two_jets: 2562, cleaning: 2532,
      SR-4j-1000/jets: 1931, SR-4j-1000/dphi_first: 1718, SR-4j-1000/dphi_later: 1583, SR-4j-1000/jet_pt: 661,
        SR-4j-1000/jet_eta: 574, SR-4j-1000/aplanarity: 429, SR-4j-1000/met_sig: 149, SR-4j-1000: 149,
      SR-4j-2200/met_sig: 149, SR-4j-2200: 13.7,
      SR-4j-3400/met_sig: 398, SR-4j-3400: 0.279}
    remarks: >-
      The spectrum is compressed, so a large meff needs hard radiation. We still have too much of that, and our limit is
      too strong. The gap is only imitated, with the shower's first emission for the parton of the matrix element.
  gluino_1800_1000:
    model: gluino_qq
    point: {gluino: 1800, neutralino: 1000}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 450"]
    events: 6000
    cross_section: 2.93 fb
    limit: 1.85 fb
    set: {dphi_4j: 0.2}
    normalise_to: preselection
    published: {
      preselection: 467, two_jets: 467, cleaning: 461,
      SR-4j-1000/jets: 410, SR-4j-1000/dphi_first: 357, SR-4j-1000/dphi_later: 322, SR-4j-1000/jet_pt: 234,
        SR-4j-1000/jet_eta: 214, SR-4j-1000/aplanarity: 159, SR-4j-1000/met_sig: 82.7, SR-4j-1000: 82.7,
      SR-4j-2200/met_sig: 82.7, SR-4j-2200: 34.9,
      SR-4j-3400/met_sig: 142, SR-4j-3400: 1.43}
  gluino_2200_600:
    model: gluino_qq
    point: {gluino: 2200, neutralino: 600}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 550"]
    events: 3000
    cross_section: 0.356 fb
    limit: 0.38 fb
    set: {dphi_4j: 0.2}
    normalise_to: preselection
    published: {
      preselection: 57.6, two_jets: 57.6, cleaning: 56.8,
      SR-4j-1000/jets: 53.5, SR-4j-1000/dphi_first: 44.7, SR-4j-1000/dphi_later: 39.8, SR-4j-1000/jet_pt: 35.3,
        SR-4j-1000/jet_eta: 32.1, SR-4j-1000/aplanarity: 22.3, SR-4j-1000/met_sig: 13.9, SR-4j-1000: 13.9,
      SR-4j-2200/met_sig: 13.9, SR-4j-2200: 13.6,
      SR-4j-3400/met_sig: 19.6, SR-4j-3400: 8.04}
  gluino_1400_1100_800:
    model: gluino_qqw
    point: {gluino: 1400, chargino: 1100, neutralino: 800}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 350"]
    events: 20000
    prescale: {met: {250: 100, 420: 25, 560: 3}}
    cross_section: 28.4 fb
    published: {
      preselection: 1160, two_jets: 1160, cleaning: 1147,
      SR-5j-1600/jets: 1022, SR-5j-1600/dphi_first: 895, SR-5j-1600/dphi_later: 783, SR-5j-1600/jet_pt: 46.2,
        SR-5j-1600/met_sig: 18.6, SR-5j-1600: 18.4,
      SR-6j-1000/jets: 798, SR-6j-1000/dphi_first: 700, SR-6j-1000/dphi_later: 600, SR-6j-1000/jet_pt: 313,
        SR-6j-1000/jet_eta: 260, SR-6j-1000/aplanarity: 171, SR-6j-1000/met_sig: 42.8, SR-6j-1000: 42.8,
      SR-6j-2200/met_sig: 42.8, SR-6j-2200: 4.96,
      SR-6j-3400/met_sig: 143, SR-6j-3400: 0.152}
    remarks: >-
      This spectrum is compressed too, and has the same excess at a large meff.
  gluino_2000_1500_1000:
    model: gluino_qqw
    point: {gluino: 2000, chargino: 1500, neutralino: 1000}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 500"]
    events: 8000
    cross_section: 1.01 fb
    published: {
      preselection: 64.3, two_jets: 64.3, cleaning: 63.5,
      SR-5j-1600/jets: 60.2, SR-5j-1600/dphi_first: 52, SR-5j-1600/dphi_later: 43.6, SR-5j-1600/jet_pt: 10.7,
        SR-5j-1600/met_sig: 4.86, SR-5j-1600: 4.86,
      SR-6j-1000/jets: 50.7, SR-6j-1000/dphi_first: 43.6, SR-6j-1000/dphi_later: 35.9, SR-6j-1000/jet_pt: 25.7,
        SR-6j-1000/jet_eta: 22.6, SR-6j-1000/aplanarity: 16, SR-6j-1000/met_sig: 6.91, SR-6j-1000: 6.91,
      SR-6j-2200/met_sig: 6.91, SR-6j-2200: 4.87,
      SR-6j-3400/met_sig: 13.5, SR-6j-3400: 0.26}
  gluino_2200_1200_200:
    model: gluino_qqw
    point: {gluino: 2200, chargino: 1200, neutralino: 200}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 550"]
    events: 5000
    cross_section: 0.356 fb
    published: {
      preselection: 25.4, two_jets: 25.4, cleaning: 25.1,
      SR-5j-1600/jets: 24.2, SR-5j-1600/dphi_first: 20.4, SR-5j-1600/dphi_later: 16.5, SR-5j-1600/jet_pt: 13.1,
        SR-5j-1600/met_sig: 6.38, SR-5j-1600: 6.38,
      SR-6j-1000/jets: 21.7, SR-6j-1000/dphi_first: 18.1, SR-6j-1000/dphi_later: 14.4, SR-6j-1000/jet_pt: 12.3,
        SR-6j-1000/jet_eta: 10.5, SR-6j-1000/aplanarity: 7.28, SR-6j-1000/met_sig: 3.58, SR-6j-1000: 3.58,
      SR-6j-2200/met_sig: 3.58, SR-6j-2200: 3.57,
      SR-6j-3400/met_sig: 6.03, SR-6j-3400: 3.56}
  squark_1200_600:
    model: squark_q
    point: {squark: 1200, neutralino: 600}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 300"]
    events: 25000
    prescale: {met: {300: 20, 650: 5}}
    cross_section: 17.1 fb
    limit: 5.45 fb
    published: {
      preselection: 1763, two_jets: 1763, cleaning: 1746,
      SR-2j-1600/dphi_first: 1433, SR-2j-1600/dphi_later: 1377, SR-2j-1600/jet_pt: 853, SR-2j-1600/jet_eta: 836,
        SR-2j-1600/met_sig: 568, SR-2j-1600: 366,
      SR-2j-2200/dphi_first: 1603, SR-2j-2200/dphi_later: 1567, SR-2j-2200/jet_pt: 509, SR-2j-2200/met_sig: 337,
        SR-2j-2200: 101,
      SR-2j-2800/dphi_first: 1433, SR-2j-2800/dphi_later: 1377, SR-2j-2800/jet_pt: 853, SR-2j-2800/jet_eta: 655,
        SR-2j-2800/met_sig: 439, SR-2j-2800: 15.6}
  squark_1600_400:
    model: squark_q
    point: {squark: 1600, neutralino: 400}
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off", "Merging:gapPT = 400"]
    events: 3000
    cross_section: 1.44 fb
    limit: 0.58 fb
    published: {
      preselection: 174, two_jets: 174, cleaning: 173,
      SR-2j-1600/dphi_first: 136, SR-2j-1600/dphi_later: 129, SR-2j-1600/jet_pt: 111, SR-2j-1600/jet_eta: 109,
        SR-2j-1600/met_sig: 86.4, SR-2j-1600: 83.5,
      SR-2j-2200/dphi_first: 156, SR-2j-2200/dphi_later: 151, SR-2j-2200/jet_pt: 120, SR-2j-2200/met_sig: 94.6,
        SR-2j-2200: 76.1,
      SR-2j-2800/dphi_first: 136, SR-2j-2800/dphi_later: 129, SR-2j-2800/jet_pt: 111, SR-2j-2800/jet_eta: 82.3,
        SR-2j-2800/met_sig: 64.6, SR-2j-2800: 29.1}
