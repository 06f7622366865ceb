format_version: 1
source: >-
  The cut flows are CMS's, as GAMBIT transcribes them from the preliminary note. The yields of the regions are from
  table 2 of the paper, and the limits from CMS's map in the SModelS database.
remarks: >-
  The branching fraction is that of CMS's first row, 0.1745, where those of the W and the Higgs boson give 0.19. Our
  rows are a fifth too high until the cut on the jets. CMS's probably ask for two jets from the start, which takes 21 %
  off ours. The paper's text gives 70 to 75 % for a loose b tag, and CMS's map for this tagger about 82 %. With the
  first, wino_500_1 came out 23 % too low, all of it at the b tags, so the card has the map. The other benchmarks were
  run after that choice.
defaults: {model: wino_wh, branching: 0.1745}
benchmarks:
  wino_500_1:
    point: {wino: 500, neutralino: 1}
    events: 6000
    prescale: {met: {90: 10}, mt: {120: 10}, leptons: {1: 5}}
    cross_section: 46.35 fb
    limit: 48.2 fb
    published: {met_50: 89, second_lepton: 85.8, tau: 85.5, jets: 42.3, b_tags: 19.7, m_bb: 17.5, m_ct: 11.9,
      met: 10.9, m_t: 7.1, SRA: 0.9, SRB: 6.3}
  wino_350_100:
    point: {wino: 350, neutralino: 100}
    events: 10000
    prescale: {met: {90: 20}, mt: {120: 20}, leptons: {1: 5}}
    cross_section: 209.4 fb
    limit: 192 fb
    published: {met_50: 328.1, second_lepton: 316.6, tau: 315.3, jets: 162.9, b_tags: 74.9, m_bb: 65.6, m_ct: 26.7,
      met: 22.9, m_t: 10.7, SRA: 2.7, SRB: 8.0}
    remarks: >-
      CMS's yield in SRB has a statistical error of 6 %.
  wino_250_1:
    point: {wino: 250, neutralino: 1}
    events: 16000
    prescale: {met: {90: 20}, mt: {120: 20}, leptons: {1: 5}}
    cross_section: 782.5 fb
    limit: 570 fb
    published: {met_50: 1035.1, second_lepton: 994.3, tau: 989.6, jets: 542.3, b_tags: 242.6, m_bb: 214.4, m_ct: 67.2,
      met: 54.8, m_t: 17.6, SRA: 7.6, SRB: 10.0}
    remarks: >-
      We lose a seventh more than CMS at the cut on m_CT, and again at that on m_T, and have not found why. This point
      lies close to all the thresholds. The underlying event hardly changes it, and a soft term of the missing momentum
      that is three times as wide adds only 5 %. CMS's yields have statistical errors of 12 %.
  wino_500_125:
    point: {wino: 500, neutralino: 125}
    events: 6000
    prescale: {met: {90: 10}, mt: {120: 10}, leptons: {1: 5}}
    cross_section: 46.35 fb
    published: {met_50: 86.9, second_lepton: 84.1, tau: 83.9, jets: 41.1, b_tags: 19.5, m_bb: 17.6, m_ct: 10.9,
      met: 9.9, m_t: 6.5}
  wino_225_75:
    point: {wino: 225, neutralino: 75}
    events: 30000
    prescale: {met: {90: 30}, mt: {120: 30}, leptons: {1: 5}}
    cross_section: 1165 fb
    published: {met_50: 1320.5, second_lepton: 1265.3, tau: 1259, jets: 680.8, b_tags: 299, m_bb: 258.4, m_ct: 50.9,
      met: 38.4, m_t: 4.7}
    remarks: >-
      This point lies close to the thresholds too. We lose a tenth more than CMS at the cut on m_T.
