---
argument_specs:
  main:
    short_description: Check the whole fleet offline
    description:
      - Runs the checks of C(pcepkit lint -i) once for the play, over every host of the inventory, also under
        C(--limit). An error on any host fails all hosts.
      - The result is registered as C(pcep_validate_result).
    author: pcepkit contributors (!UNKNOWN)
    version_added: 0.1.0
    options:
      pcep_validate_strict:
        description: Accept RFC 7951 spellings only.
        type: bool
        default: false
      pcep_validate_select:
        description: Report only rules whose id starts with one of these prefixes.
        type: list
        elements: str
        default: []
      pcep_validate_ignore:
        description: Do not report rules whose id starts with one of these prefixes.
        type: list
        elements: str
        default: []
      pcep_validate_policy:
        description: House rules, each a JSON Schema or the name of a file that holds one.
        type: list
        elements: raw
        default: []
      pcep_validate_inventory:
        description: Inventory sources that hold the whole fleet, for a job slice that is given only some of
          the hosts.
        type: list
        elements: path
        default: []
    examples: |
      - hosts: all
        gather_facts: false
        roles:
          - pcepkit.pcep.validate
