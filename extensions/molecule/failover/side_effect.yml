---
- name: Lose the preferred PCE
  hosts: primary
  gather_facts: false
  tasks:
    - name: It controls the LSP at first
      pcepkit.pcep.verify:
        lsps:
          - {name: east, delegated: true}

    - name: It falls silent, as if it had lost power
      pcepkit.pcep.rpc:
        name: set-silent
