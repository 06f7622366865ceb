regions:
  SR:
    bins: {met: [100, 200, .inf]}
    background: [30, 11]
fits:
  shape: {regions: [SR], covariance: covariance.json}
