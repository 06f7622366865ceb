format_version: 1
source: >-
  The cut flows, the yields and the limits on M_D are from CMS's HEPData record, doi:10.17182/hepdata.106115.v2. The
  cut flows are those of 2018, and the yields are summed over the three years.
remarks: >-
  CMS applies its b veto as a weight, which its yields have and its cut flows lack. Our events are weighted to fill
  the bins evenly, and have no underlying event. CMS's limits probably include the mono-V categories.
defaults: {model: graviton_jet}
benchmarks:
  d2_MD10:
    point: {dimensions: 2, planck_scale: 10000}
    events: 50000
    r: 1.307
    published: {met: 19.39%, electron: 19.32%, muon: 19.28%, tau: 18.85%, photon: 18.72%, dphi: 17.19%, jet: 16.36%,
      mono_v: 15.39%, flow_2018/fault_jets: 14.58%, flow_2018/fault_met: 12.7%, all_years_1: 958.7,
      all_years_2: 727.9, all_years_3: 548.6, all_years_4: 430.7, all_years_5: 337.6, all_years_6: 279.8,
      all_years_7: 286.9, all_years_8: 241.9, all_years_9: 200, all_years_10: 146.8, all_years_11: 143,
      all_years_12: 109.5, all_years_13: 86.59, all_years_14: 65.96, all_years_15: 50.23, all_years_16: 47.36,
      all_years_17: 37.6, all_years_18: 25.67, all_years_19: 24.49, all_years_20: 18.37, all_years_21: 16.6,
      all_years_22: 38.89}
    remarks: >-
      This has Pythia's default tune, which is close to the CUETP8M1 of CMS's samples. CMS's cross section for it is
      278.5 fb, by the tables of bu-cms/bucoffea.
  d3_MD8:
    point: {dimensions: 3, planck_scale: 8000}
    events: 40000
    cross_section: 137 fb
    r: 1.022
    published: {met: 23.35%, electron: 23.28%, muon: 23.22%, tau: 22.68%, photon: 22.5%, dphi: 20.66%, jet: 19.72%,
      mono_v: 18.59%, flow_2018/fault_jets: 17.62%, flow_2018/fault_met: 15.54%, all_years_1: 509.4,
      all_years_2: 398.3, all_years_3: 310.4, all_years_4: 250.8, all_years_5: 208.8, all_years_6: 165.8,
      all_years_7: 165.2, all_years_8: 147.4, all_years_9: 115.9, all_years_10: 91.56, all_years_11: 97.18,
      all_years_12: 71.78, all_years_13: 56.29, all_years_14: 43.69, all_years_15: 36.44, all_years_16: 34.26,
      all_years_17: 25.77, all_years_18: 23.15, all_years_19: 20.36, all_years_20: 13.33, all_years_21: 13.23,
      all_years_22: 31.4}
    remarks: >-
      This has Pythia's default tune too. The cross section is that of CMS's sample, by the same tables. The public
      implementation has the parton densities and couplings of the tune CP5 instead, with which Pythia gives 111 fb, and
      all yields were 17 % too low.
