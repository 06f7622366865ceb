format_version: 1
objects:
  hard: {from: jets, where: pt > 50}
regions:
  sr: [count(hard) >= 1]
variations:
  scale: {up: {weight: scale_up}, normalise: true}
skim: {keep: [Jet, scale_up], also: MET_*, drop: MET_phi, add: {Hard: hard}, region: sr, compression: zlib 6}
