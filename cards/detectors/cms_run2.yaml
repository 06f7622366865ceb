# CMS in Run 2 of the LHC, at 13 TeV.
# Each figure names the experiment's paper, and the program from which we took its reading of that paper:
#   Rivet 4.1.4, Tools/ExptSmearingFunctions.hh      GAMBIT, ColliderBit's CMSEfficiencies.hpp and its analyses
#   Delphes 3.5, delphes_card_CMS.tcl
# What is marked "ours" is a choice of ours where those give no figure. None is fitted to a search.
include: [standard/particles]
read: {levels: hadron}
output: [Jet, FatJet, Track, soft_resolution]

parameters:
  jet_radius: 0.4
  jet_min_pt: 20
  fat_jet_radius: 0.8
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
  # The relative resolution of jets, with 25 collisions of pile-up: arXiv:1607.03663, from GAMBIT.
  - {name: jet_resolution, edges: [0, 20, 30, 40, 50, 70, 100, 150, 200, 1000, .inf], flow: clamp,
     values: [0.3, 0.2, 0.16, 0.145, 0.12, 0.1, 0.09, 0.08, 0.06, 0.05]}
  # How often the tagger DeepCSV takes a light, a c and a b jet: CMS's efficiencies in simulated top pairs, times its
  # factors from there to the data, averaged over the three years by their luminosities. They are from CMS's own code,
  # cmstas/MT2Analysis (commit 8f22785), and 2018's factors from kpedro88/Analysis (commit e3c8117).
  # The maps end at 600 GeV. The last bin falls from the one before as it does in CMS's fast simulation of gluinos, with
  # its factors to the full simulation. There, 2017 stands for 2018 too.
  - name: tag_loose
    edges: &tag_bins
      {label: [0, 4, 5, 6], abs_eta: [0, 0.8, 1.6, 2.4], pt: [20, 30, 40, 60, 100, 150, 200, 300, 400, 600, .inf]}
    flow: clamp
    values:
      - [[0.135, 0.115, 0.095, 0.084, 0.092, 0.104, 0.118, 0.141, 0.189, 0.193],
         [0.180, 0.155, 0.132, 0.121, 0.129, 0.143, 0.157, 0.186, 0.243, 0.249],
         [0.250, 0.220, 0.192, 0.182, 0.197, 0.215, 0.237, 0.277, 0.337, 0.351]]
      - [[0.398, 0.411, 0.410, 0.416, 0.430, 0.441, 0.438, 0.431, 0.450, 0.407],
         [0.407, 0.419, 0.420, 0.429, 0.442, 0.451, 0.442, 0.438, 0.459, 0.416],
         [0.415, 0.427, 0.425, 0.433, 0.447, 0.455, 0.444, 0.457, 0.480, 0.460]]
      - [[0.789, 0.835, 0.857, 0.877, 0.885, 0.886, 0.877, 0.860, 0.838, 0.768],
         [0.776, 0.822, 0.844, 0.863, 0.872, 0.872, 0.859, 0.843, 0.825, 0.769],
         [0.750, 0.798, 0.819, 0.837, 0.845, 0.843, 0.832, 0.822, 0.814, 0.789]]
  - name: tag_medium
    edges: *tag_bins
    flow: clamp
    values:
      - [[0.0184, 0.0154, 0.0118, 0.0103, 0.0112, 0.0122, 0.0132, 0.0152, 0.0187, 0.0166],
         [0.0220, 0.0206, 0.0166, 0.0142, 0.0143, 0.0154, 0.0163, 0.0189, 0.0227, 0.0198],
         [0.0245, 0.0260, 0.0227, 0.0201, 0.0212, 0.0227, 0.0231, 0.0238, 0.0239, 0.0202]]
      - [[0.123, 0.120, 0.115, 0.120, 0.131, 0.138, 0.136, 0.126, 0.112, 0.075],
         [0.126, 0.129, 0.126, 0.128, 0.135, 0.139, 0.130, 0.113, 0.101, 0.070],
         [0.114, 0.127, 0.128, 0.127, 0.130, 0.129, 0.113, 0.098, 0.085, 0.058]]
      - [[0.601, 0.675, 0.713, 0.742, 0.748, 0.738, 0.700, 0.637, 0.538, 0.373],
         [0.571, 0.647, 0.684, 0.709, 0.709, 0.691, 0.642, 0.574, 0.489, 0.361],
         [0.503, 0.591, 0.630, 0.643, 0.628, 0.592, 0.537, 0.466, 0.419, 0.347]]
  - name: tag_tight
    edges: *tag_bins
    flow: clamp
    values:
      - [[0.0024, 0.0016, 0.0013, 0.0012, 0.0013, 0.0015, 0.0016, 0.0018, 0.0018, 0.0035],
         [0.0026, 0.0020, 0.0016, 0.0014, 0.0015, 0.0016, 0.0018, 0.0019, 0.0019, 0.0035],
         [0.0025, 0.0025, 0.0021, 0.0018, 0.0018, 0.0020, 0.0018, 0.0016, 0.0014, 0.0026]]
      - [[0.0219, 0.0206, 0.0209, 0.0233, 0.0269, 0.0292, 0.0273, 0.0226, 0.0166, 0.0094],
         [0.0225, 0.0227, 0.0230, 0.0249, 0.0269, 0.0281, 0.0251, 0.0190, 0.0141, 0.0092],
         [0.0203, 0.0232, 0.0242, 0.0253, 0.0263, 0.0251, 0.0196, 0.0156, 0.0105, 0.0052]]
      - [[0.400, 0.495, 0.547, 0.581, 0.581, 0.558, 0.497, 0.394, 0.267, 0.132],
         [0.360, 0.452, 0.502, 0.532, 0.526, 0.496, 0.426, 0.326, 0.224, 0.123],
         [0.291, 0.387, 0.438, 0.458, 0.436, 0.388, 0.314, 0.221, 0.168, 0.112]]

