---
DOCUMENTATION:
  name: diff
  short_description: List the changes between two PCEP intents
  version_added: 0.1.0
  author: pcepkit contributors (!UNKNOWN)
  description:
    - Compares by schema, so spelling, order and values equal to their defaults make no difference. Secrets are hidden.
  positional: after
  extends_documentation_fragment:
    - pcepkit.pcep.filters
  options:
    _input:
      description: The intent before.
      type: raw
      required: true
    after:
      description: The intent after.
      type: raw
      required: true

EXAMPLES: |
  - name: Show what an empty device would get
    ansible.builtin.debug:
      msg: "{{ {} | pcepkit.pcep.diff(pcep_config) }}"

RETURN:
  _value:
    description: The changes, each with C(operation), C(path), C(before) and C(after).
    type: list
    elements: dict
