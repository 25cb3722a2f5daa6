# Test two redundant valves together, or half a year apart? It is the same number of tests.
#   petrisk compare examples/staggered-tests.yaml
name: Staggered proof tests
horizon: 11 years
warm_up: 1 year     # leaves out the first year, in which a staggered valve is tested early
subsystems:
  valves:
    voting: 1oo2
    lambda_du: 5e-6
    beta: 0.05
    mrt: 8 h        # mean time to repair what a test finds
    proof_test: {every: 1 year, staggered: false}
variants:
  together:  {subsystems.valves.proof_test.staggered: false}
  staggered: {subsystems.valves.proof_test.staggered: true}
