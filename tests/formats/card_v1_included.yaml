objects:
  hard: {from: jets, where: pt > 25}
