---
argument_specs:
  main:
    short_description: Rehearse an inventory on reference speakers
    description:
      - Starts one speaker for each host on the controller's loopback, and sets the fact C(pcep_lab), so that
        this collection's tasks reach the speaker and never the real device.
      - It does so in check mode too, and the fact stays set after the lab is stopped.
    author: pcepkit contributors (!UNKNOWN)
    version_added: 0.1.0
    options:
      pcep_lab_state:
        description: Whether the lab runs.
        type: str
        choices:
          - started
          - stopped
        default: started
      pcep_lab_dir:
        description: The lab's state folder. When empty, the one that C(pcepkit lab) uses for this inventory.
        type: str
        default: ""
      pcep_lab_configure:
        description: Start each speaker with its host's intent, instead of empty.
        type: bool
        default: false
    examples: |
      - hosts: all
        gather_facts: false
        roles:
          - pcepkit.pcep.lab
          - pcepkit.pcep.deploy
          - role: pcepkit.pcep.lab
            pcep_lab_state: stopped
