---
- name: Follow the tunnel at the PCE
  hosts: all
  gather_facts: false
  tasks:
    - name: It is delegated and up
      pcepkit.pcep.verify:
        lsps:
          - {name: to-pe2, pcc: 127.0.14.1, delegated: true, operational_state: up}
      when: inventory_hostname == 'pce'

    - name: Read its path
      pcepkit.pcep.rpc:
        name: get-route
        input: {pcc: 127.0.14.1, name: to-pe2}
      register: route
      failed_when: route.output.hop != ['16005', '16002']
      when: inventory_hostname == 'pce'

    - name: Delete it on the head end
      pcepkit.pcep.config:
        state: deleted
        config: {te: {tunnels: {tunnel: [{name: to-pe2}]}}}
      when: inventory_hostname == 'pe1'

    - name: It is gone from the PCE
      pcepkit.pcep.verify:
        lsps:
          - {name: to-pe2, present: false}
      when: inventory_hostname == 'pce'
