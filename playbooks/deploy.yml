---
- name: Deploy the PCEP intent, to all hosts or to none
  hosts: "{{ pcep_hosts | default('all') }}"
  serial: "{{ pcep_serial | default(0) }}"
  strategy: ansible.builtin.linear
  gather_facts: false
  roles:
    - pcepkit.pcep.deploy
