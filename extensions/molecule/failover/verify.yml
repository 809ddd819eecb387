---
- name: See the LSP move
  hosts: pcc:backup
  gather_facts: false
  tasks:
    - name: The PCC has given up on the preferred PCE, and delegated to the other
      pcepkit.pcep.verify:
        peers: [127.0.11.4]
        sessions:
          - {peer: 127.0.11.3, state: down}
        lsps:
          - {name: east, delegated_to: 127.0.11.4, operational_state: up}
      when: inventory_hostname == 'pcc'

    - name: The other PCE controls the LSP
      pcepkit.pcep.verify:
        lsps:
          - {name: east, pcc: 127.0.11.1, delegated: true}
      when: inventory_hostname == 'backup'
