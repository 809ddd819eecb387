---
# A session over TLS with mutual certificates; with a certificate from another authority the PCC stays out.
scenario:
  test_sequence: [destroy, create, prepare, converge, verify, destroy]
