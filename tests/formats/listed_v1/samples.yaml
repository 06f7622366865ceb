samples:
  observed: {kind: data, files: [good.lhco, bad.lhco]}
