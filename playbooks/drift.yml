---
- name: Compare the devices with the PCEP intent, without writing
  hosts: "{{ pcep_hosts | default('all') }}"
  gather_facts: false
  tasks:
    - name: Compare
      pcepkit.pcep.config:
        state: "{{ pcep_deploy_state | default('replaced') }}"
        purge: "{{ pcep_deploy_purge | default([]) }}"
        update_secrets: "{{ pcep_deploy_update_secrets | default(omit, true) }}"
      check_mode: true
      diff: true
      when: lookup('pcepkit.pcep.has_intent')
      register: pcep_drift

    - name: Fail where a device has drifted
      ansible.builtin.fail:
        msg: "The device differs from its intent at {{ pcep_drift.changes | map(attribute='path') | join(', ') }}"
      when: pcep_drift.changes | default([]) | length > 0
