---
# The preferred PCE falls silent, and its LSP is delegated to the other.
scenario:
  test_sequence: [destroy, create, converge, side_effect, verify, destroy]
