---
all:
  vars:
    # Until a host has a speaker, pcepkit refuses to reach it.
    pcep_lab_active: true
    speaker_runtime: "{{ lookup('ansible.builtin.env', 'PCEPKIT_RUNTIME') or 'process' }}"
    speaker_image: "{{ lookup('ansible.builtin.env', 'PCEPKIT_IMAGE') or 'localhost/pcepkit-speaker' }}"
    speaker_folder: "{{ lookup('ansible.builtin.env', 'MOLECULE_EPHEMERAL_DIRECTORY') }}"
    speaker_container: "pcepkit-{{ (speaker_folder | hash('sha1'))[:8] }}-{{ inventory_hostname }}"
    speaker_inventory: "{{ speaker_folder }}/inventory/speakers.yml"
