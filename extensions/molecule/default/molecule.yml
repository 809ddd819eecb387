---
# Deploy over both transports, change nothing the second time, and see the sessions from both ends.
scenario:
  test_sequence: [destroy, create, converge, idempotence, verify, destroy]
