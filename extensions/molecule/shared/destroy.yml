---
- name: Stop the speakers
  hosts: all
  connection: local
  gather_facts: false
  vars:
    ansible_python_interpreter: "{{ ansible_playbook_python }}"
  tasks:
    - name: Stop their process
      pcepkit.pcep.lab:
        state: stopped
        directory: "{{ speaker_folder }}/lab"
      run_once: true  # noqa: run-once[task]

    - name: Remove their containers
      ansible.builtin.command:
        cmd: "{{ speaker_runtime }} rm --force --volumes {{ speaker_container }}"
      register: speaker_removal
      changed_when: speaker_removal.stdout != ''
      failed_when: speaker_removal.rc != 0 and 'no such container' not in speaker_removal.stderr | lower
      when: speaker_runtime != 'process'

    - name: Forget where they were
      ansible.builtin.file:
        path: "{{ speaker_inventory }}"
        state: absent
      run_once: true  # noqa: run-once[task]
