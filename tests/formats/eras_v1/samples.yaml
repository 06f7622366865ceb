format_version: 1
eras:
  2017: {luminosity: 1/pb, set: {year: "2017"}}
  2018: {luminosity: 2/pb, set: {year: "2018"}}
samples:
  top_2017: {kind: background, era: 2017, files: top_2017.lhco, cross_section: 2 pb, split: {hard: met > 90, soft: rest}}
  top_2018: {kind: background, era: 2018, files: top_2018.lhco, cross_section: 2 pb, split: {hard: met > 90, soft: rest}}
  other: {variation: shower, of: top_2018, files: other.lhco}
  data_2017: {kind: data, era: 2017, files: data_2017.lhco}
  data_2018: {kind: data, era: 2018, files: data_2018.lhco}
  fakes: {from_region: low, for_region: high, data_minus: [soft], transfer_factor: 0.5 +- 0.1}
