format_version: 1
cuts: [x > 1]
regions:
  sr: {cuts: [x > 3], blind: true}
  cr: [x <= 3]
