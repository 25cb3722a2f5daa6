# A high-integrity pressure protection system: example 1 of the PDS example collection (Hauge,
# Håbrekke and Lundteigen 2010). The exact PFDavg is 1.625e-4.
#   petrisk run examples/hipps.yaml
name: HIPPS
horizon: 10 years
parameters: {tau: 3 months, lambda_pilot: 0.8e-6}
subsystems:
  transmitters:
    voting: 2oo3
    lambda_du: 0.3e-6
    beta: 0.10              # they share a tapping
    multiple_beta: true     # the PDS model: a shock fails two of them, or all three
    proof_test: {every: tau}
  logic:    {voting: 1oo2, lambda_du: 0.1e-6, beta: 0.03, proof_test: {every: tau}}
  valves:   {channels: 2, lambda_du: 2.1e-6, beta: 0.03, proof_test: {every: tau}}
  pilots_1: {voting: 1oo2, lambda_du: lambda_pilot, beta: 0.10, proof_test: {every: tau}}
  pilots_2: {voting: 1oo2, lambda_du: lambda_pilot, beta: 0.10, proof_test: {every: tau}}
shocks:
  all_pilots: {members: [pilots_1, pilots_2], rate: 0.3 * 0.065 * lambda_pilot}
blocks:
  final_elements:           # either valve will do, if one of its own pilots works
    parallel:
      - series: [valves.1, pilots_1]
      - series: [valves.2, pilots_2]
structure:
  series: [transmitters, logic, final_elements]
