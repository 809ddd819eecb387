---
DOCUMENTATION:
  name: merge
  short_description: Merge PCEP intents by list keys
  version_added: 0.1.0
  author: pcepkit contributors (!UNKNOWN)
  description:
    - Later intents win. List entries with the same key are merged, and a new case of a choice drops the other cases.
    - The result holds the secrets of the input. Set C(no_log) on a task that would print it.
  positional: _others
  extends_documentation_fragment:
    - pcepkit.pcep.filters
  options:
    _input:
      description: The first intent, or a list of intents.
      type: raw
      required: true
    _others:
      description: The intents to lay over it, in order.
      type: list
      elements: raw

EXAMPLES: |
  - name: Lay a timer over the intent
    ansible.builtin.debug:
      msg: "{{ pcep_config | pcepkit.pcep.merge({'pcep': {'entity': {'dead_timer': 200}}}) }}"

RETURN:
  _value:
    description: The merged intent in RFC 7951 form.
    type: dict
