---
# Shared by every scenario. PCEPKIT_RUNTIME chooses what the speakers run on: process (the default), podman or docker.
prerun: false
dependency:
  enabled: false
ansible:
  executor:
    args:
      ansible_playbook:
        - --inventory=${MOLECULE_SCENARIO_DIRECTORY}/inventory.yml
        - --inventory=${MOLECULE_SCENARIO_DIRECTORY}/../shared/inventory.yml
  playbooks:
    create: ../shared/create.yml
    converge: ../shared/converge.yml
    destroy: ../shared/destroy.yml
