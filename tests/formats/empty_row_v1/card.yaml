regions:
  before: [{weight: 100}, met > 1e5]
  after: [met > 1e5, {weight: 100}]
