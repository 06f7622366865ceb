format_version: 1
source: >-
  The cut flows and the yields of the aggregate regions are CMS's, as ADL4HEP/ADL4Reinterpretation transcribes them.
  The cross sections are from the tables of SModelS/smodels-utils, and the limits from CMS's maps in
  CMS-SUS-XPAG/SummaryPlotsSMS. We could not open the paper.
remarks: >-
  The events have the parton densities and the shower of the tune CP2, which CMS's signals have for 2017 and 2018. They
  have no underlying event, to save time. CMS's veto on photons drops 2 to 6 % of the events, and ours about 1 %, since
  our detector takes no jet for a photon. ASR5 is not compared, as its published counts cannot be right.

  Our extra jets come from Pythia's shower, where CMS has matrix elements. So in every compressed spectrum, 10 to 27 %
  too few events pass MHT > 300 GeV. CMS also weights its yields by the number of radiated jets, from 0.92 for one to
  0.51 for six, before it restores the cross section. That corrects its own generator, so we leave it out. With those
  weights, MadGraph's squarks of 1000 GeV have a pair's pT above 400 GeV in 10 % of the events, and Pythia's in 9 %. The
  two differences largely cancel, but not in the regions that need many radiated jets, where we are too high.

  The first eight benchmarks showed us what to look for. So they are no independent test of the tune, the trigger, the
  cleaning and the detector's b tags, though all those figures are from CMS's code. Of two versions of the b tags'
  factors for 2018, we took the one in this search's code, after a run of T1bbbb_1800_200 with the other. The last four
  benchmarks were run after all those choices.

  CMS's signals have a fast simulation, with factors that correct its b tags, while our detector follows the full
  simulation. We tried the maps of the fast one with those factors. Then 87 of the 97 yields are within 20 %, in place
  of 80. But the gain is in the two benchmarks that had suggested the trial, and the worst regions get worse. The root
  mean square of the deviations stays at 14 %, so the detector keeps its maps.
defaults:
  settings: ["PDF:pSet = 17", "SpaceShower:alphaSvalue = 0.13", "SpaceShower:rapidityOrder = off",
    "TimeShower:alphaSvalue = 0.13", "PartonLevel:MPI = off"]
