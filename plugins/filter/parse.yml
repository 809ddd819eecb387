---
DOCUMENTATION:
  name: parse
  short_description: Turn native configuration into a PCEP intent
  version_added: 0.1.0
  author: pcepkit contributors (!UNKNOWN)
  description:
    - Settings that have no place in the intent are named in a warning.
    - The result holds the secrets of the input. Set C(no_log) on a task that would print it.
  positional: platform
  extends_documentation_fragment:
    - pcepkit.pcep.filters
  options:
    _input:
      description: The platform's configuration, as text.
      type: raw
      required: true
    platform:
      description: The router family.
      type: str
      default: ietf

EXAMPLES: |
  - name: Read a payload back
    ansible.builtin.debug:
      msg: "{{ pcep_config | pcepkit.pcep.render(baseline=true) | pcepkit.pcep.parse }}"

RETURN:
  _value:
    description: The intent in RFC 7951 form.
    type: dict
