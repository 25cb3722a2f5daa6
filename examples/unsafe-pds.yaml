# The PDS formulas leave out a shock on some channels that meets a single failure of another. For
# 1oo3 and 2oo4 that makes them optimistic, by 6 to 9 % at a yearly test; for 1oo2 they are safe.
#   petrisk validate examples/unsafe-pds.yaml --measure pfd_avg --measure pfh --tolerance 5%
name: PDS formulas for voted groups
horizon: 10 years
subsystems:
  group:
    voting: 1oo2
    lambda_du: 5e-6
    beta: 0.05
    multiple_beta: true     # shocks on exactly j channels, from the PDS table
    proof_test: {every: 1 year}
variants:
  1oo2: {}
  1oo3: {subsystems.group.voting: 1oo3}
  2oo4: {subsystems.group.voting: 2oo4}
