unique_by: [run, luminosityBlock, event]
samples:
  top: {kind: background, files: top.root, cross_section: 1 pb}
  first: {kind: data, files: first.root}
  second: {kind: data, files: second.root}
