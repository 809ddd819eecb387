---
- name: See that the devices are untouched
  hosts: all
  gather_facts: false
  tasks:
    - name: Read the configuration
      pcepkit.pcep.config:
        state: gathered
      register: device

    - name: There is none
      ansible.builtin.assert:
        that: device.gathered == {}
