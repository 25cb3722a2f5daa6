# A Markov model has no calendar, so it ends a hidden failure at the rate 1 / (tau / 2 + MRT) in
# place of a periodic test. That understates the hazard rate, most of all when demands are a little
# more frequent than tests. The system is that of Jin (2013, article 4).
#   petrisk validate examples/unsafe-markov.yaml --measure hazard_rate --histories 1e5 --tolerance 5%
name: Hazard rate of a last protection layer
horizon: 2 years
warm_up: 1 year             # the formulas give long-run values
parameters: {between_demands: 1 year}
subsystems:
  channel:
    exclusive_modes: true
    lambda_du: 5e-7
    lambda_dd: 3e-7
    lambda_spurious: 5e-7
    mrt: 8 h
    mttr: 8 h
    proof_test: {every: 6 months}
trips: {restart: 24 h}
demands: {rate: 1 / between_demands, duration: 0.2 h, renewal: 1 week}
sweep:
  between_demands: [10 years, 1 year, 1600 h, 1000 h, 100 h]
