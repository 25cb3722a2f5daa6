# A fire pump must start, and then keep running for as long as the fire lasts.
# The model is that of Jin (2013, article 4).
#   petrisk run examples/prolonged-demands.yaml --measure hazard_rate
name: Prolonged demands
horizon: 20 years
subsystems:
  pump:
    lambda_du: 1e-5
    lambda_dd: 4e-5
    exclusive_modes: true   # a pump that has failed cannot fail again
    mttr: 24 h
    mrt: 24 h
    proof_test: {every: 1 month}
demands:
  rate: 0.5 /year
  duration: 12 h            # a failure within this time is a hazardous event too
  renewal: 1 week           # the stop after a hazardous event
sweep:
  demands.duration: [1 h, 12 h, 3 days]
