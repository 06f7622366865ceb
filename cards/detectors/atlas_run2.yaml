# ATLAS in Run 2 of the LHC, at 13 TeV.
# Each figure names the experiment's paper, and the program from which we took its reading of that paper:
#   Rivet 4.1.4, Tools/ExptSmearingFunctions.hh      GAMBIT, ColliderBit's ATLASEfficiencies.hpp and its analyses
#   Delphes 3.5, delphes_card_ATLAS.tcl              CheckMATE 2
# What is marked "ours" is a choice of ours where those give no figure. None is fitted to a search.
include: [standard/particles, standard/met_significance]
read: {levels: hadron}
output: [Jet, FatJet, Track, soft_resolution]

parameters:
  jet_radius: 0.4
  jet_min_pt: 20
  fat_jet_radius: 1.0
  # Factors on the figures below, for systematic errors.
  jet_energy_scale: 1
  jet_resolution_scale: 1
  soft_resolution_scale: 1
  electron_efficiency_scale: 1
  muon_efficiency_scale: 1
  photon_efficiency_scale: 1
  tau_efficiency_scale: 1
  b_efficiency_scale: 1

corrections:
  # Electron reconstruction: arXiv:1902.04655, figure 2, from Rivet, whose ramp is taken in the middle of each bin.
  - {name: electron_reco, edges: [4.5, 5, 6, 10, 15, 20, 25, .inf], flow: 0,
     values: [0.64, 0.78, 0.89, 0.93, 0.95, 0.96, 0.97]}
  # Electron identification and isolation: arXiv:1908.00005, from GAMBIT.
  - {name: electron_loose, edges: &electron_pt [4.5, 7, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 80, .inf], flow: 0,
     values: [0.976, 0.929, 0.883, 0.830, 0.865, 0.884, 0.902, 0.920, 0.930, 0.937, 0.939, 0.944, 0.949]}
  - {name: electron_medium, edges: *electron_pt, flow: 0,
     values: [0.791, 0.798, 0.816, 0.752, 0.795, 0.828, 0.848, 0.869, 0.882, 0.888, 0.898, 0.916, 0.932]}
  - {name: electron_tight, edges: *electron_pt, flow: 0,
     values: [0.583, 0.609, 0.671, 0.652, 0.684, 0.717, 0.747, 0.768, 0.782, 0.795, 0.816, 0.854, 0.885]}
  - {name: electron_isolated, edges: *electron_pt, flow: 0,
     values: [0.741, 0.826, 0.906, 0.952, 0.973, 0.984, 0.990, 0.994, 0.997, 0.998, 0.998, 0.998, 0.999]}
  - {name: electron_isolated_tight, edges: *electron_pt, flow: 0,
     values: [0.459, 0.541, 0.618, 0.698, 0.770, 0.822, 0.863, 0.896, 0.925, 0.941, 0.953, 0.970, 0.986]}
  # Muon identification and isolation: arXiv:2012.00578, from GAMBIT, with bins of nearly equal value joined.
  - {name: muon_loose, edges: &muon_pt [3, 3.5, 4, 5, 6, 8, 10, 18, .inf], flow: 0,
     values: [0.871, 0.931, 0.972, 0.989, 0.990, 0.988, 0.987, 0.989]}
  - {name: muon_medium, edges: *muon_pt, values: [0.453, 0.613, 0.808, 0.939, 0.967, 0.972, 0.972, 0.975], flow: 0}
  - {name: muon_tight, edges: *muon_pt, values: [0, 0, 0.669, 0.814, 0.866, 0.898, 0.920, 0.940], flow: 0}
  - {name: muon_isolated, edges: &muon_isolation_pt [3, 4, 6, 8, 10, 15, 20, 30, 40, 55, 70, .inf], flow: 0,
     values: [0.655, 0.745, 0.805, 0.865, 0.920, 0.956, 0.981, 0.993, 0.997, 0.997, 0.997]}
  - {name: muon_isolated_tight, edges: *muon_isolation_pt, flow: 0,
     values: [0.568, 0.650, 0.696, 0.725, 0.759, 0.793, 0.843, 0.919, 0.969, 0.992, 0.996]}
  # The resolution of a track's transverse impact parameter in mm, from Delphes' trackResolutionATLAS.tcl.
  - {name: d0_resolution, edges: [2, 4, 6, 10, 30, .inf], values: [0.028, 0.020, 0.016, 0.014, 0.0115], flow: clamp}
  # Photon identification: ATL-PHYS-PUB-2016-014, figure 6, from Rivet. The last bin has the value at 60 to 80 GeV.
  - name: photon
    edges: {abs_eta: [0, 0.6, 1.37, 1.52, 1.81, 2.37], pt: [10, 15, 20, 25, 30, 35, 40, 50, .inf]}
    flow: 0
    values:
      - [0.55, 0.70, 0.85, 0.89, 0.93, 0.95, 0.96, 0.97]
      - [0.47, 0.66, 0.79, 0.86, 0.89, 0.94, 0.96, 0.98]
      - [0, 0, 0, 0, 0, 0, 0, 0]
      - [0.54, 0.71, 0.84, 0.88, 0.92, 0.93, 0.94, 0.96]
      - [0.61, 0.74, 0.83, 0.88, 0.91, 0.94, 0.95, 0.98]
  # Photon isolation, at the points Loose and Tight: arXiv:1908.00005, from GAMBIT.
  - {name: photon_isolated, edges: &photon_pt [10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 80, .inf], flow: 0,
     values: [0.565, 0.627, 0.698, 0.758, 0.820, 0.866, 0.897, 0.888, 0.921, 0.926, 0.999]}
  - {name: photon_isolated_tight, edges: *photon_pt, flow: 0,
     values: [0.681, 0.686, 0.721, 0.751, 0.770, 0.811, 0.832, 0.792, 0.835, 0.830, 0.924]}
  # The tagger MV2c10 on b jets, at its 77 % point: ATL-PHYS-PUB-2016-012, figure 12, from Rivet.
  - {name: b_77, edges: [0, 30, 40, 50, 60, 75, 90, 105, 150, 200, 500, .inf], flow: clamp,
     values: [0.63, 0.705, 0.74, 0.76, 0.775, 0.785, 0.795, 0.80, 0.79, 0.75, 0.68]}

