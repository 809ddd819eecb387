---
- name: Try to deploy the intent
  hosts: all
  gather_facts: false
  tasks:
    - name: Deploy, and expect a refusal
      block:
        - name: Deploy
          ansible.builtin.import_role:
            name: pcepkit.pcep.deploy
      rescue:
        - name: Note the refusal
          ansible.builtin.set_fact:
            refused: true

    - name: The offline check refused it, before any task that reaches a device
      ansible.builtin.assert:
        that:
          - refused is defined
          - pcep_validate_result.findings | map(attribute='rule') is contains('fleet/timers-refused')
          - pcep_deploy_preview is undefined
