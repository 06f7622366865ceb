# The same analysis with its XGBoost step, which tells which jet comes from which quark. prepare.py copies the models.
include: [card.yaml]
models: {even: inputs/model_even.json, odd: inputs/model_odd.json}
functions:
  # The models were trained on a distance in which phi does not wrap around.
  distance(a, b): sqrt((a.eta - b.eta)^2 + (a.signed_phi - b.signed_phi)^2)
objects:
  # The challenge does not sort the jets again after smearing them.
  six:
    from: good
    define: {rank: count(j for j in good if j.stored_pt > stored_pt)}
    where: rank < 6
  ways:
    permute: {w1: six, w2: six, had: six, lep: six}
    where: w1.rank >= w2.rank
    define:
      deltar_leptonbtoplep: distance(light[0], lep)
      deltar_w1w2: distance(w1, w2)
      deltar_w1btophad: distance(w1, had)
      deltar_w2btophad: distance(w2, had)
      mass_leptonbtoplep: (light[0] + lep).mass
      mass_w1w2: (w1 + w2).mass
      mass_w1w2btophad: (w1 + w2 + had).mass
      pt_w1w2btophad: (w1 + w2 + had).pt
      pt_w1: w1.pt
      pt_w2: w2.pt
      pt_btophad: had.pt
      pt_btoplep: lep.pt
      btag_w1: w1.btagCSVV2
      btag_w2: w2.btagCSVV2
      btag_btophad: had.btagCSVV2
      btag_btoplep: lep.btagCSVV2
      qgl_w1: w1.qgl
      qgl_w2: w2.qgl
      qgl_btophad: had.qgl
      qgl_btoplep: lep.qgl
  scored:
    from: ways
    define:
      # Each half of the events is scored by the model that was trained on the other.
      score: >-
        predict("odd", deltar_leptonbtoplep, deltar_w1w2, deltar_w1btophad, deltar_w2btophad, mass_leptonbtoplep,
        mass_w1w2, mass_w1w2btophad, pt_w1w2btophad, pt_w1, pt_w2, pt_btophad, pt_btoplep, btag_w1, btag_w2,
        btag_btophad, btag_btoplep, qgl_w1, qgl_w2, qgl_btophad, qgl_btoplep)
        if event % 2 == 0 else
        predict("even", deltar_leptonbtoplep, deltar_w1w2, deltar_w1btophad, deltar_w2btophad, mass_leptonbtoplep,
        mass_w1w2, mass_w1w2btophad, pt_w1w2btophad, pt_w1, pt_w2, pt_btophad, pt_btoplep, btag_w1, btag_w2,
        btag_btophad, btag_btoplep, qgl_w1, qgl_w2, qgl_btophad, qgl_btoplep)
  best:
    from: scored
    where: score == max(scored.score)
    # Trees can give two ways the same score. The challenge then takes the first in this order.
    lowest: 1000 * w1.rank + 100 * w2.rank + 10 * had.rank + lep.rank
histograms:
  deltar_leptonbtoplep: {of: "best[0].deltar_leptonbtoplep", bins: 25, range: [0, 6], regions: [two_b]}
  deltar_w1w2: {of: "best[0].deltar_w1w2", bins: 25, range: [0, 6], regions: [two_b]}
  deltar_w1btophad: {of: "best[0].deltar_w1btophad", bins: 25, range: [0, 6], regions: [two_b]}
  deltar_w2btophad: {of: "best[0].deltar_w2btophad", bins: 25, range: [0, 6], regions: [two_b]}
  mass_leptonbtoplep: {of: "best[0].mass_leptonbtoplep", bins: 25, range: [50, 300], regions: [two_b]}
  mass_w1w2: {of: "best[0].mass_w1w2", bins: 25, range: [50, 300], regions: [two_b]}
  mass_w1w2btophad: {of: "best[0].mass_w1w2btophad", bins: 25, range: [50, 550], regions: [two_b]}
  pt_w1w2btophad: {of: "best[0].pt_w1w2btophad", bins: 25, range: [50, 550], regions: [two_b]}
  pt_w1: {of: "best[0].pt_w1", bins: 25, range: [25, 300], regions: [two_b]}
  pt_w2: {of: "best[0].pt_w2", bins: 25, range: [25, 300], regions: [two_b]}
  pt_btophad: {of: "best[0].pt_btophad", bins: 25, range: [25, 300], regions: [two_b]}
  pt_btoplep: {of: "best[0].pt_btoplep", bins: 25, range: [25, 300], regions: [two_b]}
  btag_w1: {of: "best[0].btag_w1", bins: 25, range: [0, 1], regions: [two_b]}
  btag_w2: {of: "best[0].btag_w2", bins: 25, range: [0, 1], regions: [two_b]}
  btag_btophad: {of: "best[0].btag_btophad", bins: 25, range: [0, 1], regions: [two_b]}
  btag_btoplep: {of: "best[0].btag_btoplep", bins: 25, range: [0, 1], regions: [two_b]}
  qgl_w1: {of: "best[0].qgl_w1", bins: 25, range: [-1, 1], regions: [two_b]}
  qgl_w2: {of: "best[0].qgl_w2", bins: 25, range: [-1, 1], regions: [two_b]}
  qgl_btophad: {of: "best[0].qgl_btophad", bins: 25, range: [-1, 1], regions: [two_b]}
  qgl_btoplep: {of: "best[0].qgl_btoplep", bins: 25, range: [-1, 1], regions: [two_b]}