benchmarks:
  T1bbbb_1800_200:
    model: gluino_bb
    point: {gluino: 1800, neutralino: 200}
    events: 16000
    cross_section: 2.93 fb
    limit: 0.291 fb
    published: {jets: 100%, ht: 100%, mht: 86.8%, mht_below_ht: 86.8%, muon: 86%, muon_track: 85.8%, electron: 85.3%,
      electron_track: 85%, hadron_track: 84.3%, photon: 81.5%, dphi_1: 80%, dphi_2: 71.8%, dphi_3: 66.6%,
      dphi_4: 61.1%, ASR1: 11.88, ASR2: 4.95, ASR3: 4.77, ASR4: 5.68, ASR6: 143.99, ASR7: 100.49, ASR8: 79.3,
      ASR9: 97.83, ASR10: 12.97, ASR11: 74.87, ASR12: 0.86}
    remarks: >-
      The baseline agrees, but too many events have b tags. The efficiency falls steeply for these very hard b jets, and
      the maps that we have end at 600 GeV. CMS measures it in each signal's own events, with bins at 500, 600 and 800
      GeV. The maps of its full simulation in susy2015/NanoSUSY-tools have those bins, but are no lower than ours.
  T1tttt_1900_200:
    model: gluino_tt
    point: {gluino: 1900, neutralino: 200}
    events: 7000
    cross_section: 1.71 fb
    limit: 0.459 fb
    published: {jets: 100%, ht: 100%, mht: 85.5%, mht_below_ht: 85.5%, muon: 53.4%, muon_track: 52.6%,
      electron: 34.2%, electron_track: 33.3%, hadron_track: 32.1%, photon: 30.3%, dphi_1: 29.5%, dphi_2: 26.5%,
      dphi_3: 24.8%, dphi_4: 23.1%, ASR1: 1.43, ASR2: 0.68, ASR3: 1.3, ASR4: 5.12, ASR6: 39.89, ASR7: 27.13,
      ASR8: 37.52, ASR9: 27.13, ASR10: 19.32, ASR11: 32.65, ASR12: 3.69}
  T5qqqqVV_1800_100:
    model: gluino_qqv
    point: {gluino: 1800, wino: 950, neutralino: 100}
    events: 20000
    cross_section: 2.93 fb
    limit: 1.26 fb
    published: {jets: 100%, ht: 100%, mht: 83%, mht_below_ht: 83%, muon: 68.6%, muon_track: 68.3%, electron: 56.1%,
      electron_track: 55.6%, hadron_track: 53.9%, photon: 50.6%, dphi_1: 49.1%, dphi_2: 44.6%, dphi_3: 41.6%,
      dphi_4: 38.7%, ASR1: 51.62, ASR2: 19.93, ASR3: 45.81, ASR4: 38.69, ASR6: 15.94, ASR7: 9.87, ASR8: 14.43,
      ASR9: 9.86, ASR10: 2.09, ASR11: 34.51, ASR12: 0.27}
    remarks: >-
      A fifth too few events have two b tags, most of which are mistags here. With its factors, CMS's fast simulation
      mistags hard light jets about twice as often as the full one. With its rates, these regions are 0.83 to 0.88 of
      CMS's.
  T2tt_950_100:
    model: stop_t
    point: {stop: 950, neutralino: 100}
    events: 20000
    prescale: {met: {250: 8, 550: 2}}
    cross_section: 9.91 fb
    limit: 3.05 fb
    published: {jets: 99.9%, ht: 98.7%, mht: 74.5%, mht_below_ht: 73.6%, muon: 58.7%, muon_track: 58.2%,
      electron: 47.2%, electron_track: 46.4%, hadron_track: 45.5%, photon: 43.8%, dphi_1: 43.6%, dphi_2: 41.1%,
      dphi_3: 39.8%, dphi_4: 38.5%, ASR1: 40.94, ASR2: 1.56, ASR3: 13.38, ASR4: 12.77, ASR6: 181.57, ASR7: 87.22,
      ASR8: 96.21, ASR9: 81.86, ASR10: 7.36, ASR11: 88.82, ASR12: 0.19}
  T2qq_1000_800:
    model: squark_udsc
    point: {squark: 1000, neutralino: 800}
    events: 60000
    prescale: {met: {220: 80, 550: 4}}
    cross_section: 68.8 fb
    limit: 85.7 fb
    published: {jets: 97.8%, ht: 83%, mht: 31.3%, mht_below_ht: 30.2%, muon: 30.1%, muon_track: 30.1%, electron: 30%,
      electron_track: 29.9%, hadron_track: 29.6%, photon: 28.8%, dphi_1: 28.8%, dphi_2: 27.1%, dphi_3: 26%,
      dphi_4: 25.2%, ASR1: 188.65, ASR2: 10.1, ASR3: 48.21, ASR4: 11.76, ASR6: 23.23, ASR7: 4.57, ASR8: 8.68,
      ASR9: 4.23, ASR10: 0.36, ASR11: 14.65}
    remarks: >-
      The cross section is that for ten squarks, with which CMS's code works out its yields. We had first taken that for
      eight, as CMS's exclusion contour does, and looked this up because the regions without b tags were a quarter too
      low. Two regions with two b tags are now too high by as much. Their tags are mistags of soft jets. The spectrum is
      compressed, and a tenth too few events recoil against enough radiation for the baseline.
  T2bb_600_450:
    model: sbottom_b
    point: {sbottom: 600, neutralino: 450}
    events: 50000
    prescale: {met: {180: 200, 270: 30, 550: 6}}
    cross_section: 205 fb
    limit: 60.0 fb
    published: {jets: 95.4%, ht: 58.2%, mht: 13.6%, mht_below_ht: 13.2%, muon: 13.1%, muon_track: 13.1%,
      electron: 13%, electron_track: 12.9%, hadron_track: 12.8%, photon: 12.5%, dphi_1: 12.5%, dphi_2: 11.3%,
      dphi_3: 10.7%, dphi_4: 10.2%, ASR1: 30.02, ASR2: 0.84, ASR3: 6, ASR4: 4.93, ASR6: 682.87, ASR7: 90.18,
      ASR8: 143.37, ASR9: 74.32, ASR10: 6.33, ASR11: 51.75, ASR12: 0.07}
    remarks: >-
      Pythia alone is rough for this compressed spectrum: a fifth too few events recoil against enough radiation, and
      our limit is too weak. ASR10 needs six radiated jets, which CMS weights down by half.
  T1qqqq_1300_100:
    model: gluino_qq
    point: {gluino: 1300, neutralino: 100}
    events: 2500
    cross_section: 52.2 fb
    limit: 3.39 fb
    published: {jets: 100%, ht: 100%, mht: 77.1%, mht_below_ht: 77%, muon: 76.9%, muon_track: 76.8%, electron: 76.5%,
      electron_track: 76.1%, hadron_track: 75.3%, photon: 72.5%, dphi_1: 71.2%, dphi_2: 64.5%, dphi_3: 59.6%,
      dphi_4: 54.9%}
    remarks: >-
      The published yields of the regions cannot follow from this point's cross section and efficiency, so only the
      cut flow is compared.
  T1bbbb_1300_1100:
    model: gluino_bb
    point: {gluino: 1300, neutralino: 1100}
    events: 24000
    prescale: {met: {250: 100, 550: 12}}
    cross_section: 52.2 fb
    limit: 7.53 fb
    published: {jets: 99.3%, ht: 74.8%, mht: 19.9%, mht_below_ht: 19.5%, muon: 19.2%, muon_track: 18.9%,
      electron: 18.8%, electron_track: 18.4%, hadron_track: 18.2%, photon: 17.8%, dphi_1: 17.7%, dphi_2: 16.2%,
      dphi_3: 15.1%, dphi_4: 14.2%, ASR1: 4.85, ASR2: 0.32, ASR3: 1.68, ASR4: 3.21, ASR6: 589.39, ASR7: 105.43,
      ASR8: 236.98, ASR9: 102.58, ASR10: 51.73, ASR11: 76.83, ASR12: 1.07}
    remarks: >-
      Pythia alone is rough for this compressed spectrum too. The regions with at most one b tag are a third too high.
      They hold the few events in which three or four soft b jets are missed, and we have not found why CMS has fewer.
  T1qqqq_1200_1000:
    model: gluino_qq
    point: {gluino: 1200, neutralino: 1000}
    events: 35000
    prescale: {met: {200: 100, 270: 20, 550: 5}}
    cross_section: 98.5 fb
    published: {jets: 99.6%, ht: 82%, mht: 21.2%, mht_below_ht: 20.9%, muon: 20.8%, muon_track: 20.8%, electron: 20.7%,
      electron_track: 20.6%, hadron_track: 20.1%, photon: 19.5%, dphi_1: 19.5%, dphi_2: 17.9%, dphi_3: 16.9%,
      dphi_4: 15.9%, ASR1: 193.14, ASR2: 13.84, ASR3: 111.28, ASR4: 46.1, ASR6: 44.8, ASR7: 8.58, ASR8: 24.44,
      ASR9: 8.48, ASR10: 1.59, ASR11: 40.23, ASR12: 0.07}
    remarks: >-
      Pythia alone is rough for this compressed spectrum. ASR2 needs very hard radiation. The regions with two b tags
      are a fifth too high, as for T2qq_1000_800. Many of their tags are probably of radiated gluons that have split
      into heavy quarks, which our detector tags as often as the b jets of top quarks.
  T5qqqqVV_1400_1100:
    model: gluino_qqv
    point: {gluino: 1400, wino: 1250, neutralino: 1100}
    events: 30000
    prescale: {met: {180: 100, 270: 20, 550: 5}}
    cross_section: 28.4 fb
    published: {jets: 100%, ht: 94.6%, mht: 22.2%, mht_below_ht: 22.1%, muon: 18.5%, muon_track: 18.3%, electron: 15.5%,
      electron_track: 15.1%, hadron_track: 14.4%, photon: 14%, dphi_1: 14%, dphi_2: 12.8%, dphi_3: 12%, dphi_4: 11.2%,
      ASR1: 29.59, ASR2: 2.9, ASR3: 25.83, ASR4: 21.91, ASR6: 28.72, ASR7: 4.34, ASR8: 18.77, ASR9: 4.34, ASR10: 3.05,
      ASR11: 16.04, ASR12: 0.1}
  T2tt_600_400:
    model: stop_t
    point: {stop: 600, neutralino: 400}
    events: 50000
    prescale: {met: {170: 300, 260: 30, 550: 5}}
    cross_section: 205 fb
    published: {jets: 99.6%, ht: 72.2%, mht: 9.2%, mht_below_ht: 9.1%, muon: 7%, muon_track: 6.9%, electron: 5.4%,
      electron_track: 5.2%, hadron_track: 4.8%, photon: 4.7%, dphi_1: 4.7%, dphi_2: 3.9%, dphi_3: 3.4%, dphi_4: 3%,
      ASR1: 7.51, ASR2: 0.32, ASR3: 4.53, ASR4: 8.71, ASR6: 254.99, ASR7: 19.85, ASR8: 130.96, ASR9: 19.67,
      ASR10: 20.36, ASR11: 30.97, ASR12: 0.09}
    remarks: >-
      The neutralinos are slow here, so the missing momentum comes from radiation. A quarter too few events pass the cut
      on MHT.
  T1tttt_1300_1000:
    model: gluino_tt
    point: {gluino: 1300, neutralino: 1000}
    events: 22000
    prescale: {met: {170: 200, 260: 20, 550: 5}}
    cross_section: 52.2 fb
    published: {jets: 100%, ht: 90.1%, mht: 13.8%, mht_below_ht: 13.8%, muon: 8.8%, muon_track: 8.5%, electron: 5.8%,
      electron_track: 5.4%, hadron_track: 5%, photon: 4.9%, dphi_1: 4.9%, dphi_2: 4.1%, dphi_3: 3.5%, dphi_4: 3.1%,
      ASR1: 2.86, ASR2: 0.43, ASR3: 2.73, ASR4: 8.58, ASR6: 102.74, ASR7: 18.52, ASR8: 74.45, ASR9: 18.52, ASR10: 36.26,
      ASR11: 27.2, ASR12: 1.26}
    remarks: >-
      The top quarks are off their mass shell here. The baseline is a sixth too low, from the cuts on MHT and on
      electrons. ASR4, with at most one b tag, is a fifth too low.
