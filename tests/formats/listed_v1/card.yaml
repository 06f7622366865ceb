cuts: [{name: hard, cut: met > 20}]
