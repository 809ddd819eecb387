---
- name: Deploy the intent
  hosts: all
  gather_facts: false
  roles:
    - pcepkit.pcep.deploy
