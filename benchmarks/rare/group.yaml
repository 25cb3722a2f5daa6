# A voted group without common cause. The benchmark sets the voting and the rate.
horizon: 10 years
subsystems:
  group: {voting: 1oo3, lambda_du: 2e-6, proof_test: {every: 1 year}}
