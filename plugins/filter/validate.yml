---
DOCUMENTATION:
  name: validate
  short_description: List the findings on a PCEP intent
  version_added: 0.1.0
  author: pcepkit contributors (!UNKNOWN)
  description:
    - Runs the checks of C(pcepkit lint) on one document. A wrong document does not fail the task.
  extends_documentation_fragment:
    - pcepkit.pcep.filters
    - pcepkit.pcep.filters.checks
  options:
    _input:
      description: An intent, as a dictionary or as text in YAML, JSON or XML.
      type: raw
      required: true

EXAMPLES: |
  - name: Show what is wrong
    ansible.builtin.debug:
      msg: "{{ pcep_config | pcepkit.pcep.validate(baseline=true) }}"

RETURN:
  _value:
    description: The findings, as C(pcepkit lint --format json) gives them.
    type: list
    elements: dict
