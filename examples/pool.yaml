name: A pool of repairable units
horizon: 10000 h
parameters: {units: 30, lambda: 1e-3, mu: 0.1}  # try --set units=5000
subnets:
  repairable:
    places: {up: 1, down: 0}
    transitions:
      fail:   {inputs: [up], outputs: [down], rate: lambda}
      repair: {inputs: [down], outputs: [up], rate: mu}
instances:
  unit: {subnet: repairable, copies: units}
measures:
  three_down: {average: sum(unit.down) >= 3}
