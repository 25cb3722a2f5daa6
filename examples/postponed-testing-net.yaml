# One channel with dangerous undetected (DU) and dangerous detected (DD) failures.
# Strategy III of Liu and Rausand, "Proof-testing strategies induced by dangerous detected failures
# of safety-instrumented systems": each DD repair ends with an extra (insert) test, and the next
# proof test comes a full interval after it.
name: One channel, insert tests that postpone the schedule (strategy III)
horizon: 10 years

parameters:
  lambda_du: 2e-6 /h  # hidden until a test finds it
  lambda_dd: 2e-5 /h  # announced at once; try --set lambda_dd=2e-4
  mttr: 8 h           # mean time to repair a DD failure
  tau: 1 year         # proof-test interval

# The two failure modes are independent, so each has a token of its own.
places: {du_ok: 1, du_failed: 0, dd_ok: 1, dd_failed: 0}

variables:
  testing: 0  # 1 for the instant of a test

transitions:
  du_failure: {inputs: [du_ok], outputs: [du_failed], rate: lambda_du}
  dd_failure: {inputs: [dd_ok], outputs: [dd_failed], rate: lambda_dd}

  # The crew tests the channel as the repair ends.
  dd_repair: {inputs: [dd_failed], outputs: [dd_ok], rate: 1 / mttr, assertions: [testing = 1]}

  # A delay, not a calendar: a DD failure cancels the timer, and the repair starts a new one.
  proof_test: {delay: tau, inhibitors: [dd_failed], assertions: [testing = 1]}

  # A test is perfect and takes no time. With no rate or delay, one of these two fires at once.
  du_repair:
    inputs: [du_failed]
    outputs: [du_ok]
    predicate: testing == 1
    assertions: [testing = 0]
  test_passed:
    inhibitors: [du_failed]
    predicate: testing == 1
    assertions: [testing = 0]

measures:
  pfd_avg: {average: du_failed > 0 or dd_failed > 0, rare_part: du_failed > 0, sil: pfd}
  pfd_du: {average: du_failed > 0}
  pfd_dd: {average: dd_failed > 0}
  proof_tests: {count: [proof_test]}
  insert_tests: {count: [dd_repair]}
