---
DOCUMENTATION:
  name: valid
  short_description: Whether a PCEP intent has no error
  version_added: 0.1.0
  author: pcepkit contributors (!UNKNOWN)
  description:
    - True if the checks of C(pcepkit lint) find no error. Warnings do not count.
  extends_documentation_fragment:
    - pcepkit.pcep.filters
    - pcepkit.pcep.filters.checks
  options:
    _input:
      description: An intent, as a dictionary or as text in YAML, JSON or XML.
      type: raw
      required: true

EXAMPLES: |
  - name: Say whether the intent is valid
    ansible.builtin.debug:
      msg: "{{ pcep_config is pcepkit.pcep.valid(baseline=true) }}"

RETURN:
  _value:
    description: Whether no error was found.
    type: bool
