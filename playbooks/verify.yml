---
- name: Verify the PCEP sessions
  hosts: "{{ pcep_hosts | default('all') }}"
  gather_facts: false
  roles:
    - pcepkit.pcep.verify
