---
# The containers share the host's loopback, on which the scenarios' addresses lie.
- name: Run the container
  ansible.builtin.command:
    cmd: >-
      {{ speaker_runtime }} run --detach --pull=never --network=host --name {{ speaker_container }}
      {{ speaker_image }} --netconf-port 0 --restconf-port 0
      --pcep-port {{ 30000 | random(start=20000, seed=speaker_folder) }}
  changed_when: true

- name: Wait until it is healthy, and read its ports, certificate, host key and password
  ansible.builtin.command:
    argv:
      - "{{ speaker_runtime }}"
      - exec
      - --workdir=/var/lib/pcepkit
      - "{{ speaker_container }}"
      - sh
      - -c
      - python3 -m pcepkit.speaker.health . && cat endpoints.json password known_hosts tls.crt
  register: speaker_files
  until: speaker_files.rc == 0
  retries: 120
  delay: 1
  changed_when: false
  no_log: true

- name: Trust its host key and certificate
  ansible.builtin.copy:
    dest: "{{ speaker_folder }}/{{ inventory_hostname }}.{{ item.key }}"
    content: "{{ item.value | join('\n') }}\n"
    mode: "0644"
  with_dict:
    known_hosts: "{{ speaker_files.stdout_lines[2:3] }}"
    crt: "{{ speaker_files.stdout_lines[3:] }}"
  loop_control:
    label: "{{ item.key }}"

- name: Point the host at its container
  ansible.builtin.set_fact:
    pcep_lab:
      host: 127.0.0.1
      transport: "{{ pcep_transport | default('netconf') }}"
      port: "{{ (speaker_files.stdout_lines[0] | from_json)[pcep_transport | default('netconf')] }}"
      user: admin
      password: "{{ speaker_files.stdout_lines[1] }}"
      ca_path: "{{ speaker_folder }}/{{ inventory_hostname }}.crt"
      known_hosts_file: "{{ speaker_folder }}/{{ inventory_hostname }}.known_hosts"
  no_log: true
