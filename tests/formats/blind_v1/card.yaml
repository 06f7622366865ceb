parameters: {shift: 0}
cuts:
  - is_data or genWeight > 0
  - {name: scale_factor, weight: 0.9 + shift}
  - {name: prescale, weight: 2, data: true}
regions:
  sr: {cuts: [missing > 200], blind: true, observed: 3}
  wide: [missing > 150]
  cr: [missing < 100]
variations:
  shift_{size}: {for: {size: [1, 2]}, up: {shift: "0.0{size}"}}
