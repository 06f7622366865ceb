format_version: 1
parameters: {year: "2018"}
corrections: ["sf_{year}.json"]
cuts:
  - {weight: 'correction("sf")'}
regions:
  low: [met < 50]
  high: [met >= 50]
variations:
  lumi: {rate: 10%, per_era: true}
  closure: {rate: 50%, samples: [fakes]}
