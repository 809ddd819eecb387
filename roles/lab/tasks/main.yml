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

- name: Point each host at its speaker
  ansible.builtin.set_fact:
    pcep_lab: "{{ pcep_lab_result.hosts[inventory_hostname] }}"
  when: pcep_lab_state == 'started'