functions:
  # One random number for each object decides all its working points, so a tighter one is a subset of a looser one.
  passes(a, efficiency): a._draw < efficiency
  # The track of an electron, from Delphes' barrel.
  electron_passes(e, efficiency): passes(e, electron_efficiency_scale * (0.95 if e.pt < 100 else 0.99) * efficiency)
  # The track of a muon, from Delphes.
  muon_passes(m, efficiency): >-
    passes(m, muon_efficiency_scale * (0.99 if m.abs_eta < 1.5 else 0.98) * efficiency
              * min(1, exp(0.5 - 0.0005 * m.pt)))
  # Ours: the tracks in a cone that narrows from 0.2 to 0.05 as pT rises.
  mini_isolation(l): cone_pt(l, charged_particles, max(0.05, min(0.2, 10 / l.pt)))
  # The electromagnetic calorimeter: arXiv:1306.2016 and arXiv:1502.02701, from Delphes.
  calorimeter_resolution(a): >-
    (1 + 0.64 * a.eta ** 2 if a.abs_eta < 1.5 else 2.16 + 5.6 * (a.abs_eta - 2) ** 2)
    * norm(0.008, 0.11 / sqrt(a.energy), 0.4 / a.energy)
  # From Delphes.
  muon_resolution(m): >-
    norm(0.01, 0.0001 * m.pt) if m.abs_eta < 0.5 else norm(0.015, 0.00015 * m.pt) if m.abs_eta < 1.5
    else norm(0.025, 0.00035 * m.pt)
  smearing(resolution): max(1 + resolution * gauss(), 0.01)
  is_tagged(j, point): >-
    j.abs_eta < 2.4 and passes(j, (b_efficiency_scale if j.label == 5 else 1)
                                  * correction(point, j.label if j.label in (4, 5) else 0, j.abs_eta, j.pt))
  # Delphes takes one jet in 100 for a tau at an efficiency of 0.6. Ours: a tighter point keeps that ratio.
  tau_passes(t, efficiency): t._tau_draw < efficiency * (tau_efficiency_scale if t.is_true else 0.01 / 0.6)

