format_version: 1
source: >-
  We found no official cut flow. The figures are ATLAS's acceptance times efficiency of whole regions, and its limits,
  as SModelS gives them.
remarks: >-
  ATLAS's stops are mostly right-handed, while Pythia leaves the top quarks unpolarised. The cross sections are Pythia's
  own, at leading order, unless one is given. ATLAS takes its limits on stops from tN_med and tN_high alone. We take the
  best expected of all regions, which is DM_high, made for dark matter. So the ratios of limits compare different
  regions. The cuts of DM_high are GAMBIT's, and its counts are the same in GAMBIT and SModelS. We found no second
  implementation, and no official efficiency for it. Apart from two cuts on azimuths, it uses only variables that tN_med
  and tN_high check.
defaults:
  settings: ["Tune:pp = 21", "PartonLevel:MPI = off"]
benchmarks:
  stop_800_1:
    model: stop_t
    point: {stop: 800, neutralino: 1}
    events: 7000
    limit: 12.4 fb
    published: {
      tN_med: 3.89%}
    remarks: >-
      ATLAS's limit is from a fit to bins of tN_med, which the card lacks. From tN_med as one region ours is 22 fb.
  stop_1000_1:
    model: stop_t
    point: {stop: 1000, neutralino: 1}
    events: 8000
    limit: 9.11 fb
    published: {
      tN_high: 3.13%}
    remarks: >-
      The data make most of the difference. tN_high has 8 events for 3.8 expected, and DM_high 5 for 7.4. Our expected
      limits are 4.8 fb and 4.0 fb, and the observed ones 8.2 fb and 3.1 fb. The search atlas_2004_14060 excludes such
      stops too.
  stop_1300_1:
    model: stop_t
    point: {stop: 1300, neutralino: 1}
    events: 13000
    cross_section: 0.887 fb
    published: {
      tN_high: 5.18%}
