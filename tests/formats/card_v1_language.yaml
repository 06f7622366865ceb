# The sections and steps that release 1.1.0 added to format version 1.
format_version: 1
include: card_v1_included.yaml
parameters: {least: 45}
objects:
  scaled: {from: jets, define: {pt: 2 * pt, half: pt / 2}}
  pair:
    combine: {a: hard, b: hard}
    highest: a.pt + b.pt
  ordered: {permute: {a: hard, b: hard}}
  rest: {from: jets, without: pair.parts, lowest: {by: pt, count: 1}}
values:
  ht: sum(j.pt for j in jets[:2] if j.pt > least)
  softest: rest[0].pt if count(rest) > 0 else 0
  halves: sum(scaled.half)
  choices: count(ordered)
cuts:
  - count(pair) == 1
  - {name: half, weight: 0.5}
  - {veto: any(l.pt > 10 for l in leptons)}
regions:
  some: [ht > 0]
  binned: {extends: some, bins: {met: [0, 95, .inf]}, observed: [1, 2], background: [3 ± 1, 4 ± 1]}