objects:
  # The cut-based points veto, loose, medium and tight keep 95, 90, 80 and 70 %: CMS's recommendations of August 2017.
  found_electrons:
    - from: true_electrons
    - define: {_draw: random()}
    - where: [pt > 5, abs_eta < 2.5, "electron_passes(this, 0.95)"]
  electrons:
    - from: found_electrons
    - define:
        loose: electron_passes(this, 0.90)
        medium: electron_passes(this, 0.80)
        tight: electron_passes(this, 0.70)
        isolation_ratio: mini_isolation(this) / pt
        pt_resolution: calorimeter_resolution(this)
        phi_resolution: 0
        em_fraction: 1
    - define: {isolated: isolation_ratio < 0.2, isolated_tight: isolation_ratio < 0.1, pt: pt * smearing(pt_resolution)}

  # The tight point has Delphes' efficiency. Ours: the loose one keeps every track, and the medium one lies between.
  found_muons:
    - from: true_muons
    - define: {_draw: random()}
    - where: [pt > 3.5, abs_eta < 2.4, "muon_passes(this, 1)"]
  muons:
    - from: found_muons
    - define:
        loose: true
        medium: muon_passes(this, 0.975)
        tight: muon_passes(this, 0.95)
        isolation_pt: mini_isolation(this)
        pt_resolution: muon_resolution(this)
        phi_resolution: 0
    - define: {isolation_ratio: isolation_pt / pt}
    - define: {isolated: isolation_ratio < 0.2, isolated_tight: isolation_ratio < 0.1, pt: pt * smearing(pt_resolution)}

  # From Delphes.
  found_photons:
    from: true_photons
    where: [pt > 10, abs_eta < 2.5, random() < photon_efficiency_scale * (0.95 if abs_eta < 1.5 else 0.85)]
  photons:
    - from: found_photons
    - define:
        isolated: photon_isolation < 0.1  # Both limits are ours.
        isolated_tight: photon_isolation < 0.05
        pt_resolution: calorimeter_resolution(this)
        phi_resolution: 0
        em_fraction: 1
    - define: {pt: pt * smearing(pt_resolution)}

  # An electron or a photon that is not identified is seen as a jet.
  true_jets:
    from: final_particles
    without: [true_muons, found_electrons, found_photons, radiated_photons]
    cluster: {algorithm: anti_kt, radius: jet_radius, min_pt: 10, ghosts: [heavy_hadrons, true_taus]}
  smeared_jets:
    - from: true_jets
    - define:
        pt_resolution: jet_resolution_scale * correction("jet_resolution", pt)
        phi_resolution: 0
        label: label_of(this)
        tracks: count(tracks_in(this))
        em_fraction: em_fraction_of(this)
        _draw: random()
    - define:
        _factor: jet_energy_scale * smearing(pt_resolution)
        btag_loose: is_tagged(this, "tag_loose")
        btag_medium: is_tagged(this, "tag_medium")
        btag_tight: is_tagged(this, "tag_tight")
    - define: {pt: _factor * pt, mass: _factor * mass, btag: btag_medium}
  Jet: {from: smeared_jets, where: [pt > jet_min_pt, abs_eta < 4.7]}

  # The loose point is Delphes'. The tight one is that of CMS-SUS-16-039, from GAMBIT. Rivet smears a tau as a jet.
  taus:
    - from: smeared_jets
    - define: {is_true: label == 15, _tau: tau_in(this), _tau_draw: random()}
    - define:
        pt: _factor * _tau.pt if is_true else pt
        charge: _tau.charge if is_true else 1 if random() < 0.5 else -1
        tracks: _tau.prongs if is_true else 1 if tracks < 3 else 3
    - where: [pt > 20, abs_eta < 2.3, "tau_passes(this, 0.6)"]
    - define: {loose: true, tight: "tau_passes(this, 0.46)"}
  jets: {from: Jet, without: taus}

  # Ours: large jets are made of the small ones, which leaves out soft radiation as grooming does.
  FatJet:
    - from: Jet
    - cluster: {algorithm: anti_kt, radius: fat_jet_radius, min_pt: 200}
    - define: {btag: any(j.btag > 0 for j in parts)}

  # The tracker, from Delphes. Tracks are not smeared.
  Track:
    from: charged_particles
    where: random() < (0.99 if abs(pdg) == 13 else 0.95 if abs_eta < 1.5 else 0.85)
    define: {PID: pdg}

values:
  # Of each component of what belongs to no object: CMS-PAS-JME-17-001, table 3, from Rivet. The sum has no pile-up.
  soft_pt: >-
    max(0, sum(final_particles.pt) - sum(true_jets.pt)
           - sum(found_electrons.pt) - sum(true_muons.pt) - sum(found_photons.pt))
  soft_resolution: (2 + 0.64 * sqrt(soft_pt)) * soft_resolution_scale
  seen: sum(p for p in final_particles if abs(p.pdg) != 13 or p.abs_eta < 2.4)
  mismeasured: >-
    sum(electrons) - sum(found_electrons) + sum(muons) - sum(found_muons) + sum(photons) - sum(found_photons)
    + sum(smeared_jets) - sum(true_jets)
  met: vector(soft_resolution * gauss(), soft_resolution * gauss()) - seen - mismeasured