functions:
  # One random number for each object decides all its working points, so a tighter one is a subset of a looser one.
  passes(a, efficiency): a._draw < efficiency
  electron_passes(e, point): >-
    passes(e, electron_efficiency_scale * correction("electron_reco", e.pt) * correction(point, e.pt))
  muon_passes(m, point): passes(m, muon_efficiency_scale * correction(point, m.pt))
  # Ours: the measured efficiency holds for an object far from jets, so its cone must also stay under a limit.
  is_isolated(l, point, most): l._isolation_draw < correction(point, l.pt) and l.isolation_ratio < most
  # The electromagnetic calorimeter, from Delphes.
  calorimeter_resolution(a): norm(0.0017, 0.101 / sqrt(a.energy))
  # arXiv:1603.05598 and arXiv:2012.00578, from Rivet.
  muon_resolution(m): >-
    sqrt(2) * (1 if m.abs_eta < 1.5 else 1.25)
    * (0.015 if m.pt < 50 else 0.005 + 0.0002 * m.pt if m.pt < 100 else 0.0166 + 0.000084 * m.pt)
  # ATLAS measures d0 from the beam line. Ours: the collisions spread around it by 0.01 mm, as CMSSW has it for Run 2.
  d0_significance_of(l): true_d0(l) / norm(correction("d0_resolution", l.pt), 0.01) + gauss()
  smearing(resolution): max(1 + resolution * gauss(), 0.01)
  # Ours: other points than the 77 % one have a power of its efficiency, which keeps its shape in pT.
  is_tagged(j, b, c, light): >-
    j.abs_eta < 2.5 and passes(j, b_efficiency_scale * correction("b_77", j.pt) ** (log(b) / log(0.77))
                                  if j.label == 5 else c if j.label == 4 else light)
  # The efficiencies for taus and for jets with 1 and with 3 tracks.
  tau_passes(t, tau_1, tau_3, jet_1, jet_3): >-
    t._tau_draw < (tau_efficiency_scale * (tau_1 if t.tracks == 1 else tau_3) if t.is_true
                   else jet_1 if t.tracks == 1 else jet_3 if t.tracks == 3 else 0)

