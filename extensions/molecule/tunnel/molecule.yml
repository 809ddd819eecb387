---
# A declared TE tunnel is computed by the PCE, delegated to it, and gone from it once deleted.
scenario:
  test_sequence: [destroy, create, converge, verify, destroy]
