# The baseline objects of ATLAS's searches for supersymmetry in Run 2, after the removal of overlaps.
#
# A search overrides the parameters, and tightens baseline_leptons and baseline_jets into its signal objects.
# A working point that the file lacks, as Delphes' files do, counts as passed, and the file's b tag stands for all.
parameters:
  electron_pt: 10
  muon_pt: 10
  muon_eta: 2.7
  b_jets_stay: false    # Whether a jet that is tagged at 77 % survives a lepton beside it.

functions:
  distance(a, b): norm(a.rapidity - b.rapidity, delta_phi(a, b))
  is_near(a, others, r): any(distance(a, other) < r for other in others)
  least_dphi(objects): default(min(delta_phi(a, met) for a in objects), pi)
  massless_mt(a): sqrt(2 * a.pt * met * (1 - cos(delta_phi(a, met))))
  # A signal lepton must point to the beam line, which many from a tau's decay do not.
  is_from_beam_line(l): abs(default(l.d0_significance, 0)) < (5 if l.flavour == electron else 3)
  has_tag_77(j): j.abs_eta < 2.5 and default(j.btag_77, j.btag > 0)
  has_tag_85(j): j.abs_eta < 2.5 and default(j.btag_85, j.btag > 0)

objects:
  muon_candidates:
    from: muons
    where: [pt > muon_pt, abs_eta < muon_eta, "default(medium, true)"]
  electron_candidates:
    from: electrons
    where: [pt > electron_pt, abs_eta < 2.47, "not is_near(this, muon_candidates, 0.01)"]
  baseline_jets:
    - from: Jet    # Those that are taken for taus too.
    - where: [pt > 20, abs_eta < 4.5]
    - where: >-
        b_jets_stay and has_tag_77(this)
        or not (is_near(this, electron_candidates, 0.2) or is_near(this, muon_candidates, 0.2) and tracks < 3)
  baseline_leptons:
    from: [electron_candidates, muon_candidates]
    where: not is_near(this, baseline_jets, min(0.4, 0.04 + 10 / pt))
