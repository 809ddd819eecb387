---
DOCUMENTATION:
  name: normalize
  short_description: Turn a PCEP intent into canonical RFC 7951 data
  version_added: 0.1.0
  author: pcepkit contributors (!UNKNOWN)
  description:
    - Resolves the friendly spellings. It fails on a wrong name or value, but the intent may be partial.
    - The result holds the secrets of the input. Set C(no_log) on a task that would print it.
  extends_documentation_fragment:
    - pcepkit.pcep.filters
  options:
    _input:
      description: An intent, as a dictionary or as text in YAML, JSON or XML.
      type: raw
      required: true
    baseline:
      description: Lay the baseline, the values for RFC 9826's mandatory leaves, under the intent.
      type: bool
      default: false

EXAMPLES: |
  - name: Show the canonical form
    ansible.builtin.debug:
      msg: "{{ pcep_config | pcepkit.pcep.normalize }}"

RETURN:
  _value:
    description: The intent in RFC 7951 form.
    type: dict
