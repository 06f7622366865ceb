# The ATLAS search for displaced leptons, arXiv:2011.07812. It shows a recast without a detector simulation: cuts on the
# generator's particles, and the experiment's efficiency maps as weights. It reads the branch Particle of Delphes files.
#
# The cuts are ATLAS's acceptance. The maps and counts are tables 13 to 15 of doi:10.17182/hepdata.98796.v2. The maps
# leave out the trigger's efficiency and end at 765 GeV, past which a lepton counts as lost here. Of each background's two
# errors, the larger is taken.
title: "ATLAS-SUSY-2018-14: displaced leptons"
luminosity: 139/fb
energy: 13 TeV
corrections:
  - name: electron_map
    edges: {pt: [65, 135, 205, 275, 345, 415, 485, 555, 625, 695, 765], d0: [0, 50, 100, 150, 200, 250, 300]}
    flow: 0
    values:
      - [0.49166, 0.39232, 0.27627, 0.20112, 0.1297, 0.0066304]
      - [0.57918, 0.42949, 0.30936, 0.23178, 0.1355, 0.01032]
      - [0.56463, 0.42077, 0.25466, 0.17705, 0.083179, 0]
      - [0.51151, 0.33051, 0.20575, 0.10741, 0.012786, 0]
      - [0.50798, 0.27183, 0.14084, 0.040081, 0, 0]
      - [0.44582, 0.21645, 0.077292, 0, 0, 0]
      - [0.4114, 0.13864, 0.015641, 0, 0, 0]
      - [0.32767, 0.11527, 0, 0, 0, 0]
      - [0.3036, 0.058557, 0, 0, 0, 0]
      - [0.30969, 0.029867, 0, 0, 0, 0]
  - name: muon_map
    edges: {pt: [65, 135, 205, 275, 345, 415, 485, 555, 625, 695, 765], d0: [0, 50, 100, 150, 200, 250, 300]}
    flow: 0
    values:
      - [0.54118, 0.4164, 0.34341, 0.25254, 0.15148, 0.01464]
      - [0.60167, 0.47453, 0.37232, 0.29478, 0.18809, 0.012802]
      - [0.5784, 0.47111, 0.38954, 0.27953, 0.13521, 0.017833]
      - [0.55459, 0.42655, 0.30378, 0.14454, 0.045949, 0.0056721]
      - [0.54813, 0.35608, 0.19737, 0.061073, 0.0062885, 0]
      - [0.51522, 0.31346, 0.080682, 0.0069554, 0, 0]
      - [0.47615, 0.19877, 0.053375, 0, 0, 0]
      - [0.43524, 0.12149, 0, 0, 0, 0]
      - [0.40271, 0.094664, 0, 0, 0, 0]
      - [0.38982, 0.050844, 0, 0, 0, 0]
objects:
  pair:
    - from: Particle
    - where: Status == 1 and abs(PID) in (11, 13)
    # The impact parameter of a straight line from where the lepton was made, in mm.
    - define: {is_electron: abs(PID) == 11, impact: abs(X * sin(phi) - Y * cos(phi))}
    - keep: 2
values:
  n_electrons: count(l for l in pair if l.is_electron)
cuts:
  - count(pair) == 2
  - all(l.abs_eta < (2.47 if l.is_electron else 2.5) for l in pair)
  - pair[1].pt > 65
  - {cut: all(l.impact > 3 for l in pair), label: Both |d0| > 3 mm}
  - label: Trigger
    cut: n_electrons == 2 or any((l.pt > 160 if l.is_electron else l.abs_eta < 1.07) for l in pair)
  - delta_r(pair[0], pair[1]) > 0.2
  - name: efficiency
    weight: >
      product(correction("electron_map", l.pt, l.impact) if l.is_electron else correction("muon_map", l.pt, l.impact)
              for l in pair)
regions:
  ee: {cuts: [n_electrons == 2], observed: 0, background: 0.46 +- 0.10}
  emu: {cuts: [n_electrons == 1], observed: 0, background: 0.007 +- 0.019}
  mumu: {cuts: [n_electrons == 0], observed: 0, background: 0.11 +- 0.20}
