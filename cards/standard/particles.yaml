# A generator's particles, sorted into the lists that a detector starts from.
functions:
  cone_pt(a, others, r): sum(p.pt for p in others if delta_r(a, p) < r and p != a)
  # By how many mm the track misses the collision in the transverse plane.
  true_d0(p): (p.vy - collision.vy) * cos(p.phi) - (p.vx - collision.vx) * sin(p.phi)
  # For a jet that is clustered with the ghosts [heavy_hadrons, true_taus].
  label_of(j): >-
    5 if any(g.has_bottom for g in j.ghosts) else 4 if any(g.has_charm for g in j.ghosts)
    else 15 if count(j.ghosts) > 0 else 0
  tau_in(j): (t for t in true_taus if t in j.ghosts)[0]
  tracks_in(j): (p for p in j.parts if p.charge != 0 and p.pt > 1 and p.abs_eta < 2.5)
  em_fraction_of(j): sum(p.energy for p in j.parts if abs(p.pdg) in (11, 22)) / sum(j.parts.energy)

objects:
  # Everything that would leave a trace, within the reach of a calorimeter at the LHC.
  final_particles: {from: Particle, where: [status == 1, visible, abs_eta < 5]}
  charged_particles: {from: final_particles, where: [charge != 0, pt > 1, abs_eta < 2.5]}
  prompt_particles: {from: final_particles, where: [abs(pdg) <= 22, prompt]}

  # A lepton is dressed with the prompt photons within 0.1 of it. Those from a prompt tau are prompt too.
  bare_leptons: {from: prompt_particles, where: "abs(pdg) in (11, 13)"}
  radiated_photons:
    from: prompt_particles
    where: [pdg == 22, "any(delta_r(this, l) < 0.1 for l in bare_leptons)"]
  dressed_leptons:
    - from: bare_leptons
    - define: {_dressed: "this + sum(g for g in radiated_photons if delta_r(this, g) < 0.1)"}
    - define: {pt: _dressed.pt, eta: _dressed.eta, phi: _dressed.phi}
  true_electrons: {from: dressed_leptons, where: abs(pdg) == 11}
  true_muons: {from: dressed_leptons, where: abs(pdg) == 13}

  # Quarks radiate prompt photons too, so a photon must stand out from what surrounds it.
  true_photons:
    - from: prompt_particles
    - without: radiated_photons
    - where: [pdg == 22, pt > 5]
    - define: {photon_isolation: "cone_pt(this, final_particles, 0.2) / pt"}
    - where: photon_isolation < 0.2

  # The visible part of each prompt tau that decays to hadrons.
  true_taus:
    - from: Particle
    - where: [abs(pdg) == 15, prompt, not any(abs(c.pdg) == 15 for c in children(this))]
    - where: not any(abs(d.pdg) in (12, 14) and d.prompt for d in descendants(this))
    - define:
        _seen: sum(d for d in descendants(this) if d.status == 1 and d.visible)
        prongs: 1 if count(d for d in descendants(this) if d.status == 1 and d.charge != 0) < 3 else 3
    - where: _seen.pt > 10
    - define: {pt: _seen.pt, eta: _seen.eta, phi: _seen.phi, mass: _seen.mass}

  heavy_hadrons: {from: Particle, where: [has_bottom or has_charm, is_hadron, pt > 5]}

values:
  # The first particle after the beams was made at the collision, which a generator may have moved from the origin.
  collision: (p for p in Particle if p.status != 4 and defined(p.vx))[0]
