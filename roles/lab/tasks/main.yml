---
# Skipping this in check mode would send the tasks that follow to the real devices.
- name: Start or stop the speakers
  pcepkit.pcep.lab:
    state: "{{ pcep_lab_state }}"
    directory: "{{ pcep_lab_dir or omit }}"
    configure: "{{ pcep_lab_configure }}"
  check_mode: false
  run_once: true
  register: pcep_lab_result

# Every host of the inventory, so that a later play on other hosts stays in the lab too.
- name: Point each host at its speaker
  ansible.builtin.set_fact:
    pcep_lab: "{{ pcep_lab_result.hosts[item] }}"
  loop: "{{ pcep_lab_result.hosts | default({}) | list }}"
  delegate_to: "{{ item }}"
  delegate_facts: true
  run_once: true
  no_log: true
