format_version: 1
samples:
  top:
    kind: background
    files: ../study_v1/top_*.lhco
    cross_section: 10 pb
    sum_of_weights: 4
    latex: $t\bar{t}$
  signal: {kind: signal, files: ../study_v1/signal.lhco, point: {m_parent: 500, m_child: 200}}
