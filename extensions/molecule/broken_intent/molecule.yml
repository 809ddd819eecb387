---
# Two hosts that are each valid could never agree, so nothing is sent to either.
ansible:
  playbooks:
    converge: converge.yml
scenario:
  test_sequence: [destroy, create, converge, verify, destroy]
