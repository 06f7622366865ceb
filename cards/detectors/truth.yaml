# A perfect detector: the generator's prompt leptons, photons, taus and jets, with no loss and no smearing.
# It has every column of atlas_run2 and cms_run2, so that a card for either runs on it unchanged.
include: [standard/particles]
read: {levels: hadron}
output: [Jet, FatJet, Track, soft_resolution]

parameters:
  jet_radius: 0.4
  jet_min_pt: 20
  fat_jet_radius: 1.0
  jet_energy_scale: 1

objects:
  electrons:
    - from: true_electrons
    - define: {isolation_ratio: "cone_pt(this, charged_particles, 0.2) / pt", em_fraction: 1}
    - define: {pt_resolution: 0, phi_resolution: 0, d0_significance: 0}
    - define: {loose: true, medium: true, tight: true, isolated: true, isolated_tight: true}
  muons:
    - from: true_muons
    - define: {isolation_pt: "cone_pt(this, charged_particles, 0.3)", pt_resolution: 0, phi_resolution: 0}
    - define: {isolation_ratio: isolation_pt / pt, d0_significance: 0}
    - define: {loose: true, medium: true, tight: true, isolated: true, isolated_tight: true}
  photons:
    from: true_photons
    where: pt > 10
    define: {isolated: true, isolated_tight: true, pt_resolution: 0, phi_resolution: 0, em_fraction: 1}
  taus:
    from: true_taus
    where: pt > jet_min_pt
    define: {tracks: prongs, loose: true, medium: true, tight: true, pt_resolution: 0, phi_resolution: 0}

  true_jets:
    from: final_particles
    without: [bare_leptons, radiated_photons, photons]
    cluster: {algorithm: anti_kt, radius: jet_radius, min_pt: 10, ghosts: [heavy_hadrons, true_taus]}
  scaled_jets: {from: true_jets, define: {pt: jet_energy_scale * pt, mass: jet_energy_scale * mass}}
  Jet:
    - from: scaled_jets
    - where: pt > jet_min_pt
    - define:
        label: label_of(this)
        tracks: count(tracks_in(this))
        em_fraction: em_fraction_of(this)
        pt_resolution: 0
        phi_resolution: 0
    - define: {btag: label == 5, btag_60: label == 5, btag_70: label == 5, btag_77: label == 5, btag_85: label == 5}
    - define: {btag_loose: label == 5, btag_medium: label == 5, btag_tight: label == 5}
  jets: {from: Jet, where: not any(t in ghosts for t in taus)}
  FatJet:
    - from: Jet
    - cluster: {algorithm: anti_kt, radius: fat_jet_radius, min_pt: 200}
    - define: {btag: any(j.btag > 0 for j in parts)}
  Track: {from: charged_particles, define: {PID: pdg}}

values:
  soft_resolution: 0
  met: sum(p for p in Particle if p.status == 1 and not p.visible) + sum(true_jets) - sum(scaled_jets)
