---
- name: Check every host and the fleet
  pcepkit.pcep.validate:
    fleet: true
    inventory: "{{ pcep_validate_inventory }}"
    strict: "{{ pcep_validate_strict }}"
    select: "{{ pcep_validate_select }}"
    ignore: "{{ pcep_validate_ignore }}"
    policy: "{{ pcep_validate_policy }}"
  run_once: true
  register: pcep_validate_result
