---
- name: Start one speaker for each host
  hosts: all
  connection: local
  gather_facts: false
  vars:
    ansible_python_interpreter: "{{ ansible_playbook_python }}"
  tasks:
    - name: Start them in one process
      ansible.builtin.include_role:
        name: pcepkit.pcep.lab
      vars:
        pcep_lab_dir: "{{ speaker_folder }}/lab"
      when: speaker_runtime == 'process'

    - name: Start them in containers
      ansible.builtin.include_tasks: containers.yml
      when: speaker_runtime != 'process'

    - name: Tell the later steps where the speakers are
      ansible.builtin.copy:
        dest: "{{ speaker_inventory }}"
        mode: "0600"
        content: |
          all:
            hosts:
          {% for host in ansible_play_hosts %}
              {{ host | to_json }}: {pcep_lab: {{ hostvars[host].pcep_lab | to_json }}}
          {% endfor %}
      run_once: true  # noqa: run-once[task]