objects:
  found_electrons:
    - from: true_electrons
    - define: {_draw: random(), _isolation_draw: random()}
    - where: [abs_eta < 2.47, 'electron_passes(this, "electron_loose")']
  electrons:
    - from: found_electrons
    - define:
        loose: true
        medium: electron_passes(this, "electron_medium")
        tight: electron_passes(this, "electron_tight")
        isolation_ratio: cone_pt(this, charged_particles, min(0.2, 10 / pt)) / pt
        d0_significance: d0_significance_of(this)
        pt_resolution: calorimeter_resolution(this)
        phi_resolution: 0
        em_fraction: 1
    - define:
        isolated: is_isolated(this, "electron_isolated", 0.15)
        isolated_tight: is_isolated(this, "electron_isolated_tight", 0.06)
        pt: pt * smearing(pt_resolution)

  found_muons:
    - from: true_muons
    - define: {_draw: random(), _isolation_draw: random()}
    - where: [abs_eta < 2.7, 'muon_passes(this, "muon_loose")']
  muons:
    - from: found_muons
    - define:
        loose: true
        medium: muon_passes(this, "muon_medium")
        tight: muon_passes(this, "muon_tight")
        isolation_pt: cone_pt(this, charged_particles, min(0.3, 10 / pt))
        d0_significance: d0_significance_of(this)
        pt_resolution: muon_resolution(this)
        phi_resolution: 0
    - define: {isolation_ratio: isolation_pt / pt}
    - define:
        isolated: is_isolated(this, "muon_isolated", 0.15)
        isolated_tight: is_isolated(this, "muon_isolated_tight", 0.06)
        pt: pt * smearing(pt_resolution)

  found_photons:
    from: true_photons
    where: random() < photon_efficiency_scale * correction("photon", abs_eta, pt)
  photons:
    - from: found_photons
    - define: {_isolation_draw: random(), isolation_ratio: photon_isolation}
    - define:
        isolated: is_isolated(this, "photon_isolated", 0.1)
        pt_resolution: calorimeter_resolution(this)
        phi_resolution: 0
        em_fraction: 1
    - define:
        # Ours: ATLAS's tight cone, with 2 GeV more for the underlying event that ATLAS subtracts.
        isolated_tight: >-
          isolated and is_isolated(this, "photon_isolated_tight", 0.1)
          and cone_pt(this, final_particles, 0.4) < 4.45 + 0.022 * pt
        pt: pt * smearing(pt_resolution)

  # An electron or a photon that is not identified is seen as a jet.
  true_jets:
    from: final_particles
    without: [true_muons, found_electrons, found_photons, radiated_photons]
    cluster: {algorithm: anti_kt, radius: jet_radius, min_pt: 10, ghosts: [heavy_hadrons, true_taus]}
  smeared_jets:
    - from: true_jets
    - define:
        # That of Run 2, with its pile-up, which ATLAS uses for the significance of the missing momentum.
        pt_resolution: jet_resolution_scale * atlas_jet_resolution(this)
        phi_resolution: 0
        label: label_of(this)
        tracks: count(tracks_in(this))
        em_fraction: em_fraction_of(this)
        _draw: random()
    - define:
        _factor: jet_energy_scale * smearing(pt_resolution)
        # The efficiencies for b, c and light jets. Those of the 77 % point are from Rivet, the others from GAMBIT.
        btag_60: is_tagged(this, 0.60, 1 / 35, 1 / 1500)
        btag_70: is_tagged(this, 0.70, 1 / 12, 1 / 381)
        btag_77: is_tagged(this, 0.77, 1 / 5, 1 / 110)
        btag_85: is_tagged(this, 0.85, 1 / 3, 1 / 33)
    - define: {pt: _factor * pt, mass: _factor * mass, btag: btag_70}
  Jet: {from: smeared_jets, where: [pt > jet_min_pt, abs_eta < 4.5]}

  # Every jet may be taken for a tau: ATL-PHYS-PUB-2015-045, from Rivet, which also smears a tau as a jet.
  taus:
    - from: smeared_jets
    - define: {is_true: label == 15, _tau: tau_in(this), _tau_draw: random()}
    - define:
        pt: _factor * _tau.pt if is_true else pt
        charge: _tau.charge if is_true else 1 if random() < 0.5 else -1
        tracks: _tau.prongs if is_true else count(p for p in tracks_in(this) if delta_r(p, this) < 0.2)
    - where: [pt > 20, abs_eta < 2.5, not 1.37 < abs_eta < 1.52, "tau_passes(this, 0.60, 0.50, 1 / 30, 1 / 30)"]
    - define:
        loose: true
        medium: tau_passes(this, 0.55, 0.40, 1 / 50, 1 / 110)
        tight: tau_passes(this, 0.45, 0.30, 1 / 120, 1 / 300)
  jets: {from: Jet, without: taus}

  # Ours: large jets are made of the small ones, and trimmed of those with under 5 % of their pT.
  FatJet:
    - from: Jet
    - cluster: {algorithm: anti_kt, radius: fat_jet_radius}
    - define: {_trimmed: sum(j for j in parts if j.pt > 0.05 * this.pt), btag: any(j.btag > 0 for j in parts)}
    - define: {pt: _trimmed.pt, eta: _trimmed.eta, phi: _trimmed.phi, mass: _trimmed.mass}
    - where: pt > 200

  # The tracker, from Delphes. Tracks are not smeared.
  Track:
    from: charged_particles
    where: random() < (0.99 if abs(pdg) == 13 else 0.95 if abs_eta < 1.5 else 0.85)
    define: {PID: pdg}

values:
  # Of each component of what belongs to no object, with pile-up: CheckMATE's figure for arXiv:1908.08215.
  soft_resolution: 8.9 GeV * soft_resolution_scale
  seen: sum(p for p in final_particles if abs(p.pdg) != 13 or p.abs_eta < 2.7)
  mismeasured: >-
    sum(electrons) - sum(found_electrons) + sum(muons) - sum(found_muons) + sum(photons) - sum(found_photons)
    + sum(smeared_jets) - sum(true_jets)
  met: vector(soft_resolution * gauss(), soft_resolution * gauss()) - seen - mismeasured
