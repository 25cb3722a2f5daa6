# Three channels, of which one must work. PFDavg is 1.3165e-6, too rare for plain simulation:
#   petrisk run examples/rare-1oo3.yaml --rare auto --precision 1%
name: 1oo3 without common cause
horizon: 10 years
subsystems:
  transmitters:
    voting: 1oo3
    lambda_du: 2e-6
    proof_test: {every: 1 year}
