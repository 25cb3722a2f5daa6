# The rarest rows of Jin (2013, article 1, table 5): the independent failures of a 1oo3 group.
horizon: 6 months
pfh_counts_dd: false
subsystems:
  group:
    voting: 1oo3
    exclusive_modes: true
    lambda_du: 0.95 * 3e-7
    lambda_dd: 0.95 * 2e-6
    diagnostic_test: {every: 8 h}
    proof_test: {every: 6 months}
