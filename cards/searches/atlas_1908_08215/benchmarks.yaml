format_version: 1
source: >-
  The cut flows are ATLAS's, as CheckMATE 2's validation note gives them. The cross sections follow from their first
  rows, and the limits are from SModelS.
remarks: >-
  The trigger's row asks both leptons to fire, as CheckMATE does, with ATLAS's efficiencies for single leptons. We chose
  that after trying a dimuon trigger that needs only one muon, with which the regions SF were 1.13 to 1.32 times
  ATLAS's. That trial was without the cuts on impact parameters. With them, we have 11 to 15 % too few pairs of leptons.
  In the regions of the charginos, too many events without a jet make up for that. ATLAS's own row for the trigger comes
  before its signal leptons, so it is left out here. The fit takes its bins as independent.
defaults:
  settings: ["Tune:pp = 21"]
benchmarks:
  chargino_600_300_1:
    model: chargino_slepton
    point: {chargino: 600, slepton: 300, neutralino: 1}
    events: 8000
    cross_section: 9.496 fb
    published: {
      trigger: 439, lepton_pt: 430, low_mass: 429, b_veto: 401,
      SR-DF-0J-INC100/category: 82.8, SR-DF-0J-INC100/m_ll: 77.8, SR-DF-0J-INC100/met: 66.8,
        SR-DF-0J-INC100/met_sig: 62.9, SR-DF-0J-INC100: 53.8,
      SR-DF-1J-INC100/category: 66.3, SR-DF-1J-INC100/m_ll: 61.3, SR-DF-1J-INC100/met: 53.4,
        SR-DF-1J-INC100/met_sig: 48.6, SR-DF-1J-INC100: 40.7,
      SR-SF-0J-INC100/category: 89.8, SR-SF-0J-INC100/m_ll: 82.2, SR-SF-0J-INC100/met: 68.7,
        SR-SF-0J-INC100/met_sig: 63.5, SR-SF-0J-INC100: 56,
      SR-SF-1J-INC100/category: 74, SR-SF-1J-INC100/m_ll: 65.5, SR-SF-1J-INC100/met: 55.9,
        SR-SF-1J-INC100/met_sig: 49.7, SR-SF-1J-INC100: 41.7}
  chargino_300_50:
    model: chargino_w_leptonic
    point: {chargino: 300, neutralino: 50}
    events: 45000
    settings: ["Tune:pp = 21", "PartonLevel:MPI = off"]
    cross_section: 190.158 fb
    limit: 124.13 fb
    branching: 0.1061
    published: {
      trigger: 661, lepton_pt: 565, low_mass: 559, b_veto: 526,
      SR-DF-0J-INC100/category: 122.7, SR-DF-0J-INC100/m_ll: 94.2, SR-DF-0J-INC100/met: 46.5,
        SR-DF-0J-INC100/met_sig: 42.2, SR-DF-0J-INC100: 26.4,
      SR-DF-1J-INC100/category: 81.9, SR-DF-1J-INC100/m_ll: 62.3, SR-DF-1J-INC100/met: 33.8,
        SR-DF-1J-INC100/met_sig: 27.2, SR-DF-1J-INC100: 15.3,
      SR-SF-0J-INC100/category: 138.7, SR-SF-0J-INC100/m_ll: 92.4, SR-SF-0J-INC100/met: 47.1,
        SR-SF-0J-INC100/met_sig: 42.9, SR-SF-0J-INC100: 25.4,
      SR-SF-1J-INC100/category: 88.8, SR-SF-1J-INC100/m_ll: 58.9, SR-SF-1J-INC100/met: 32.6,
        SR-SF-1J-INC100/met_sig: 26.9, SR-SF-1J-INC100: 14}
    remarks: >-
      The first row is higher than the next because ours weights soft leptons, which do not fire ATLAS's triggers, like
      hard ones.
  slepton_400_200:
    model: slepton
    point: {slepton: 400, neutralino: 200}
    events: 4000
    cross_section: 3.619 fb
    limit: 0.6 fb
    published: {
      trigger: 318, lepton_pt: 316, low_mass: 315, b_veto: 298,
      SR-SF-0J-INC100/category: 136, SR-SF-0J-INC100/m_ll: 123.5, SR-SF-0J-INC100/met: 97.5,
        SR-SF-0J-INC100/met_sig: 88.5, SR-SF-0J-INC100: 75.1,
      SR-SF-1J-INC100/category: 99.2, SR-SF-1J-INC100/m_ll: 90.3, SR-SF-1J-INC100/met: 71.8,
        SR-SF-1J-INC100/met_sig: 61.3, SR-SF-1J-INC100: 51.1}
