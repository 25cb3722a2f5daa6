# Voting trades safety against spurious trips. The flame detectors of Ghanooni (2015).
#   petrisk compare examples/spurious-trips.yaml --measure pfd_avg --measure spurious_trip_rate
name: Flame detectors
horizon: 20 years
subsystems:
  detectors:
    voting: 1oo2
    lambda_du: 245 FIT
    lambda_dd: 2432 FIT
    lambda_spurious: 290 FIT
    exclusive_modes: true
    beta: 0.07
    beta_dd: 0.07
    beta_spurious: 0.01
    mttr: 8 h
    mttr_spurious: 8 h
    proof_test: {every: 1 year}
trips:
  on_dd: function_lost    # stop the plant when detected faults leave too few detectors
  restart: 12 h
variants:
  1oo2: {subsystems.detectors.voting: 1oo2}
  2oo3: {subsystems.detectors.voting: 2oo3}
  2oo4: {subsystems.detectors.voting: 2oo4}
