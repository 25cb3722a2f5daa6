# How often should a pair of shutdown valves be stroked between full tests?
# Example 2 of Jin (2013, article 2). Exact PFDavg: 2.506e-4, 1.855e-4, 1.544e-4 and 1.342e-4.
#   petrisk compare examples/partial-stroke.yaml
name: Partial stroke tests
horizon: 10 years
parameters: {stroke: 1 year}
subsystems:
  valves:
    voting: 1oo2
    lambda_du: 8e-7
    beta: 0.10
    proof_test: {every: 1 year}
    partial_test:
      every: stroke     # or dates within each year, as in  at: [4 months, 9 months]
      coverage: 0.65    # the share of DU failures that a stroke finds
      beta: 0.05        # of that share; leave it out if it is the same
costs: {proof_test: 5000, partial_test: 200}   # for each valve tested
variants:
  never:       {stroke: 1 year}   # the proof test stands in for a stroke on the same date
  half_yearly: {stroke: 6 months}
  quarterly:   {stroke: 3 months}
  monthly:     {stroke: 1 month}
