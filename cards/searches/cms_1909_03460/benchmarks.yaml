format_version: 1
source: >-
  We found no official cut flow, and could not open the paper. The limits are from CMS's tables for HEPData, in
  cmstas/MT2Analysis. The events and the cross sections are those of cms_1908_04722.
remarks: >-
  The fit has the correlations of CMS's covariance, which is among those tables. Our expected limits are 0.77 to 1.01 of
  CMS's, which also has errors on the signal. The observed ones scatter more, in both directions. They scatter as much
  if the bins are taken as independent, from 0.76 to 1.60 of CMS's, so we have not found the cause.
defaults:
  settings: ["PDF:pSet = 17", "SpaceShower:alphaSvalue = 0.13", "SpaceShower:rapidityOrder = off",
    "TimeShower:alphaSvalue = 0.13", "PartonLevel:MPI = off"]
benchmarks:
  T1bbbb_1800_200:
    model: gluino_bb
    point: {gluino: 1800, neutralino: 200}
    events: 16000
    cross_section: 2.93 fb
    limit: 0.351 fb
    remarks: >-
      Our expected limit is too strong, 0.22 fb against 0.28 fb. The detector tags too many very hard b jets, as this
      point shows in cms_1908_04722.
  T1tttt_1900_200:
    model: gluino_tt
    point: {gluino: 1900, neutralino: 200}
    events: 7000
    cross_section: 1.71 fb
    limit: 0.338 fb
  T2tt_950_100:
    model: stop_t
    point: {stop: 950, neutralino: 100}
    events: 20000
    prescale: {met: {250: 8, 550: 2}}
    cross_section: 9.91 fb
    limit: 2.74 fb
    remarks: >-
      The expected limits agree, at 3.25 fb and 3.22 fb. Our fit sees a larger deficit in the data than CMS's does.
  T2qq_1000_800:
    model: squark_udsc
    point: {squark: 1000, neutralino: 800}
    events: 60000
    prescale: {met: {220: 80, 550: 4}}
    cross_section: 68.8 fb
    limit: 53.1 fb
    remarks: >-
      Our expected limit is 59 fb, and CMS's 72 fb. So our fit sees a small excess in the data, where CMS's sees a
      deficit.
  T2bb_600_450:
    model: sbottom_b
    point: {sbottom: 600, neutralino: 450}
    events: 50000
    prescale: {met: {180: 200, 270: 30, 550: 6}}
    cross_section: 205 fb
    limit: 53.8 fb
  T1qqqq_1300_100:
    model: gluino_qq
    point: {gluino: 1300, neutralino: 100}
    events: 2500
    cross_section: 52.2 fb
    limit: 2.72 fb
    remarks: >-
      Our expected limit is 1.9 fb, and CMS's 2.35 fb. The limit rests on about 280 simulated events.
  T1bbbb_1300_1100:
    model: gluino_bb
    point: {gluino: 1300, neutralino: 1100}
    events: 24000
    prescale: {met: {250: 100, 550: 12}}
    cross_section: 52.2 fb
    limit: 6.72 fb
