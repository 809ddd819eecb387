---
- name: See that the certificates decide
  hosts: all
  gather_facts: false
  tasks:
    - name: The session is up
      pcepkit.pcep.verify:

    - name: Give the PCC a certificate that the PCE's authority did not sign
      pcepkit.pcep.config:
        state: replaced
      vars:
        identity_name: stranger
      when: inventory_hostname == 'pcc'

    - name: The PCE keeps it out
      pcepkit.pcep.verify:
        peers: []
        sessions:
          - {peer: 127.0.12.3, state: down}
        hold: 3
      when: inventory_hostname == 'pcc'

    - name: And says why
      pcepkit.pcep.info:
        gather: [state]
        paths: [speaker]
      register: reasons
      failed_when: reasons.state['pcepkit-speaker:speaker'].problem | map(attribute='reason') is not search('certificate')
      when: inventory_hostname == 'pce'
