# Xie's approximations count only a cascade from the first failure. As gamma falls, two or three
# failures of the pumps' own take over, and the formulas are too low by any factor.
#   petrisk validate examples/unsafe-cascade.yaml --measure pfd_avg
name: Fire pumps with cascading failures
horizon: 10 years
parameters: {gamma: 0.05}
subsystems:
  pumps: {voting: 1oo3, lambda_du: 2.1e-6, proof_test: {every: 1 year}}
cascades:
  spread: {from: pumps, to: pumps, probability: gamma}
sweep:
  gamma: [0.001, 0.01, 0.05, 0.1, 0.2]
