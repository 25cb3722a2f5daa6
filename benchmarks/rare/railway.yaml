# Railway signalling: example 4 of the PDS collection (Hauge, Håbrekke and Lundteigen 2010).
horizon: 1 day
parameters: {lambda_cpu: 1e-7, lambda_watchdog: 4e-7, beta_all: 0.01}
subsystems:
  cpu:      {voting: 1oo2, lambda_du: lambda_cpu, beta: 0.03, proof_test: {every: 1 day}}
  watchdog: {voting: 1oo2, lambda_du: lambda_watchdog, beta: 0.03, proof_test: {every: 1 day}}
shocks:
  all: {members: [cpu, watchdog], rate: 0.15 * beta_all * sqrt(lambda_cpu * lambda_watchdog)}
structure: {parallel: [cpu, watchdog]}
