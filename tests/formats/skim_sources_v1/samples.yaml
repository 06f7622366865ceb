samples:
  top: {kind: background, files: simulation.parquet, split: {high: x > 2, low: rest}}
