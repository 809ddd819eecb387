---
- name: Make the certificates
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Issue one for each host, and one that no authority of ours signed
      ansible.builtin.command:
        argv: ["{{ playbook_dir }}/make-certificates"]
        chdir: "{{ speaker_folder }}"
      changed_when: true
