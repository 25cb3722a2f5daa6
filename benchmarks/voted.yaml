# A typical system file: voting, both dangerous modes, common cause and partial tests.
name: 2oo3 group with partial tests
horizon: 10 years
subsystems:
  group:
    voting: 2oo3
    lambda_du: 2e-6
    lambda_dd: 2e-5
    mttr: 8 h
    beta: 0.05
    beta_dd: 0.02
    proof_test: {every: 1 year}
    partial_test: {every: 3 months, coverage: 0.6}
