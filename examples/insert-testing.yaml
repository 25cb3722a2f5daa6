# Is it worth testing a channel whenever a detected failure has brought someone to it?
# The three strategies of Liu and Rausand.
#   petrisk compare examples/insert-testing.yaml
name: Insert tests after detected failures
horizon: 10 years
subsystems:
  valve:
    voting: 1oo1
    lambda_du: 2e-6     # hidden until a test
    lambda_dd: 2e-5     # detected at once
    mttr: 8 h
    proof_test: {every: 1 year}
variants:
  I:   {subsystems.valve.insert_test: none}
  II:  {subsystems.valve.insert_test: keep_schedule}       # an extra test after each repair
  III: {subsystems.valve.insert_test: postpone_schedule}   # and the year starts again from there
